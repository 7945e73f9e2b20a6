#include <fmt/core.h>
#include <slepcsys.h>

#include <algorithm>
#include <array>
#include <lsdae/error.hpp>

#include "machine.hpp"
#include "report.hpp"
#include "sections.hpp"

namespace bench {
namespace {

struct Section {
  const char* name;
  const char* title;
  void (*run)(const Settings&, Results&);
};

constexpr std::array sections{
    Section{"headline", "Against SuiteSparseQR and MUMPS", run_headline},
    Section{"chain", "More unknowns", run_chain},
};

void print_help() {
  fmt::print(
      "Times lsdae beside other solvers, and prints Markdown tables.\n\n"
      "Usage: lsdae-bench [options]\n{}\nSections:\n",
      options_help);
  for (const Section& section : sections) {
    fmt::print("  {:<17} {}\n", section.name, section.title);
  }
}

std::vector<Section> chosen_sections(const Settings& settings) {
  std::vector<Section> chosen;
  for (const std::string& name : settings.sections) {
    const auto* const section = std::ranges::find(sections, name, &Section::name);
    if (section == sections.end()) {
      throw lsdae::InvalidInput(fmt::format("there is no section '{}'; -help lists them", name));
    }
    chosen.push_back(*section);
  }
  return chosen.empty() ? std::vector(sections.begin(), sections.end()) : chosen;
}

void run_sections(const Settings& settings) {
  const std::vector<Section> chosen = chosen_sections(settings);
  Results results;
  const auto save = [&] {
    if (settings.report) {
      write_report(*settings.report, results.rows);
    }
  };
  // A bad path shows at once, and a later failure loses nothing.
  save();
  keep_freed_memory();
  fmt::print("{}\n", describe_machine());
  for (const Section& section : chosen) {
    print_heading(section.title);
    section.run(settings, results);
    save();
  }
  if (!results.verdicts.empty()) {
    print_heading("Targets");
    print_verdicts(results.verdicts);
  }
}

lsdae::Status run(const std::vector<std::string>& words) {
  try {
    if (std::ranges::count(words, "-help") + std::ranges::count(words, "--help") > 0) {
      print_help();
    } else {
      run_sections(read_settings(words));
    }
    return lsdae::Status::ok;
  } catch (const std::exception& error) {
    fmt::print(stderr, "lsdae-bench: {}\n", error.what());
    const auto* const ours = dynamic_cast<const lsdae::Error*>(&error);
    return ours != nullptr ? ours->status() : lsdae::Status::failed;
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  PetscCall(SlepcInitializeNoArguments());
  bench::use_one_blas_thread();
  const lsdae::Status status = bench::run({argv + 1, argv + argc});
  PetscCall(SlepcFinalize());
  return static_cast<int>(status);
}
