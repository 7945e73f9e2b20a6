// Solves generated problems, and counts how often the solver's claims are true.

#include <fmt/core.h>
#include <slepcsys.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <map>

#include "harness/folder.hpp"
#include "harness/judge.hpp"

namespace {

using namespace lsdae::test;

constexpr const char* usage = R"(lsdae_study [options] [-lsdae_... options]
  -generator 2      1: canonical forms of index 0 to 5; 2: networks, mechanisms, layers, growing modes;
                    3: nonlinear problems of index 0 to 4
  -seeds 0:28       from the first up to, and without, the second; or one seed
  -rtol 1e-3,1e-8   the tolerances at which each problem is solved
  -family NAME      only this family
  -form any         or files: solve the text even where there are callbacks; or callbacks: only those
  -list bad         the runs that get a line: bad, unmet or all
  -slow 2           so do those that take more seconds than this
  -limit 300        a run that takes more seconds ends the study
  -need 0           the percentage of runs that must be met, where doubles are fine enough
  -print SEED       print that problem's file
The exit code is 1 if a run is bad, or too few are met.
)";

std::string option(const char* name, const char* otherwise) {
  std::array<char, 256> value{};
  PetscBool given = PETSC_FALSE;
  static_cast<void>(PetscOptionsGetString(nullptr, nullptr, name, value.data(), value.size(), &given));
  return given == PETSC_TRUE ? value.data() : otherwise;
}

Trial draw(std::uint64_t seed) {
  static const std::array generators{canonical_trial, engineering_trial, nonlinear_trial};
  return generators.at(std::stoul(option("-generator", "2")) - 1)(seed);
}

void print(const std::string& text) {
  static_cast<void>(PetscPrintf(PETSC_COMM_WORLD, "%s", text.c_str()));
  std::fflush(stdout);
}

std::string current_run;

void name_the_run_and_end(int signal) {
  const std::string_view reason = signal == SIGALRM ? ": OVER THE TIME LIMIT\n" : ": CRASHED\n";
  for (const std::string_view part : {std::string_view(current_run), reason}) {
    [[maybe_unused]] const auto written = write(STDOUT_FILENO, part.data(), part.size());
  }
  _exit(1);
}

struct Counts {
  std::array<int, 6> of_verdict{};
  int runs = 0;
  double seconds = 0;

  void add(const Judgement& judgement) {
    ++of_verdict.at(static_cast<int>(judgement.verdict));
    ++runs;
    seconds += judgement.seconds;
  }
  [[nodiscard]] double percent_met() const { return 100.0 * of_verdict[0] / runs; }
  [[nodiscard]] std::string row(const std::string& label) const {
    const auto& n = of_verdict;
    return fmt::format("| {:26} | {:5} | {:7} | {:14} | {:12} | {:7} | {:6} | {:5.1f} | {:7.1f} |\n", label,
                       n[0], n[1], n[2], n[3], n[4], n[5], percent_met(), seconds);
  }
};

int study() {
  const std::vector<std::string> seeds = split(option("-seeds", "0:28"), ':');
  const std::uint64_t first = std::stoull(seeds.at(0));
  const std::uint64_t end = seeds.size() > 1 ? std::stoull(seeds[1]) : first + 1;
  const std::string family = option("-family", "");
  const std::string form = option("-form", "any");
  const std::string list = option("-list", "bad");
  std::map<std::pair<std::string, double>, Counts> by_family;
  std::map<double, Counts> by_tolerance;
  Counts sensible;
  Counts all;
  for (std::uint64_t seed = first; seed < end; ++seed) {
    Trial trial = draw(seed);
    if ((!family.empty() && trial.family != family) || (form == "callbacks" && !trial.callbacks)) {
      continue;
    }
    if (form == "files") {
      trial.callbacks.reset();
    }
    Judge judge(trial);
    for (const std::string& tolerance : split(option("-rtol", "1e-3,1e-8"), ',')) {
      const double rtol = std::stod(tolerance);
      current_run = fmt::format("seed {} ({}, {}) at {}", seed, trial.family,
                                trial.callbacks ? "callbacks" : "file", tolerance);
      alarm(std::stoi(option("-limit", "300")));
      const Judgement judgement = judge({.rtol = rtol});
      alarm(0);
      if (!judgement.right() || list == "all" || (list == "unmet" && judgement.verdict != Verdict::met) ||
          judgement.seconds > std::stod(option("-slow", "2"))) {
        print(fmt::format("{}: {} in {:.2f} s: {}\n", current_run, name(judgement.verdict), judgement.seconds,
                          judgement.details));
      }
      by_family[{trial.family + (trial.sensible_in_double ? "" : "*"), -rtol}].add(judgement);
      all.add(judgement);
      if (trial.sensible_in_double) {
        by_tolerance[-rtol].add(judgement);
        sensible.add(judgement);
      }
    }
  }

  print(
      fmt::format("| {:26} |   Met | Not met | Silently wrong | Low estimate | Refused | Failed | % met | "
                  "Seconds |\n|---|---|---|---|---|---|---|---|---|\n",
                  "Family, rtol"));
  for (const auto& [key, counts] : by_family) {
    print(counts.row(fmt::format("{}, {:.0e}", key.first, -key.second)));
  }
  for (const auto& [key, counts] : by_tolerance) {
    print(counts.row(fmt::format("All without *, {:.0e}", -key)));
  }
  print(all.row("All") +
        "* has layers that span few doubles of t. A low estimate is below a third of the error, with exit "
        "code 4.\n");
  const bool right = all.runs > 0 && all.of_verdict[0] + all.of_verdict[1] == all.runs;
  return right && !(sensible.percent_met() < std::stod(option("-need", "0"))) ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
  if (SlepcInitialize(&argc, &argv, nullptr, usage) != 0) {
    return 1;
  }
  for (const int signal : {SIGALRM, SIGSEGV, SIGABRT, SIGFPE}) {
    std::signal(signal, name_the_run_and_end);
  }
  int status = 0;
  try {
    if (const std::string seed = option("-print", ""); !seed.empty()) {
      print(draw(std::stoull(seed)).text);
    } else if (option("-help", "no") == "no") {
      status = study();
    }
  } catch (const std::exception& error) {
    print(fmt::format("{}: {}\n{}", current_run, error.what(), usage));
    status = 2;
  }
  return SlepcFinalize() != 0 ? 1 : status;
}
