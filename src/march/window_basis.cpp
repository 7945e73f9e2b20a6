#include "march/window_basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "polynomial/legendre.hpp"
#include "polynomial/nodes.hpp"
#include "support/fused.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

/// out = factor * sum of c_i times row i of the table. From the highest term down, so that the small ones
/// add up first.
LSDAE_ALSO_FUSED void combine(const double* __restrict table, const double* c, int terms, std::size_t points,
                              double factor, double* __restrict out) {
  std::fill_n(out, points, 0.0);
  for (int i = terms - 1; i >= 0; --i) {
    if (const double weight = factor * c[i]; weight != 0) {
      for (std::size_t p = 0; p < points; ++p) {
        out[p] += weight * table[i * points + p];
      }
    }
  }
}

/// The same in twice the precision, by the compensated dot product of Ogita, Rump and Oishi, SIAM J. Sci.
/// Comput. 26 (2005).
LSDAE_ALSO_FUSED void combine(const double* __restrict table, const double* __restrict table_low,
                              const double* c, const double* low, int terms, int points, Extended factor,
                              Extended* out) {
  std::array<double, limits::degree + 3> sums;
  std::array<double, limits::degree + 3> errors;
  std::fill_n(sums.begin(), points, 0.0);
  std::fill_n(errors.begin(), points, 0.0);
  for (int i = terms - 1; i >= 0; --i) {
    if (c[i] == 0) {
      continue;
    }
    const Extended weight = factor * Extended(c[i], low[i]);
    for (int p = 0; p < points; ++p) {
      const double entry = table[i * points + p];
      const Extended product = exact_product(weight.high, entry);
      const Extended sum = exact_sum(sums[p], product.high);
      sums[p] = sum.high;
      errors[p] += sum.low + product.low + (weight.high * table_low[i * points + p] + weight.low * entry);
    }
  }
  for (int p = 0; p < points; ++p) {
    out[p] = exact_sum(sums[p], errors[p]);
  }
}

/// P_i at an end.
double end_sign(int i, bool right) { return right || i % 2 == 0 ? 1 : -1; }

}  // namespace

WindowBasis::WindowBasis(BlockShape shape)
    : BlockShape(shape),
      plain_(degree, points()),
      integrated_(degree + 1, points()),
      plain_low_(plain_),
      integrated_low_(integrated_),
      bounds_(degree + 1, 1),
      tail_(2, nodes()) {
  const Rule rule = gauss_rule_with_ends(nodes());
  taus_ = rule.nodes;
  for (int p = 0; p < points(); ++p) {
    const std::vector<Extended> legendre = extended_legendre(degree + 1, taus_[p]);
    integrated_(0, p) = 1;
    for (int i = 0; i < degree; ++i) {
      const Extended integral = i == 0 ? taus_[p] : (legendre[i + 1] - legendre[i - 1]) / (4 * i + 2);
      plain_(i, p) = legendre[i].high;
      plain_low_(i, p) = legendre[i].low;
      integrated_(i + 1, p) = integral.high;
      integrated_low_(i + 1, p) = integral.low;
    }
    if (p < nodes()) {
      root_weights_.push_back(std::sqrt(rule.weights[p]));
      for (const int i : {degree - 1, degree}) {
        tail_(degree - i, p) = (2 * i + 1) * rule.weights[p] * legendre[i].high;
      }
    }
  }
  // The extrema of the integral of p_i lie at the zeros of p_i, and this bounds them.
  for (int i = 1; i < degree; ++i) {
    bounds_[i + 1] = 0.4 / (i * std::sqrt(i + 0.5));
  }
}

void WindowBasis::evaluate(const double* c, double step, std::size_t stride, double* values,
                           double* derivatives) const {
  for (int u = 0; u < unknowns; ++u) {
    const double* const own = c + first_column(u);
    combine((u < differentiated ? integrated_ : plain_).data(), own, width(u), points(), 1,
            values + u * stride);
    if (u < differentiated) {
      combine(plain_.data(), own + 1, degree, points(), 1 / step, derivatives + u * stride);
    }
  }
}

void WindowBasis::evaluate(const double* c, const double* low, Extended step, std::size_t stride,
                           Extended* values, Extended* derivatives) const {
  const Extended inverse_step = 1 / step;
  for (int u = 0; u < unknowns; ++u) {
    const int first = first_column(u);
    if (u < differentiated) {
      combine(integrated_.data(), integrated_low_.data(), c + first, low + first, degree + 1, points(), 1,
              values + u * stride);
      combine(plain_.data(), plain_low_.data(), c + first + 1, low + first + 1, degree, points(),
              inverse_step, derivatives + u * stride);
    } else {
      combine(plain_.data(), plain_low_.data(), c + first, low + first, degree, points(), 1,
              values + u * stride);
    }
  }
}

void WindowBasis::evaluate_at(std::span<const double> taus, const double* c, double step, double* values,
                              double* derivatives, std::vector<double>& table) const {
  const std::size_t count = taus.size();
  table.resize(2 * (degree + 1) * count);
  double* const legendre = table.data();
  double* const integrals = legendre + (degree + 1) * count;
  for (std::size_t p = 0; p < count; ++p) {
    legendre[p] = integrals[p] = 1;
    legendre[count + p] = 2 * taus[p] - 1;
    integrals[count + p] = taus[p];
  }
  for (int i = 1; i < degree; ++i) {
    const double rise = (2.0 * i + 1) / (i + 1);
    const double share = 1.0 / (4 * i + 2);
    for (std::size_t p = 0, at = i * count; p < count; ++p, ++at) {
      legendre[at + count] = rise * legendre[count + p] * legendre[at] - (rise - 1) * legendre[at - count];
      integrals[at + count] = share * (legendre[at + count] - legendre[at - count]);
    }
  }
  for (int u = 0; u < unknowns; ++u) {
    const double* const own = c + first_column(u);
    combine(u < differentiated ? integrals : legendre, own, width(u), count, 1, values + u * count);
    if (u < differentiated) {
      combine(legendre, own + 1, degree, count, 1 / step, derivatives + u * count);
    }
  }
}

double WindowBasis::bound(const double* c, int unknown) const {
  const double* const own = c + first_column(unknown);
  double sum = 0;
  if (unknown >= differentiated) {
    for (int i = 0; i < degree; ++i) {
      sum += std::abs(own[i]);
    }
    return sum;
  }
  for (int i = 2; i <= degree; ++i) {
    sum += std::abs(own[i]) * bounds_[i];
  }
  // The larger end of the straight line. Unlike std::max, this keeps a NaN.
  return sum + std::abs(own[0] + own[1] / 2) + std::abs(own[1] / 2);
}

double WindowBasis::slope_bound(const double* c, int unknown) const {
  double sum = 0;
  for (int i = 1; i <= degree; ++i) {
    sum += std::abs(c[first_column(unknown) + i]);
  }
  return sum;
}

double WindowBasis::end_value(const double* c, int unknown, bool right) const {
  const double* const own = c + first_column(unknown);
  if (unknown < differentiated) {
    return right ? own[0] + own[1] : own[0];
  }
  double sum = 0;
  for (int i = degree - 1; i >= 0; --i) {
    sum += end_sign(i, right) * own[i];
  }
  return sum;
}

Extended WindowBasis::end_value(const double* c, const double* low, int unknown, bool right) const {
  const int first = first_column(unknown);
  const auto term = [&](int i) { return Extended(c[first + i], low[first + i]); };
  if (unknown < differentiated) {
    return right ? term(0) + term(1) : term(0);
  }
  Extended sum;
  for (int i = degree - 1; i >= 0; --i) {
    sum += end_sign(i, right) * term(i);
  }
  return sum;
}

double WindowBasis::end_slope(const double* c, int unknown, bool right) const {
  const double* const own = c + first_column(unknown);
  double sum = 0;
  for (int i = degree - 1; i >= 0; --i) {
    sum += unknown < differentiated ? end_sign(i, right) * own[i + 1]
                                    : end_sign(i + 1, right) * i * (i + 1) * own[i];
  }
  return sum;
}

double WindowBasis::tail_of(const double* values) const {
  const std::span<const double> at_nodes(values, nodes());
  return std::abs(dot(tail_.row(0), at_nodes)) + std::abs(dot(tail_.row(1), at_nodes));
}

}  // namespace lsdae::detail
