#pragma once

#include <lsdae/extended.hpp>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "expression/range.hpp"

namespace lsdae::detail {

/// A piecewise polynomial in u. Each piece includes its left knot, and the outermost ones go on for ever.
struct Spline {
  /// The knot about which a piece is expanded. A gap has no polynomial.
  enum class Centre : std::uint8_t { left, right, gap };

  /// Ascending, one more than there are pieces.
  std::vector<Extended> knots;
  std::vector<Centre> centres;
  /// For each piece, those of the powers of (u - centre) / width below `terms`.
  std::vector<Extended> coefficients;
  int terms = 0;
  /// The knots at which it jumps or kinks, ascending.
  std::vector<Extended> breaks;
  /// Outside it, by more than rounding, a table is NaN.
  Range domain{-std::numeric_limits<double>::max(), std::numeric_limits<double>::max()};

  [[nodiscard]] bool covers(double u) const;
  [[nodiscard]] std::size_t piece_at(Extended u) const;
  [[nodiscard]] bool is_gap(std::size_t piece) const { return centres[piece] == Centre::gap; }

  /// The derivative of this order of one piece's polynomial.
  [[nodiscard]] double derivative(std::size_t piece, int order, double u) const;
  [[nodiscard]] Extended derivative(std::size_t piece, int order, Extended u) const;
  /// Encloses that for u in the range.
  [[nodiscard]] Range enclose(std::size_t piece, int order, Range u) const;
  /// How far rounding may have moved it, in double.
  [[nodiscard]] double rounding(std::size_t piece, int order) const;
};

/// A derivative of a spline, as the operation Op::table or Op::patch of a node.
struct SplineOperation {
  const Spline* spline = nullptr;
  int order = 0;

  /// The operand that chooses the piece.
  template <class Operand>
  [[nodiscard]] static const Operand& chooser(Op op, const Operand& left, const Operand& right) {
    return op == Op::patch ? left : right;
  }
  template <class Real>
  [[nodiscard]] Real on_piece(std::size_t piece, Real left, Real right) const {
    if (!spline->covers(nearest_double(left))) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    return spline->is_gap(piece) ? right : spline->derivative(piece, order, left);
  }
  template <class Real>
  [[nodiscard]] Real evaluate(Op op, Real left, Real right) const {
    return on_piece(spline->piece_at(chooser(op, left, right)), left, right);
  }
  [[nodiscard]] Range enclose(Op op, Range left, Range right) const;
};

}  // namespace lsdae::detail
