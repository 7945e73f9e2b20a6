#include <fmt/core.h>

#include <cstdio>
#include <lsdae/error.hpp>
#include <lsdae/system.hpp>

#include "continuous_system.hpp"
#include "limits.hpp"
#include "sections.hpp"
#include "timing.hpp"

namespace bench {
namespace {

void check(PetscErrorCode code) { PetscCallAbort(PETSC_COMM_SELF, code); }

std::string view_of(KSP ksp) {
  char* text = nullptr;
  std::size_t length = 0;
  FILE* const stream = open_memstream(&text, &length);
  PetscViewer viewer = nullptr;
  check(PetscViewerASCIIOpenWithFILE(PETSC_COMM_SELF, stream, &viewer));
  check(KSPView(ksp, viewer));
  check(PetscViewerDestroy(&viewer));
  std::fclose(stream);
  std::string view(text, length);
  std::free(text);
  return view;
}

double number_before(const std::string& unit, const std::string& view) {
  const std::size_t end = view.find(unit);
  if (end == std::string::npos) {
    throw lsdae::Failure(
        fmt::format("the solver's view does not state its{}; the roofline needs lsdae_qr", unit));
  }
  return std::stod(view.substr(view.rfind(' ', end - 1)));
}

struct Work {
  double flops = 0;
  double factor_seconds = 0;
  double step_bytes = 0;
  double step_seconds = 0;
};

Work measure_work(const Case& mesh, int rounds) {
  const Example example = example_named(mesh.problem);
  std::optional<lsdae::System> system;
  const auto factor = [&] {
    system.emplace(MPI_COMM_SELF, example.problem, mesh.options());
    return seconds_of([&] { check(KSPSetUp(system->ksp())); });
  };
  const auto step = [&] {
    const double start = now();
    const int steps = system->solve().summary().ksp->iterations;
    return (now() - start) / steps;
  };
  const std::vector<double> seconds = alternate({factor, step}, rounds);
  const std::string view = view_of(system->ksp());
  // A has as many entries in either basis.
  const auto matrix_bytes =
      static_cast<double>(sizeof(double) * ContinuousSystem(example, mesh, {}).entries());
  return {number_before(" flops", view), seconds[0],
          2 * number_before(" bytes of factors", view) + matrix_bytes, seconds[1]};
}

}  // namespace

void run_roofline(const Settings& settings, Results& /*results*/) {
  const Limits limits = measure_limits();
  print_paragraph(fmt::format(
      "One core peaks at {} Gflop/s, and reads memory at {} GB/s. Flops and bytes are per interval.",
      number(limits.flops_per_second / 1e9), number(limits.bytes_per_second / 1e9)));
  print_header({"Problem", "N", "n", "Flops of the factorization", "Gflop/s", "Of the peak",
                "Bytes of a step", "GB/s", "Of the bandwidth"});
  for (const Case& mesh : settings.cases({{"index3", 5, 100'000},
                                          {"campbell_moore", 5, 20'000},
                                          {"campbell_moore", 10, 5000},
                                          {"chain51", 5, 1000},
                                          {"chain201", 5, 50}})) {
    const Work work = measure_work(mesh, settings.rounds(5));
    const auto intervals = static_cast<double>(mesh.intervals);
    const double arithmetic = work.flops / work.factor_seconds;
    const double traffic = work.step_bytes / work.step_seconds;
    print_row(cells_of(mesh, {scientific(work.flops / intervals), number(arithmetic / 1e9),
                              fmt::format("{:.0f}%", 100 * arithmetic / limits.flops_per_second),
                              size(work.step_bytes / intervals), number(traffic / 1e9),
                              fmt::format("{:.0f}%", 100 * traffic / limits.bytes_per_second)}));
  }
}

}  // namespace bench
