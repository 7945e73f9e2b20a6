#pragma once

#include <optional>
#include <vector>

#include "support/random.hpp"
#include "system/discretization.hpp"

/// Random changes of a wanted norm in the data of a discretization. Each comes with an upper bound on the
/// norm that it really has. All functions are collective, and need a PetscScope.
namespace lsdae::detail {

template <class Value>
struct Changed {
  Value value;
  double delta = 0;
};

/// A + dA, where dA has entries where the blocks of A and the conditions are not zero. `norm_a` is that of A.
Changed<Discretization> change_matrix(const std::shared_ptr<const Space>& space, const Problem& problem,
                                      const Options& options, RandomField random, double norm, double norm_a);

/// dC, with entries where C has them. C must not be empty.
Changed<Owned<Mat>> constraint_change(const Space& space, const Options& options, RandomField random,
                                      double norm);

/// r + dr.
Changed<std::vector<double>> change_rhs(const Discretization& discretization, RandomField random,
                                        double norm);

}  // namespace lsdae::detail
