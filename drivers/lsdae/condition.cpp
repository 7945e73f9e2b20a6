#include <cmath>
#include <lsdae/conditioning.hpp>
#include <lsdae/parallel.hpp>
#include <lsdae/plot.hpp>
#include <lsdae/solve.hpp>
#include <utility>

#include "commands.hpp"
#include "result_files.hpp"
#include "runtime.hpp"
#include "text.hpp"
#include "values.hpp"

namespace program {
namespace {

using lsdae::Conditioning;

std::optional<double> read_perturbation(Run& run) {
  const std::optional<double> size = number_option("-perturb");
  if (!size) {
    run.warn_if_given({"-seed"}, "it needs -perturb");
  } else if (*size < 0 || *size > 1) {
    refuse_value("-perturb", *option("-perturb"), "a relative norm from 0 to 1, such as 1e-12");
  }
  return size;
}

/// The condition number of an ill-posed problem would be that of some other problem.
void diagnose(Run& run, const lsdae::Problem& problem) {
  lsdae::Diagnosis diagnosis;
  lsdae::fail_together(MPI_COMM_WORLD, [&] { diagnosis = lsdae::diagnose(problem); });
  if (!diagnosis.objection.empty()) {
    throw lsdae::Refusal(diagnosis);
  }
  run.note(diagnosis);
}

std::string digits(double lost) { return lost >= 15.5 ? "all" : fmt::format("{:.0f}", std::max(0.0, lost)); }

void print_conditioning(Run& run, const Conditioning& result, const lsdae::Options& options) {
  run.print("{}, {} basis, {} functional", discretization(result.degree, result.intervals),
            name(options.basis), name(options.functional));
  const auto row = [](const char* matrix, const std::optional<lsdae::SingularValues>& values) {
    return values ? Row{matrix, fmt::format("{:.3e}", values->sigma_min),
                        fmt::format("{:.3e}", values->sigma_max), fmt::format("{:.3e}", values->kappa)}
                  : Row{matrix, "empty"};
  };
  print_table(run, {{"", "sigma_min", "sigma_max", "kappa"},
                    row("AP: A on the kernel of C", result.restricted),
                    row("C: continuity", result.constraints),
                    row("U: coefficients to L2", result.l2),
                    row("U-hat: coefficients to H1", result.h1)});
  run.print("of 16 digits, rounding may cost {} in the coefficients and {} in the solution",
            digits(result.digits_lost.coefficients), digits(result.digits_lost.solution));
}

void print_perturbation(Run& run, const lsdae::PerturbationBounds& bounds) {
  run.print("perturbed by |dA| <= {}, |dC| <= {}, |dr| <= {}, where |c| = {}",
            scientific(bounds.deltas.delta_a), scientific(bounds.deltas.delta_c),
            scientific(bounds.deltas.delta_r), scientific(bounds.norm_c));
  std::vector<Row> rows{{"", "observed |dc|", "bound", "relative bound"}};
  std::vector<Row> remarks;
  for (const auto& [label, kernel] : {std::pair{"same kernel of C", bounds.same_kernel},
                                      std::pair{"changed kernel", bounds.changed_kernel}}) {
    rows.push_back({label, kernel.observed ? scientific(kernel.observed) : "not converged",
                    scientific(kernel.bound), scientific(kernel.relative_bound)});
    if (!kernel.applies) {
      remarks.push_back({fmt::format("no bound for the {}: {}", label, kernel.failed_hypothesis)});
    }
  }
  rows.insert(rows.end(), remarks.begin(), remarks.end());
  print_table(run, rows);
}

/// Takes half the intervals, if there is more than one.
bool coarsen(lsdae::Options& options) {
  if (options.intervals) {
    *options.intervals /= 2;
    return *options.intervals >= 1;
  }
  const std::vector<double> fine = std::exchange(options.mesh, {});
  for (std::size_t i = 0; i + 1 < fine.size(); i += 2) {
    options.mesh.push_back(fine[i]);
  }
  options.mesh.push_back(fine.back());
  return fine.size() > 2;
}

/// The given mesh and coarser ones, which together cost no more than it did.
lsdae::LogLogPlot plot_over_meshes(Run& run, const lsdae::Problem& problem, lsdae::Options options,
                                   std::int64_t levels) {
  std::vector<Conditioning> results{*run.report.conditioning};
  while (std::ssize(results) < levels && coarsen(options)) {
    try {
      results.push_back(lsdae::conditioning(MPI_COMM_WORLD, problem, options));
    } catch (const lsdae::Failure& failure) {
      run.warn(fmt::format("the plot leaves out the coarsest meshes: {}", failure.what()));
      break;
    }
  }
  std::vector<lsdae::LogLogPlot::Curve> curves{{"AP"}, {"C"}, {"U"}, {"Û"}};
  for (const Conditioning& result : results) {
    const double kappas[] = {result.restricted.kappa, result.constraints ? result.constraints->kappa : 0,
                             result.l2.kappa, result.h1.kappa};
    for (std::size_t c = 0; c < curves.size(); ++c) {
      curves[c].x.push_back(static_cast<double>(result.intervals));
      curves[c].y.push_back(kappas[c]);
    }
  }
  return {fmt::format("degree {}, {} basis", results.front().degree, name(options.basis)), "intervals n",
          "condition number κ", curves};
}

}  // namespace

void condition(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::none);
  const std::optional<double> perturbation = read_perturbation(run);
  const std::int64_t seed = count_option("-seed", 0, std::int64_t{1} << 52).value_or(1);
  const std::int64_t levels = count_option("-levels", 1, 40).value_or(5);
  if (!files.plot) {
    run.warn_if_given({"-levels"}, "it needs -plot");
  }
  const lsdae::Options options = run.read_options();
  const lsdae::Problem problem = lsdae::linearize(MPI_COMM_WORLD, run.read_problem(), options);
  if (options.check) {
    diagnose(run, problem);
  }

  const Conditioning& result =
      run.report.conditioning.emplace(lsdae::conditioning(MPI_COMM_WORLD, problem, options));
  run.report.degree = result.degree;
  run.report.intervals = result.intervals;
  run.print("{}", headline(problem, run.report.diagnosis));
  print_conditioning(run, result, options);
  if (perturbation) {
    run.report.perturbation = lsdae::perturb(MPI_COMM_WORLD, problem, options, result, *perturbation, seed);
    print_perturbation(run, *run.report.perturbation);
  }
  if (files.plot) {
    const lsdae::LogLogPlot plot = plot_over_meshes(run, problem, options, levels);
    on_first_rank([&] { lsdae::write_svg({&plot, 1}, *files.plot, problem.name); });
  }
}

}  // namespace program
