#pragma once

#include <span>
#include <vector>

#include "support/block_shape.hpp"

namespace lsdae::detail {

/// The value of an undifferentiated unknown at one end of the whole interval, which a condition uses.
struct EndValue {
  int unknown = 0;
  bool at_end = false;
};

/// The basis at the ends of the reference interval.
struct BasisEnds {
  std::vector<double> integrated_right;
  std::vector<double> plain_left;
  std::vector<double> plain_right;
};

/// The change from an interval's coefficients to variables in which continuity is trivial. A differentiated
/// unknown has its right end value y, its increment over the interval, and bubbles that vanish at both ends.
/// With both end values in place of the increment, the derivative would cancel digits like 1 / h.
struct Variables {
  /// coefficient += factor * variable, where y and the increment count divided by h.
  struct Change {
    int coefficient;
    double factor;
  };

  /// `kept` are the end values that become variables too.
  Variables(BlockShape shape, const BasisEnds& ends, std::span<const EndValue> kept);

  /// For each variable. An unknown's variables have the same places as its coefficients.
  std::vector<std::vector<Change>> changes;
  std::vector<int> right;
  std::vector<int> increment;
  /// For each of `kept`.
  std::vector<int> end_values;
  /// Whether a variable is none of those, and so belongs to this interval alone.
  std::vector<bool> interior;

 private:
  /// Makes the value of a linear functional one variable of an unknown, on which its other interior variables
  /// have no effect. Returns that variable.
  int isolate(int first, std::span<const double> functional);
};

}  // namespace lsdae::detail
