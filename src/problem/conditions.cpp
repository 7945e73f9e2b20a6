#include "problem/conditions.hpp"

#include "support/rounding.hpp"

namespace lsdae::detail {

std::vector<SparseCondition> sparse_conditions(const Problem& problem) {
  std::vector<SparseCondition> result;
  for (const Condition& condition : problem.conditions) {
    SparseCondition& sparse = result.emplace_back(SparseCondition{{}, condition.value, double_rounding});
    for (const auto& [factors, time] :
         {std::pair(&condition.at_start, problem.start), std::pair(&condition.at_end, problem.end)}) {
      for (int u = 0; u < std::ssize(*factors); ++u) {
        if ((*factors)[u] != 0) {
          sparse.terms.push_back({time, u, (*factors)[u]});
        }
      }
    }
  }
  return result;
}

TimeRounding time_rounding(const Problem& problem, double time) {
  return {0, time > problem.start && time < problem.end ? double_rounding * std::abs(time) : 0};
}

}  // namespace lsdae::detail
