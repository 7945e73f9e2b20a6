#pragma once

#include <span>
#include <vector>

#include "space/solution_data.hpp"
#include "space/table.hpp"

/// Measurements of piecewise polynomials, interval by interval. Not collective, unless they say so.
namespace lsdae::detail {

/// Samples a space's functions densely enough to find their maxima, which mostly lie at the ends.
class Sampler {
 public:
  /// Functions up to `degree` are found to within a few percent.
  Sampler(const Space& space, int degree);

  /// max |x| of each unknown.
  [[nodiscard]] Table sizes(std::span<const double> x) const;
  /// The same over the whole interval. Collective.
  [[nodiscard]] std::vector<double> largest(std::span<const double> x) const;
  /// max |x - y|, where y belongs to another sampler on the same mesh and points.
  [[nodiscard]] Table distances(std::span<const double> x, const Sampler& other,
                                std::span<const double> y) const;
  /// max |x| over the left and over the right half of one interval.
  [[nodiscard]] std::pair<double, double> halves(std::span<const double> x, std::int64_t j,
                                                 int unknown) const;

 private:
  const Space& space_;
  mutable std::vector<double> values_;
  Tabulation table_;
};

/// The rest is for the Legendre basis only.

/// The size of the two highest terms of an unknown on one interval: the local truncation error.
double tail(const Space& space, std::span<const double> x, std::int64_t j, int unknown);

/// The end of an interval at which the highest terms add up, and so where a layer may lie.
enum class Side { left, right, both };
Side rough_side(const Space& space, std::span<const double> x, std::int64_t j, int unknown);

/// x - y, where y has a lower degree on the same mesh.
std::vector<double> difference(const Space& space, std::span<const double> x, const Space& lower,
                               std::span<const double> y);

/// The coefficients of x'.
std::vector<double> slopes(const Space& space, std::span<const double> x);

}  // namespace lsdae::detail
