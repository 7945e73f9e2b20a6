#include <fmt/format.h>
#include <lsdae/version.h>
#include <mpi.h>
#include <petscversion.h>
#include <slepcversion.h>

#include <array>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <lsdae/report.hpp>

#include "support/sha256.hpp"

namespace lsdae {
namespace {

std::string now() {
  const std::time_t seconds = std::time(nullptr);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts);
  return text.data();
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string all = text.data();
  return all.substr(0, all.find_first_of(",\n"));
}

std::string dotted(int major, int minor, int patch) { return fmt::format("{}.{}.{}", major, minor, patch); }

}  // namespace

Provenance make_provenance(std::vector<std::string> command, std::span<const std::string> inputs) {
  std::error_code ignored;
  Provenance provenance{
      .command = std::move(command),
      .folder = std::filesystem::current_path(ignored).string(),
      .started = now(),
      .versions = {{"lsdae", dotted(LSDAE_VERSION_MAJOR, LSDAE_VERSION_MINOR, LSDAE_VERSION_PATCH)},
                   {"petsc", dotted(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR)},
                   {"slepc", dotted(SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR)},
                   {"mpi", mpi_version()}}};
  for (const std::string& path : inputs) {
    Provenance::Input& input = provenance.inputs.emplace_back(Provenance::Input{path});
    // Reading a pipe would take its bytes from the run.
    if (std::filesystem::is_regular_file(path, ignored)) {
      if (std::ifstream file(path, std::ios::binary); file) {
        input.sha256 = detail::sha256(file);
      }
    }
  }
  return provenance;
}

}  // namespace lsdae
