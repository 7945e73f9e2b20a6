#pragma once

#include "march/pass.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// The end of one march, and what the next can learn from it.
struct PassResult {
  Attempt attempt;
  /// The largest |x| of each unknown. In the estimate, those that are zero have another size.
  std::vector<double> peaks;
  /// Errors may grow by the exponential of this.
  double growth = 0;
  std::int64_t windows = 0;
};

/// Marches once. The ranks share the long runs, and take turns at the rest. Collective.
PassResult march_once(const Pass& pass, const Budget& budget);

}  // namespace lsdae::detail
