#include "reader/interpolation.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

using Numbers = std::vector<Extended>;

// Two pieces whose highest derivatives agree this well are one polynomial.
constexpr double same_piece = 1e-26;

/// The widths of the pieces, and the slopes of their chords.
struct Chords {
  Numbers widths;
  Numbers slopes;

  [[nodiscard]] std::size_t size() const { return widths.size(); }
  /// The slope of the parabola through the ends of two pieces, at the outer end of `near`.
  [[nodiscard]] Extended outer_slope(std::size_t near, std::size_t far) const {
    return slopes[near] + widths[near] * (slopes[near] - slopes[far]) / (widths[near] + widths[far]);
  }
};

/// lower s[i - 1] + diagonal s[i] + upper s[i + 1] = value.
struct Row {
  Extended lower;
  Extended diagonal;
  Extended upper;
  Extended value;
};

/// That the second derivative is continuous between two pieces.
Row joint(const Chords& chords, std::size_t before, std::size_t after) {
  const auto [left, right] = std::pair(chords.widths[before], chords.widths[after]);
  return {right, 2 * (left + right), left, 3 * (right * chords.slopes[before] + left * chords.slopes[after])};
}

/// The slopes at the knots of a cubic spline, by the Thomas algorithm.
Numbers spline_slopes(const Chords& chords, const Row& first, const Row& last) {
  Numbers slopes(chords.size() + 1);
  Numbers uppers(slopes.size());
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    Row row = i == 0 ? first : (i == chords.size() ? last : joint(chords, i - 1, i));
    if (i > 0) {
      row.diagonal -= row.lower * uppers[i - 1];
      row.value -= row.lower * slopes[i - 1];
    }
    uppers[i] = row.upper / row.diagonal;
    slopes[i] = row.value / row.diagonal;
  }
  for (std::size_t i = chords.size(); i-- > 0;) {
    slopes[i] -= uppers[i] * slopes[i + 1];
  }
  return slopes;
}

/// The two outer pieces at each end are one cubic (de Boor, A Practical Guide to Splines, chapter IV).
Numbers not_a_knot_slopes(const Chords& chords) {
  const std::size_t n = chords.size();
  if (n == 2) {
    return spline_slopes(chords, {0, 1, 0, chords.outer_slope(0, 1)}, {0, 1, 0, chords.outer_slope(1, 0)});
  }
  const auto end_row = [&](std::size_t near, std::size_t far) {
    const auto [h, k] = std::pair(chords.widths[near], chords.widths[far]);
    return Row{h + k, k, h + k,
               ((3 * h + 2 * k) * k * chords.slopes[near] + h * h * chords.slopes[far]) / (h + k)};
  };
  return spline_slopes(chords, end_row(0, 1), end_row(n - 1, n - 2));
}

/// The slopes depend linearly on the one at the ends, which the joint across the period fixes.
Numbers periodic_slopes(const Chords& chords) {
  const Row across = joint(chords, chords.size() - 1, 0);
  const auto with_ends = [&](Extended slope) {
    return spline_slopes(chords, {0, 1, 0, slope}, {0, 1, 0, slope});
  };
  const auto misfit = [&](Extended slope) {
    const Numbers s = with_ends(slope);
    return across.lower * s[chords.size() - 1] + across.diagonal * slope + across.upper * s[1] - across.value;
  };
  const Extended steepest =
      abs(*std::ranges::max_element(chords.slopes, {}, [](Extended s) { return abs(s); }));
  const Extended at_zero = misfit(0);
  return with_ends(steepest == 0 ? 0 : steepest * at_zero / (at_zero - misfit(steepest)));
}

/// Weighted harmonic means, which keep monotone data monotone (Fritsch and Butland, SIAM J. Sci. Stat.
/// Comput. 5, 1984).
Numbers monotone_slopes(const Chords& chords, bool is_periodic) {
  const std::size_t n = chords.size();
  const auto agree = [](Extended a, Extended b) { return (a > 0 && b > 0) || (a < 0 && b < 0); };
  const auto between = [&](std::size_t before, std::size_t after) {
    const Extended first = 2 * chords.widths[after] + chords.widths[before];
    const Extended second = chords.widths[after] + 2 * chords.widths[before];
    return agree(chords.slopes[before], chords.slopes[after])
               ? (first + second) / (first / chords.slopes[before] + second / chords.slopes[after])
               : 0;
  };
  const auto at_end = [&](std::size_t near, std::size_t far) {
    const Extended slope = chords.outer_slope(near, far);
    const Extended steepest = 3 * chords.slopes[near];
    return agree(slope, steepest) ? (abs(slope) > abs(steepest) ? steepest : slope) : 0;
  };
  Numbers slopes(n + 1);
  for (std::size_t i = 1; i < n; ++i) {
    slopes[i] = between(i - 1, i);
  }
  slopes[0] = is_periodic ? between(n - 1, 0) : at_end(0, 1);
  slopes[n] = is_periodic ? slopes[0] : at_end(n - 1, n - 2);
  return slopes;
}

Numbers cubic_slopes(const Chords& chords, Interpolation kind, bool is_periodic) {
  if (chords.size() == 1) {
    return {chords.slopes[0], chords.slopes[0]};
  }
  if (kind == Interpolation::pchip) {
    return monotone_slopes(chords, is_periodic);
  }
  return is_periodic ? periodic_slopes(chords) : not_a_knot_slopes(chords);
}

/// Whether the polynomial changes at a knot, given that the derivatives below `lowest` are continuous.
bool is_break(const Spline& spline, std::size_t knot, int lowest) {
  for (int order = lowest; order < spline.terms; ++order) {
    const Extended change = spline.derivative(knot, order, spline.knots[knot]) -
                            spline.derivative(knot - 1, order, spline.knots[knot]);
    const double width = (spline.knots[knot + 1] - spline.knots[knot]).high;
    const Extended* piece = &spline.coefficients[knot * spline.terms];
    const double size = std::abs(piece[0].high) + (spline.terms > 1 ? std::abs(piece[1].high) : 0);
    if (std::abs(change.high) * std::pow(width, order) > same_piece * size) {
      return true;
    }
  }
  return false;
}

}  // namespace

Table interpolate(Numbers arguments, const Numbers& values, Interpolation kind, bool repeats) {
  const int derivatives = static_cast<int>(kind);
  Spline spline{.knots = std::move(arguments), .terms = kind >= Interpolation::pchip ? 4 : derivatives + 1};
  spline.domain = {spline.knots.front().high, spline.knots.back().high};
  Chords chords;
  for (std::size_t i = 0; i + 1 < values.size(); ++i) {
    chords.slopes.push_back((values[i + 1] - values[i]) /
                            chords.widths.emplace_back(spline.knots[i + 1] - spline.knots[i]));
  }
  const bool is_periodic = repeats && values.front() == values.back();
  const Numbers slopes = spline.terms == 4 ? cubic_slopes(chords, kind, is_periodic) : Numbers();
  spline.coefficients.reserve(spline.terms * values.size());
  for (std::size_t i = 0; i < chords.size(); ++i) {
    const Extended rise = values[i + 1] - values[i];
    spline.coefficients.push_back(values[i]);
    if (kind == Interpolation::linear) {
      spline.coefficients.push_back(rise);
    } else if (kind != Interpolation::hold) {
      const auto [left, right] = std::pair(chords.widths[i] * slopes[i], chords.widths[i] * slopes[i + 1]);
      spline.coefficients.insert(spline.coefficients.end(),
                                 {left, 3 * rise - 2 * left - right, left + right - 2 * rise});
    }
  }
  if (kind == Interpolation::hold && !repeats) {
    // The last value holds at the last argument.
    spline.knots.push_back(spline.knots.back() + chords.widths.back());
    spline.coefficients.push_back(values.back());
  }
  spline.centres.resize(spline.knots.size() - 1, Spline::Centre::left);
  for (std::size_t knot = 1; knot < spline.centres.size(); ++knot) {
    if (is_break(spline, knot, derivatives)) {
      spline.breaks.push_back(spline.knots[knot]);
    }
  }
  return {std::make_shared<const Spline>(std::move(spline)), repeats,
          repeats && !is_periodic ? 0 : derivatives};
}

}  // namespace lsdae::detail
