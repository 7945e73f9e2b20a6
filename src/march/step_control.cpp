#include "march/step_control.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "march/constants.hpp"

namespace lsdae::detail {

using namespace marching;

void StepControl::restart(double step) {
  *this = StepControl(order_, longest_run_);
  step_ = step;
}

double StepControl::factor_for(double error) const {
  return std::isfinite(error) ? std::pow(aimed_error / error, 1.0 / order_) : 0;
}

void StepControl::update(const Outcome& outcome) {
  if (outcome.accepted < outcome.tried && !(outcome.failure <= 1)) {
    reject(outcome);
  } else {
    accept(outcome);
  }
  step_ = std::min(step_, outcome.longest_step);
}

void StepControl::reject(const Outcome& outcome) {
  const double factor =
      std::max(factor_for(outcome.failure), outcome.failure < far_off ? most_shrinking : far_shrinking);
  step_ = outcome.step * factor;
  rejections_ = outcome.accepted > 0 ? 1 : rejections_ + 1;
  const int length = std::max(outcome.accepted, outcome.tried / 2);
  was_steady_ = rejections_ == 1 && factor > 1 / steady_growth && length >= shortest_run;
  run_length_ = was_steady_ ? length : 1;
}

void StepControl::accept(const Outcome& outcome) {
  double factor =
      std::min({factor_for(outcome.worst_accepted), most_growth, outcome.longest_step / outcome.step});
  const bool is_steady = factor < steady_growth;
  // Where the wished step falls from window to window, it will fall further (Gustafsson, ACM TOMS 20, 1994).
  const double wish = outcome.tried == 1 && is_steady ? outcome.step * factor : 0;
  const double trend = wish > 0 && last_wish_ > 0 ? std::clamp(wish / last_wish_, 0.5, 1.0) : 1;
  last_wish_ = wish;
  const bool falls = trend < least_shrinking * least_shrinking;
  factor *= falls ? trend : 1;
  if (std::exchange(rejections_, 0) > 0) {
    factor = std::min(factor, 1.0);
  }
  if (factor > least_shrinking && factor < least_growth) {
    factor = 1;
  } else if (is_steady && outcome.tried > 1 && outcome.tried < longest_run_) {
    // A short run may have seen only the easy part of a period.
    factor = std::min(factor, least_growth);
  }
  step_ = outcome.step * factor;

  const int length =
      outcome.accepted < outcome.tried ? outcome.accepted : std::max(2 * run_length_, shortest_run);
  const bool runs = std::exchange(was_steady_, is_steady && !falls) && was_steady_;
  run_length_ = runs && length >= shortest_run ? std::min(length, longest_run_) : 1;

  full_runs_ += outcome.accepted == longest_run_ && longest_run_ > 1 && is_steady ? 1 : 0;
  if (full_runs_ > waited_ * patience) {
    waited_ = full_runs_;
    step_ = outcome.step * most_growth;
    run_length_ = 1;
  }
}

}  // namespace lsdae::detail
