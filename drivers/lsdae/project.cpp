#include <lsdae/projection.hpp>
#include <lsdae/representation.hpp>

#include "commands.hpp"
#include "result_files.hpp"
#include "text.hpp"

namespace program {
namespace {

/// The step function and its projections as the unknowns of one function, for the files.
lsdae::Solution side_by_side(const lsdae::ProjectionExperiment& experiment, lsdae::Options options) {
  std::vector<lsdae::Solution> functions{experiment.step};
  lsdae::Problem shape{.names = {"step"}};
  for (const auto& outcome : experiment.outcomes) {
    functions.push_back(outcome.projected);
    shape.names.emplace_back(name(outcome.kind));
  }
  shape.unknowns = shape.differentiated = static_cast<int>(functions.size());
  if (options.mesh.empty()) {
    options.intervals = experiment.step.intervals();
  }
  const std::size_t width = experiment.step.degree() + 1;
  std::vector<double> coefficients;
  for (std::size_t first = 0; first < experiment.step.local_coefficients().size(); first += width) {
    for (const lsdae::Solution& function : functions) {
      const std::span<const double> piece = function.local_coefficients().subspan(first, width);
      coefficients.insert(coefficients.end(), piece.begin(), piece.end());
    }
  }
  return lsdae::Representation(MPI_COMM_WORLD, shape, options)(coefficients);
}

}  // namespace

void project(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::solution);
  files.check_against({.names = {"step", "euclidean", "l2", "h1"}});
  const lsdae::Options options = run.read_options();
  const lsdae::ProjectionExperiment experiment = lsdae::project_step_function(MPI_COMM_WORLD, options);
  const lsdae::Solution& step = experiment.step;
  run.report.degree = step.degree();
  run.report.intervals = step.intervals();
  run.report.projections = experiment.outcomes;

  run.print("the 0/1 step function on [0, 1]: {}, {} basis", discretization(step.degree(), step.intervals()),
            name(step.basis()));
  std::vector<Row> rows{{"projection", "largest jump", "L2 distance", "H1 distance"},
                        {"none", scientific(step.max_jump())}};
  for (const auto& outcome : experiment.outcomes) {
    rows.push_back({std::string(name(outcome.kind)), scientific(outcome.max_jump),
                    scientific(outcome.distance_l2), scientific(outcome.distance_h1)});
  }
  print_table(run, rows);
  if (!files.csv.empty() || !files.hdf5.empty() || files.plot) {
    files.write(run, side_by_side(experiment, options), "A step function and its projections");
  }
}

}  // namespace program
