#include "parallel/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <lsdae/error.hpp>
#include <optional>
#include <string>

namespace lsdae::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `key` in a file of the kernel's, or the first word if there is no key.
std::optional<double> read_number(const std::string& path, const std::string& key = {}) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::string word; !key.empty() && word != key && file >> word;) {
  }
  double value = 0;
  return file >> value ? std::optional(value) : std::nullopt;
}

double free_on_machine() {
  if (const auto kilobytes = read_number("/proc/meminfo", "MemAvailable:")) {
    return *kilobytes * 1024;
  }
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) : unlimited;
}

/// Containers and batch systems limit memory through a control group, or one of its parents.
double free_in_control_group() {
  std::ifstream groups("/proc/self/cgroup");
  std::string line;
  while (std::getline(groups, line) && !line.starts_with("0::")) {
  }
  double least = unlimited;
  for (std::string group = line.starts_with("0::") ? line.substr(3) : "";; group.erase(group.rfind('/'))) {
    const std::string folder = "/sys/fs/cgroup" + group;
    if (const auto limit = read_number(folder + "/memory.max")) {
      least = std::min(least, *limit - read_number(folder + "/memory.stat", "anon").value_or(0));
    }
    if (group.find('/') == std::string::npos) {
      return least;
    }
  }
}

double free_in_process() {
  double least = unlimited;
  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, std::pair{RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      const double used = read_number("/proc/self/status", key).value_or(0) * 1024;
      least = std::min(least, static_cast<double>(limit.rlim_cur) - used);
    }
  }
  return least;
}

int ranks_on_machine(const Comm& comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  int ranks = 1;
  MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks);
  MPI_Comm_free(&machine);
  return ranks;
}

}  // namespace

double available_memory(const Comm& comm) {
  const double shared = std::min(free_on_machine(), free_in_control_group()) / ranks_on_machine(comm);
  return std::max(0.0, comm.min(std::min(shared, free_in_process())));
}

void require_memory(const Comm& comm, double bytes) {
  // Asking the kernel takes longer than a small solve.
  constexpr double negligible = 128e6;
  const double needed = comm.max(bytes);
  if (needed < negligible) {
    return;
  }
  if (const double available = available_memory(comm); needed > available) {
    throw TooLarge(
        fmt::format("this needs at least {:.3g} GB of memory on each rank, but the limit is the {:.3g} GB "
                    "available; take fewer "
                    "intervals, a lower degree or more machines",
                    needed / 1e9, available / 1e9));
  }
}

}  // namespace lsdae::detail
