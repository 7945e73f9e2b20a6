#include <fmt/core.h>
#include <slepcsys.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <lsdae/error.hpp>

#include "launch.hpp"
#include "machine.hpp"
#include "probes.hpp"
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
    Section{"resolve", "A second solve", run_resolve},
    Section{"file", "A problem file against callbacks", run_file},
    Section{"ida", "Time to a given accuracy, against IDA", run_ida},
    Section{"nonlinear", "Nonlinear problems, against IDA", run_nonlinear},
    Section{"marching", "Long runs", run_marching},
    Section{"precision", "Extended precision", run_precision},
    Section{"large", "Large sparse systems, against TS", run_large},
    Section{"million", "Ten times the unknowns", run_large_growth},
    Section{"memory", "Memory", run_memory},
    Section{"scaling", "More intervals", run_scaling},
    Section{"ranks", "Two ranks", run_ranks},
    Section{"messages", "Messages", run_messages},
    Section{"roofline", "Distance from the machine's limits", run_roofline},
    Section{"model", "A model for many ranks", run_model},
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
  std::string failed;
  for (const Section& section : chosen) {
    print_heading(section.title);
    try {
      section.run(settings, results);
    } catch (const lsdae::Failure& failure) {
      print_paragraph(fmt::format("This section failed: {}.", failure.what()));
      failed += (failed.empty() ? "" : ", ") + std::string(section.name);
    }
    save();
  }
  if (!results.verdicts.empty()) {
    print_heading("Targets");
    print_verdicts(results.verdicts);
  }
  if (!failed.empty()) {
    throw lsdae::Failure("these sections failed, as their output says: " + failed);
  }
}

/// Only a probe may run on several ranks.
void require_one_rank(const std::vector<std::string>& words) {
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks > 1 && std::ranges::count(words, "-probe") == 0) {
    throw lsdae::InvalidInput("the benchmark starts its own ranks; run it without mpirun");
  }
}

lsdae::Status run(const std::vector<std::string>& words) {
  try {
    require_one_rank(words);
    if (std::ranges::count(words, "-help") + std::ranges::count(words, "--help") > 0) {
      print_help();
    } else if (const Settings settings = read_settings(words); settings.probe) {
      answer_probe(settings);
    } else {
      run_sections(settings);
    }
    return lsdae::Status::ok;
  } catch (const lsdae::LocalFailure& error) {
    fmt::print(stderr, "lsdae-bench: {}\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
    return error.status();
  } catch (const std::exception& error) {
    if (is_first_rank()) {
      fmt::print(stderr, "lsdae-bench: {}\n", error.what());
    }
    const auto* const ours = dynamic_cast<const lsdae::Error*>(&error);
    return ours != nullptr ? ours->status() : lsdae::Status::failed;
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  bench::remember_start(argv[0]);
  PetscCall(SlepcInitializeNoArguments());
  // PETSc would report a closed pipe as a crash.
  std::signal(SIGPIPE, SIG_DFL);
  bench::use_one_blas_thread();
  const lsdae::Status status = bench::run({argv + 1, argv + argc});
  PetscCall(SlepcFinalize());
  return static_cast<int>(status);
}
