#include "expression/spline.hpp"

#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

/// j! / (j - order)!
double falling_factorial(int j, int order) {
  double product = 1;
  for (int i = 0; i < order; ++i) {
    product *= j - i;
  }
  return product;
}

struct Piece {
  Piece(const Spline& spline, std::size_t piece)
      : centre(spline.knots[piece + (spline.centres[piece] == Spline::Centre::right ? 1 : 0)]),
        width(spline.knots[piece + 1] - spline.knots[piece]),
        coefficients(&spline.coefficients[piece * spline.terms]) {}

  [[nodiscard]] double scaled(double u) const { return (u - centre.high - centre.low) / width.high; }

  Extended centre;
  Extended width;
  const Extended* coefficients;
};

}  // namespace

bool Spline::covers(double u) const {
  // Room for the rounding of an argument, and for a branch that is followed a little beyond its switch.
  constexpr double slack = 1e-12;
  return std::max(domain.low - u, u - domain.high) <= slack * domain.largest_size();
}

std::size_t Spline::piece_at(Extended u) const {
  return std::upper_bound(knots.begin() + 1, knots.end() - 1, u) - knots.begin() - 1;
}

double Spline::derivative(std::size_t piece, int order, double u) const {
  const Piece polynomial(*this, piece);
  const double z = polynomial.scaled(u);
  double sum = 0;
  for (int j = terms - 1; j >= order; --j) {
    sum = sum * z + falling_factorial(j, order) * polynomial.coefficients[j].high;
  }
  for (int i = 0; i < order; ++i) {
    sum /= polynomial.width.high;
  }
  return sum;
}

Extended Spline::derivative(std::size_t piece, int order, Extended u) const {
  const Piece polynomial(*this, piece);
  const Extended z = (u - polynomial.centre) / polynomial.width;
  Extended sum = 0;
  for (int j = terms - 1; j >= order; --j) {
    sum = sum * z + falling_factorial(j, order) * polynomial.coefficients[j];
  }
  for (int i = 0; i < order; ++i) {
    sum /= polynomial.width;
  }
  return sum;
}

Range Spline::enclose(std::size_t piece, int order, Range u) const {
  const Piece polynomial(*this, piece);
  const Range z{polynomial.scaled(u.low), polynomial.scaled(u.high)};
  Range sum;
  for (int j = terms - 1; j >= order; --j) {
    const double term = falling_factorial(j, order) * polynomial.coefficients[j].high;
    sum = detail::enclose(Op::multiply, sum, z);
    sum = {sum.low + term, sum.high + term};
  }
  for (int i = 0; i < order; ++i) {
    sum = {sum.low / polynomial.width.high, sum.high / polynomial.width.high};
  }
  return sum;
}

double Spline::rounding(std::size_t piece, int order) const {
  const Piece polynomial(*this, piece);
  double sum = 0;
  for (int j = order; j < terms; ++j) {
    sum += falling_factorial(j, order) * std::abs(polynomial.coefficients[j].high);
  }
  return terms * double_rounding * sum / std::pow(polynomial.width.high, order);
}

Range SplineOperation::enclose(Op op, Range left, Range right) const {
  const Range choice = chooser(op, left, right);
  if (std::isnan(choice.low)) {
    return choice;
  }
  const std::size_t first = spline->piece_at(choice.low);
  const std::size_t last = spline->piece_at(choice.high);
  Range result{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  for (std::size_t piece = first; piece <= last; ++piece) {
    if (spline->is_gap(piece)) {
      return right;
    }
    const Range part = spline->enclose(piece, order,
                                       {piece == first ? left.low : spline->knots[piece].high,
                                        piece == last ? left.high : spline->knots[piece + 1].high});
    if (!part.is_finite()) {
      return part;
    }
    result = hull(result, part);
  }
  return result;
}

}  // namespace lsdae::detail
