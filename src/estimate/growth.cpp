#include "estimate/growth.hpp"

#include <algorithm>

#include "diagnosis/local_dae.hpp"
#include "diagnosis/modes.hpp"
#include "estimate/constants.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {

bool no_mode_grows(const PreparedProblem& prepared) {
  const Problem& problem = prepared.problem;
  if (!prepared.options.check || is_two_point(problem) || !prepared.irregular_times.empty()) {
    return false;
  }
  const double span =
      (has_condition_at(problem, problem.end) ? -1 : 1) * prepared.length() / prepared.scaling.time;
  std::vector<double> ends = breakpoints_of(problem);
  ends.push_back(problem.end);
  LocalDae dae(problem, prepared.scaling);
  Piece piece{problem.start, problem.start};
  for (const double end : ends) {
    piece = {piece.end, end};
    const int count = 1 + static_cast<int>(estimate::growth_samples * piece.length() / prepared.length());
    for (int i = 0; i < count; ++i) {
      const Snapshot frozen = dae.at(piece, generic_time(piece.start, piece.end, i, count));
      const auto rates = frozen->regular() ? mode_rates(*frozen.reduction, dae.sampler()) : std::nullopt;
      if (!rates || std::ranges::any_of(*rates, [&](auto rate) {
            return !(rate.real() * span <= estimate::harmless_growth);
          })) {
        return false;
      }
      if (dae.constant()) {
        return true;
      }
    }
  }
  return true;
}

}  // namespace lsdae::detail
