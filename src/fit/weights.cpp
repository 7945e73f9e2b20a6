#include "fit/weights.hpp"

#include <algorithm>
#include <array>

#include "problem/validate.hpp"
#include "space/table.hpp"

namespace lsdae::detail {
namespace {

constexpr std::array sample_points{0.03, 0.47, 0.97};

/// Raises each equation's share on each interval to that of its entries, relative to their largest sizes.
void add_shares(const Mesh& mesh, const Coefficient& coefficient, const std::vector<EntrySize>& sizes,
                Table& shares) {
  constexpr std::int64_t chunk = 32;
  std::vector<double> times;
  Samples samples;
  for (std::int64_t first = 0; first < mesh.local_intervals(); first += chunk) {
    const std::int64_t count = std::min(chunk, mesh.local_intervals() - first);
    mesh.times(first, count, sample_points, times);
    coefficient.sample(times, samples);
    const double* varying = samples.values.data();
    for (const Entry& entry : samples.entries) {
      const auto position = [](const auto& e) { return std::pair(e.row, e.column); };
      const auto known = std::ranges::lower_bound(sizes, position(entry), {}, position);
      const bool varies = !entry.constant && known != sizes.end() && position(*known) == position(entry);
      for (std::int64_t j = 0; j < count; ++j) {
        const double share =
            varies
                ? largest_magnitude({varying + j * sample_points.size(), sample_points.size()}) / known->size
                : 1;
        shares(first + j, entry.row) = std::max(shares(first + j, entry.row), std::min(share, 1.0));
      }
      varying += entry.constant ? 0 : times.size();
    }
  }
}

/// The inverse of the envelope, and of any factor by which all coefficients of an equation fade together.
std::vector<double> local_weights(const Task& task, const Layout& layout) {
  const int m = task.problem.unknowns;
  Table shares(layout.mesh.local_intervals(), m);
  add_shares(layout.mesh, derivative_matrix_of(task.problem), task.derivative_sizes, shares);
  add_shares(layout.mesh, value_matrix_of(task.problem), task.value_sizes, shares);
  std::vector<double> weights;
  for (std::int64_t j = 0; j < layout.mesh.local_intervals(); ++j) {
    const double size = layout.envelope.size(j);
    for (int e = 0; e < m; ++e) {
      // Mild changes of size are left alone.
      weights.push_back(1 / (size * (shares(j, e) > 0 ? std::clamp(10 * shares(j, e), 1e-100, 1.0) : 1)));
    }
  }
  return weights;
}

}  // namespace

RowWeights row_weights(const Task& task, const Layout& layout) {
  const Mesh& mesh = layout.mesh;
  const double row_size = layout.row_size();
  RowWeights weights;
  for (const double terms : layout.units.equations) {
    weights.equations.push_back(row_size / terms);
  }
  task.comm.together([&] { weights.local = local_weights(task, layout); });

  std::array at_ends{mesh.owns_start() ? layout.envelope.size(0) : 0,
                     mesh.owns_end() ? layout.envelope.size(mesh.local_intervals() - 1) : 0};
  task.comm.max(at_ends);
  // A condition then counts as much as an equation over the whole interval.
  const double firmness = task.options.condition_weight * std::sqrt(task.length()) * row_size;
  for (const Condition& condition : task.problem.conditions) {
    const double terms = terms_of(condition, layout.units, at_ends[0], at_ends[1]);
    weights.conditions.push_back(terms > 0 ? firmness / terms : 0);
  }
  return weights;
}

std::unique_ptr<SystemData> discretize(const Task& task, const Layout& layout, const RowWeights& weights,
                                       const Options& options, int degree) {
  const Problem& problem = task.problem;
  std::shared_ptr<const Space> space;
  RowWeights copy;
  task.comm.together([&] {
    space = std::make_shared<const Space>(layout.mesh, problem.unknowns, problem.differentiated,
                                          ReferenceBasis(options.basis, degree, options.basis_points));
    copy = weights;
  });
  return std::make_unique<SystemData>(Discretization(space, problem, options, std::move(copy)), problem,
                                      options, NormScales{layout.units.unknowns, task.scaling.time});
}

}  // namespace lsdae::detail
