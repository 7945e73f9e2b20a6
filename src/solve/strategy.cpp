#include "solve/strategy.hpp"

#include "fit/global_fit.hpp"

namespace lsdae::detail {

Attempt run_strategy(const PreparedProblem& prepared, const std::optional<Analysis>& /*analysis*/,
                     Budget& budget) {
  return fit_globally(prepared, budget);
}

}  // namespace lsdae::detail
