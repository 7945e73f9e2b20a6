#include "studies/random_changes.hpp"

#include <cmath>
#include <limits>

#include "space/constraints.hpp"
#include "studies/spectra.hpp"
#include "studies/vectors.hpp"

namespace lsdae::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// The discretization whose matrix is `kept` times A plus `added` times a random one. Zeros stay, since
/// the ranks may differ in which of them they store.
Discretization blend(const std::shared_ptr<const Space>& space, Problem problem, const Options& options,
                     RandomField random, double kept, double added) {
  const RandomField in_conditions = random.part(0);
  std::uint64_t place = 0;
  for (Condition& condition : problem.conditions) {
    for (std::vector<double>* const factors : {&condition.at_start, &condition.at_end}) {
      for (double& factor : *factors) {
        factor = factor == 0 ? 0 : kept * factor + added * in_conditions(place++);
      }
    }
  }
  Discretization result(space, problem, options);
  const RandomField in_blocks = random.part(1);
  result.matrix().change_entries([&](std::int64_t row, std::int64_t column, double& entry) {
    entry = entry == 0 ? 0 : kept * entry + added * in_blocks.part(row)(column);
  });
  return result;
}

}  // namespace

Changed<Discretization> change_matrix(const std::shared_ptr<const Space>& space, const Problem& problem,
                                      const Options& options, RandomField random, double norm,
                                      double norm_a) {
  const NormEstimate unscaled =
      spectral_norm(space->comm(),
                    map_of(blend(space, problem, options, random, 0, 1).matrix(), "the norm of dA"), options);
  const double scale = norm / unscaled.value;
  // Rounding the sums changes an interval's columns by at most epsilon / 2 times their Frobenius norm.
  const double rounding = epsilon * std::sqrt(space->columns()) * (norm_a + norm);
  return {blend(space, problem, options, random, 1, scale), scale * unscaled.upper_bound() + rounding};
}

Changed<Owned<Mat>> constraint_change(const Space& space, const Options& options, RandomField random,
                                      double norm) {
  const Comm& comm = space.comm();
  SparseRows rows = constraint_rows(space);
  fill_randomly(comm, random, rows.values);
  Owned<Mat> change = create_aij(comm, rows, space.local_size());
  const auto product = [&](auto multiply) {
    return [&, multiply](std::span<const double> in, std::span<double> out) {
      check(multiply(change, view_as_vector(comm, in), view_as_vector(comm, out)));
    };
  };
  const LinearMap transposed{"the norm of dC", space.local_size(), local_constraints(space),
                             product(MatMultTranspose), product(MatMult)};
  const NormEstimate unscaled = spectral_norm(comm, transposed, options);
  const double scale = norm / unscaled.value;
  check(MatScale(change, scale));
  return {std::move(change), scale * unscaled.upper_bound()};
}

Changed<std::vector<double>> change_rhs(const Discretization& discretization, RandomField random,
                                        double norm) {
  const Comm& comm = discretization.space()->comm();
  const std::span<const double> rhs = discretization.rhs();
  std::vector<double> changed = zeros(comm, rhs.size());
  fill_randomly(comm, random, changed);
  const double scale = norm / euclidean_norm(comm, changed);
  for (std::size_t i = 0; i < rhs.size(); ++i) {
    changed[i] = rhs[i] + scale * changed[i];
  }
  const double rounding = epsilon * (euclidean_norm(comm, rhs) + norm);
  return {std::move(changed), norm + rounding};
}

}  // namespace lsdae::detail
