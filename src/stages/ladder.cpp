#include "stages/ladder.hpp"

#include <algorithm>
#include <cmath>

#include "march/constants.hpp"
#include "stages/constants.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {

bool Ladder::descend(double step, double shortest) {
  const double least = std::max({shortest / (end_ - start_), stages::shortest_share,
                                 marching::fewest_doubles * double_rounding * done_});
  const double before = share_;
  while (this->step() > step * (1 + stages::same_step) && share_ / 2 >= least) {
    share_ /= 2;
    windows_on_rung_ = 0;
  }
  return share_ < before;
}

void Ladder::advance() {
  done_ += share_;
  ++windows_on_rung_;
}

void Ladder::climb(double step, const std::function<bool(double)>& has_factors) {
  for (const int factor : {4, 2}) {
    const double higher = factor * this->step();
    if (higher > step * (1 + stages::same_step)) {
      continue;
    }
    const bool pays =
        1 - done_ > stages::patience * share_ && (factor > 2 || windows_on_rung_ >= stages::patience);
    if (std::fmod(done_, factor * share_) == 0 && (pays || has_factors(higher))) {
      share_ *= factor;
      windows_on_rung_ = 0;
      return;
    }
    // The higher rung is at most three windows away.
    if (pays) {
      return;
    }
  }
}

}  // namespace lsdae::detail
