#include "expression/range.hpp"

#include <limits>
#include <numbers>

namespace lsdae::detail {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Range everything{-infinity, infinity};
constexpr Range undefined{std::numeric_limits<double>::quiet_NaN(), std::numeric_limits<double>::quiet_NaN()};
using std::numbers::pi;

/// For a function that is monotonic in each operand.
Range from_corners(Op op, Range left, Range right) {
  Range result{infinity, -infinity};
  for (int corner = 0; corner < 2 * operands_of(op); ++corner) {
    const double value =
        evaluate(op, corner % 2 == 0 ? left.low : left.high, corner < 2 ? right.low : right.high);
    if (std::isnan(value)) {
      return undefined;
    }
    result = {std::min(result.low, value), std::max(result.high, value)};
  }
  return result;
}

/// Whether the range holds `angle` plus a multiple of `period`.
bool reaches(Range range, double angle, double period) {
  return angle + period * std::ceil((range.low - angle) / period) <= range.high;
}

Range wave(Op op, Range angle) {
  const Range ends = from_corners(op, angle, {});
  const double crest = op == Op::sin ? pi / 2 : 0;
  if (!ends.is_finite()) {
    return undefined;
  }
  return {reaches(angle, crest + pi, 2 * pi) ? -1 : ends.low, reaches(angle, crest, 2 * pi) ? 1 : ends.high};
}

Range power(Range base, Range exponent) {
  const bool whole = exponent.low == exponent.high && exponent.low == std::trunc(exponent.low);
  if (whole && std::fmod(exponent.low, 2) == 0) {
    return from_corners(Op::power, {base.least_size(), base.largest_size()}, exponent);
  }
  if (whole) {
    return exponent.low < 0 && !base.excludes_zero() ? everything : from_corners(Op::power, base, exponent);
  }
  return base.low < 0 ? undefined : from_corners(Op::power, base, exponent);
}

}  // namespace

Range enclose(Op op, Range left, Range right) {
  if (op == Op::gate && (left.is_zero() || right.is_zero())) {
    return {};
  }
  if (std::isnan(left.low) || std::isnan(right.low)) {
    return undefined;
  }
  switch (op) {
    case Op::constant:
      return left;
    case Op::sin:
    case Op::cos:
      return wave(op, left);
    case Op::tan:
      // The second test catches a pole that the first misses by rounding.
      return reaches(left, pi / 2, pi) || std::tan(left.low) > std::tan(left.high)
                 ? everything
                 : from_corners(op, left, right);
    case Op::abs:
    case Op::cosh:
      return from_corners(op, {left.least_size(), left.largest_size()}, right);
    case Op::divide:
      return right.excludes_zero() ? from_corners(op, left, right) : everything;
    case Op::atan2:
      return left.low < 0 && left.high >= 0 && right.low <= 0 ? Range{-pi, pi}
                                                              : from_corners(op, left, right);
    case Op::power:
      return power(left, right);
    default:
      return from_corners(op, left, right);
  }
}

}  // namespace lsdae::detail
