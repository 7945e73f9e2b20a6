#pragma once

#include <optional>
#include <vector>

#include "diagnosis/row.hpp"

namespace lsdae::detail {

/// An equation solved for one unknown. Its row holds none of the unknowns of earlier pivots.
struct Pivot {
  int equation = 0;
  int unknown = 0;
};

/// The row operation target += factor * source, or factor * source'.
struct RowOperation {
  int target = 0;
  int source = 0;
  bool differentiates = false;
  std::size_t first_factor = 0;
  int factor_length = 0;
};

/// The leading coefficient of the determinant of the operator A d/dt + B. It is the product of the pivots,
/// yet does not depend on their choice, and it is smooth. The DAE is singular where it vanishes.
struct Determinant {
  double log_size = 0;
  bool negative = false;
  /// The derivative of `log_size`.
  double slope = 0;
};

/// A DAE near one time, split into constraints and an ODE. Column u of a row is x_u, and m + u is x_u'.
struct Reduction {
  std::vector<Row> rows;
  /// All constraints, the hidden ones included.
  std::vector<Pivot> constraints;
  std::vector<Pivot> differential;
  /// The equations that reduced to 0 = q.
  std::vector<int> dependent;
  /// How many equations lost their derivatives in each round. The index is the number of rounds.
  std::vector<int> rounds;
  /// How many derivatives of the forcing the constraints hold.
  int differentiations = 0;
  /// Whether a pivot vanishes at this time but not near it.
  bool degenerate = false;
  /// Whether a pivot stood so little above its noise that other samples of the errors might reject it.
  bool marginal = false;
  Determinant determinant;
  /// The derivative of the logarithm of the other pivots: those on derivatives in all rounds but the last.
  /// It has a pole where a rank drops, even if the determinant does not vanish.
  double rank_slope = 0;
  std::vector<RowOperation> operations;
  std::vector<StochasticReal> factors;
  /// The number of products of series.
  double work = 0;

  [[nodiscard]] bool regular() const { return dependent.empty(); }
  [[nodiscard]] int index() const { return static_cast<int>(rounds.size()); }
  [[nodiscard]] int free_parameters() const { return static_cast<int>(differential.size()); }
};

/// Eliminates derivatives until constraints appear, substitutes those and their derivatives into the other
/// equations, and repeats: Gaussian elimination on the derivative array, in Taylor arithmetic. Series of
/// length 1 are constants. Longer ones lose a term in each round; if they run out, there is no result.
std::optional<Reduction> reduce(std::vector<Row> rows, ErrorSampler& sampler);

/// The right-hand side of each reduced row. `forcing` has `differentiations + 1` terms for each equation.
std::vector<StochasticReal> reduce_forcing(const Reduction& reduction, std::vector<StochasticReal> forcing,
                                           ErrorSampler& sampler);

}  // namespace lsdae::detail
