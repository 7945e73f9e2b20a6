#include "probes.hpp"

#include <array>
#include <fstream>
#include <lsdae/parallel.hpp>
#include <lsdae/solve.hpp>
#include <lsdae/system.hpp>

#include "examples.hpp"
#include "launch.hpp"
#include "long_runs.hpp"
#include "machine.hpp"
#include "message_count.hpp"
#include "sparse_systems.hpp"
#include "timing.hpp"
#include "tolerance.hpp"

namespace bench {
namespace {

double largest(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

double status_bytes(const std::string& field) {
  double kibibytes = 0;
  lsdae::fail_together(MPI_COMM_WORLD, [&] {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != field;) {
    }
    if (!(status >> kibibytes)) {
      throw lsdae::Failure("measuring memory needs Linux's /proc/self/status");
    }
  });
  return 1024 * kibibytes;
}

/// The most that a solve adds to any rank's resident memory. A tiny solve first loads the code and sets up
/// MPI.
double peak_bytes(const lsdae::Problem& problem, const Case& mesh) {
  lsdae::solve(MPI_COMM_WORLD, problem,
               {.degree = mesh.degree, .intervals = std::min<std::int64_t>(mesh.intervals, 16)});
  // This resets the high-water mark.
  std::ofstream("/proc/self/clear_refs") << "5";
  const double before = status_bytes("VmRSS:");
  lsdae::solve(MPI_COMM_WORLD, problem, mesh.options());
  return largest(status_bytes("VmHWM:") - before);
}

Figures probe_scaling(const lsdae::Problem& problem, const Case& mesh, int rounds) {
  keep_freed_memory();
  const double bytes = peak_bytes(problem, mesh);
  std::vector<double> factor;
  std::vector<double> step;
  double steps = 0;
  double error = 0;
  for (int round = 0; round < rounds; ++round) {
    lsdae::System system(MPI_COMM_WORLD, problem, mesh.options());
    factor.push_back(seconds_of([&] { PetscCallAbort(MPI_COMM_WORLD, KSPSetUp(system.ksp())); }));
    const double start = now();
    const lsdae::Solution solution = system.solve();
    steps = solution.summary().ksp->iterations;
    step.push_back((now() - start) / steps);
    error = round == 0 ? *solution.errors(problem).h1 : error;
  }
  return {{"bytes", bytes},
          {"factor", median(factor)},
          {"step", median(step)},
          {"steps", steps},
          {"error", error}};
}

/// For two ranks: the whole case together, and its first half on each alone.
Figures probe_pair(const lsdae::Problem& problem, const Case& mesh, int rounds) {
  keep_freed_memory();
  Figures figures;
  lsdae::Problem half = problem;
  half.end = (problem.start + problem.end) / 2;
  const auto job = [&](const std::string& name, MPI_Comm comm, const lsdae::Problem& part,
                       std::int64_t intervals) {
    return [&, name, comm, part, intervals] {
      MPI_Barrier(MPI_COMM_WORLD);
      const double start = wall_clock();
      figures[name] =
          lsdae::solve(comm, part, {.degree = mesh.degree, .intervals = intervals}).summary().ksp->iterations;
      return largest(wall_clock() - start);
    };
  };
  const std::vector<double> seconds =
      alternate({job("steps_together", MPI_COMM_WORLD, problem, mesh.intervals),
                 job("steps_apart", MPI_COMM_SELF, half, (mesh.intervals + 1) / 2)},
                rounds);
  figures.insert({{"together", seconds[0]}, {"apart", seconds[1]}});
  return figures;
}

Figures probe_messages(const lsdae::Problem& problem, const Case& mesh) {
  Figures figures;
  const auto count = [&](const std::string& name, const std::function<void()>& work) {
    const Traffic traffic = count_messages(work);
    figures.insert({{name + "_path", traffic.path},
                    {name + "_collectives", traffic.collectives},
                    {name + "_wide", traffic.wide}});
  };
  const auto check = [](PetscErrorCode code) { PetscCallAbort(MPI_COMM_WORLD, code); };
  lsdae::System system(MPI_COMM_WORLD, problem, mesh.options());
  count("factor", [&] { check(KSPSetUp(system.ksp())); });
  system.solve();
  PC factors = nullptr;
  Vec rhs = nullptr;
  Vec solution = nullptr;
  check(KSPGetPC(system.ksp(), &factors));
  check(KSPGetRhs(system.ksp(), &rhs));
  check(KSPGetSolution(system.ksp(), &solution));
  count("solve", [&] { check(PCApply(factors, rhs, solution)); });
  count("whole", [&] {
    figures["steps"] = lsdae::solve(MPI_COMM_WORLD, problem, mesh.options()).summary().ksp->iterations;
  });
  return figures;
}

/// For two ranks: one way of a message with as many numbers as a merge of the factorization sends.
Figures probe_latency(const lsdae::Problem& problem) {
  std::vector<double> message(problem.differentiated * (2 * problem.differentiated + 1));
  const int count = static_cast<int>(message.size());
  const bool is_first = is_first_rank();
  const auto round_trip = [&] {
    const double start = wall_clock();
    for (const bool sends : {is_first, !is_first}) {
      sends ? MPI_Send(message.data(), count, MPI_DOUBLE, is_first ? 1 : 0, 0, MPI_COMM_WORLD)
            : MPI_Recv(message.data(), count, MPI_DOUBLE, is_first ? 1 : 0, 0, MPI_COMM_WORLD,
                       MPI_STATUS_IGNORE);
    }
    return wall_clock() - start;
  };
  return {{"latency", alternate({round_trip}, 501).front() / 2}};
}

/// To the default tolerance. The memory is that of the first round, and includes the code and MPI.
Figures probe_long_run(const lsdae::Problem& problem, int rounds) {
  Figures figures;
  std::vector<double> seconds;
  for (int round = 0; round < rounds; ++round) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = wall_clock();
    const lsdae::Solution solution = best_solution(MPI_COMM_WORLD, problem, {});
    seconds.push_back(largest(wall_clock() - start));
    if (round == 0) {
      figures = {{"bytes", largest(status_bytes("VmHWM:"))},
                 {"met", is_met(solution) ? 1 : 0},
                 {"intervals", static_cast<double>(solution.intervals())},
                 {"error", relative_error(solution, problem)}};
    }
  }
  figures["seconds"] = median(seconds);
  return figures;
}

Figures measure(const Settings& settings) {
  const Case mesh = settings.cases({{"campbell_moore", 5, 2000}}).front();
  const lsdae::Problem problem = example_named(mesh.problem).problem;
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (settings.probe == "memory") {
    return {{"bytes", peak_bytes(problem, mesh)}};
  }
  if (settings.probe == "driven" || settings.probe == "varying") {
    return probe_long_run(
        (settings.probe == "driven" ? driven_oscillator : varying_oscillator)(settings.periods),
        settings.rounds(3));
  }
  if (const std::string& probe = *settings.probe; probe.starts_with("sparse_")) {
    Figures figures = probe_sparse_system(probe.starts_with("sparse_stokes") ? "stokes" : "heat",
                                          mesh.intervals, probe.substr(probe.rfind('_') + 1));
    figures["bytes"] = largest(status_bytes("VmHWM:"));
    return figures;
  }
  if (settings.probe == "scaling") {
    return probe_scaling(problem, mesh, settings.rounds(mesh.intervals > 200'000 ? 3 : 7));
  }
  if (settings.probe == "messages") {
    return probe_messages(problem, mesh);
  }
  if (settings.probe == "pair" && ranks == 2) {
    return probe_pair(problem, mesh, settings.rounds(11));
  }
  if (settings.probe == "latency" && ranks == 2) {
    return probe_latency(problem);
  }
  throw lsdae::InvalidInput("-probe is only for the processes that the benchmark starts itself");
}

}  // namespace

bool is_first_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

void answer_probe(const Settings& settings) {
  const Figures figures = measure(settings);
  if (is_first_rank()) {
    print_figures(figures);
  }
}

}  // namespace bench
