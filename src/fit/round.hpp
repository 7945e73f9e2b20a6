#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fit/layout.hpp"
#include "fit/weak_mode.hpp"
#include "space/table.hpp"

namespace lsdae::detail {

/// What a round found on one interval.
struct IntervalState {
  /// Its share in the error, relative to the unknowns' sizes.
  double indicator = 0;
  /// The residual at degree N + 2 over that at N: small where the solution is smooth.
  double decay = 0;
  /// The residuals over their rounding errors. Refining gains nothing near 1.
  double above_noise = 0;
  /// The size of the weighted residuals at the nodes.
  double residual_level = 0;
};

/// Two solutions on one layout, of degrees N and N + 2, and the error estimate that comparing them gives.
struct Round {
  /// Of degree N + 2, in the Legendre basis, with its factorization.
  std::unique_ptr<SystemData> system;
  SolutionData reference;
  /// The solution that the options ask for, where that is another.
  std::optional<SolutionData> own;

  /// False if a solve gave numbers that are not finite. Then nothing below is set.
  bool is_finite = false;
  /// For each unknown: the estimate of max |error|, and the size that rtol refers to.
  std::vector<double> estimate;
  std::vector<double> sizes;
  /// For each local interval and unknown, the largest difference between the two degrees.
  Table changes;
  /// The largest part of a relative estimate that is due to noise in the rows.
  double rounding = 0;
  /// The higher degree hardly lowered the residual: the fit has given up something that it cannot resolve.
  bool stagnates = false;
  /// The residuals are not far above their rounding errors.
  bool is_near_floor = false;
  std::vector<IntervalState> intervals;
  std::optional<WeakMode> weak;
  /// For the next round, under the weak mode's envelope if it has one.
  Units units;

  Summary::Seconds seconds;

  [[nodiscard]] const SolutionData& solution() const { return own ? *own : reference; }
  /// The largest estimate of a shown unknown, relative to its size.
  [[nodiscard]] double relative_estimate() const;
};

/// Collective.
Round run_round(const Task& task, const Layout& layout);

/// Adds the distance between `other`, on the same mesh, and the round's reference to `estimate`. Collective.
void add_distance(const Round& round, const SolutionData& other, std::vector<double>& estimate);

void operator+=(Summary::Seconds& sum, const Summary::Seconds& more);

}  // namespace lsdae::detail
