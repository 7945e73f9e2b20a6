#include <limits>
#include <lsdae/projection.hpp>
#include <lsdae/representation.hpp>

#include "parallel/database.hpp"
#include "space/constraints.hpp"
#include "space/euclidean_projector.hpp"
#include "space/norm_projector.hpp"
#include "space/solution_data.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

/// One correction leaves jumps of its own rounding errors, which grow with the mesh and the basis. So it is
/// repeated while they shrink.
template <class Projector>
void remove_jumps(Projector projector, const Space& space, std::span<double> coefficients) {
  constexpr int most_rounds = 8;
  std::vector<double> jumps;
  space.comm().together([&] { jumps.resize(local_constraints(space)); });
  double before = std::numeric_limits<double>::infinity();
  for (int round = 0; round < most_rounds; ++round) {
    const double largest = max_jump(space, coefficients);
    if (largest == 0 || largest > before / 2) {
      return;
    }
    before = largest;
    multiply_constraints(space, coefficients, jumps);
    projector.remove(jumps, coefficients);
  }
}

Solution step_function(MPI_Comm comm, const Options& options) {
  const Problem problem{.unknowns = 1, .differentiated = 1, .names = {"x"}};
  SolutionData step{.space = make_space(Comm(comm), problem, options), .names = problem.names, .shown = {0}};
  const Space& space = *step.space;
  space.comm().together([&] { step.coefficients.resize(space.local_size()); });
  for (std::int64_t j = space.mesh.first_local() % 2; j < space.mesh.local_intervals(); j += 2) {
    step.coefficients[j * space.columns()] = 1 / space.mesh.step(j);
  }
  return SolutionData::wrap(std::move(step));
}

}  // namespace
}  // namespace detail

Solution project(const Solution& function, Projection kind) {
  const detail::SolutionData& given = detail::SolutionData::of(function);
  const detail::Space& space = *given.space;
  if (kind == Projection::none || space.differentiated == 0 || space.mesh.intervals() == 1) {
    return function;
  }
  detail::SolutionData result;
  space.comm().together([&] { result = given; });
  if (kind == Projection::euclidean) {
    detail::remove_jumps(detail::EuclideanProjector(space), space, result.coefficients);
  } else {
    detail::remove_jumps(detail::NormProjector(space, kind == Projection::l2 ? Norm::l2 : Norm::h1), space,
                         result.coefficients);
  }
  return detail::SolutionData::wrap(std::move(result));
}

ProjectionExperiment project_step_function(MPI_Comm comm, const Options& options) {
  Options resolved = detail::resolve(detail::Comm(comm), options);
  if (!detail::has_mesh(resolved)) {
    resolved.intervals = 10;
  }
  ProjectionExperiment experiment{detail::step_function(comm, resolved)};
  for (const Projection kind : {Projection::euclidean, Projection::l2, Projection::h1}) {
    const Solution projected = project(experiment.step, kind);
    experiment.outcomes.push_back({kind, projected, projected.max_jump(),
                                   distance(projected, experiment.step, Norm::l2),
                                   distance(projected, experiment.step, Norm::h1)});
  }
  return experiment;
}

}  // namespace lsdae
