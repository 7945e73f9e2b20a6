#include "linear/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "linear/constants.hpp"
#include "linear/correction.hpp"

namespace lsdae::detail {
namespace {

double total(const std::vector<double>& squares) {
  return std::accumulate(squares.begin(), squares.end(), 0.0);
}

double root_of_ratio(double square, double reference) {
  const double ratio = square == 0 ? 0 : std::sqrt(square / reference);
  return std::isnan(ratio) || !std::isfinite(reference) ? std::numeric_limits<double>::infinity() : ratio;
}

}  // namespace

Refinement::Refinement(const Space& space, Scaling scales)
    : space_(space), scales_(std::move(scales)), products_(space) {}

void Refinement::restart() {
  steps_ = 0;
  done_ = false;
}

std::vector<double> Refinement::squares(std::span<const double> x) const {
  std::vector<double> result = products_.local(x, x, scales_.time * scales_.time);
  for (std::size_t u = 0; u < scales_.unknowns.size(); ++u) {
    result[u] = result[u] / scales_.unknowns[u] / scales_.unknowns[u];
  }
  space_.comm().sum(result);
  return result;
}

void Refinement::advance(std::span<const double> iterate) {
  if (steps_ == 0) {
    advance(iterate, iterate);
  } else {
    std::ranges::transform(iterate, previous_, previous_.begin(), std::minus());
    advance(iterate, previous_);
  }
  if (!done_) {
    space_.comm().together([&] { previous_.assign(iterate.begin(), iterate.end()); });
  }
}

void Refinement::advance(std::span<const double> iterate, std::span<const double> correction) {
  const std::vector<double> before = std::exchange(correction_, squares(correction));
  if (steps_++ == 0) {
    solution_ = total(correction_);
    contraction_ = 1;
    done_ = solution_ == 0 || !std::isfinite(solution_);
    return;
  }
  if (last_correction() > linear::tolerable_correction / 10) {
    solution_ = total(squares(iterate));
  }
  const double earlier = std::exchange(contraction_, root_of_ratio(total(correction_), total(before)));
  const bool settled = std::ranges::equal(correction_, before, [](double now, double then) {
    return now <= std::pow(linear::decisive_contraction, 2) * then;
  });
  // A fast convergence that slows down abruptly has met the rounding floor too.
  const bool shrinks = contraction_ < std::min(slowest_contraction, linear::abrupt_slowing * earlier);
  done_ = settled || !shrinks || last_correction() < std::numeric_limits<double>::epsilon() ||
          steps_ == linear::most_refinements;
}

double Refinement::relative_size(std::span<const double> change) const {
  return root_of_ratio(total(squares(change)), solution_);
}

double Refinement::last_correction() const { return root_of_ratio(total(correction_), solution_); }

}  // namespace lsdae::detail
