#pragma once

#include <lsdae/problem.hpp>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "stages/pencil.hpp"
#include "support/matrix.hpp"

namespace lsdae::detail {

/// Unknowns that share one size for the tolerance, such as the elements of an array.
struct SizeGroups {
  int count = 0;
  /// For each unknown of the whole problem.
  std::vector<int> of_unknown;
};

/// The initial-value problem F(t, x, x') = 0, of which each rank has a run of unknowns and as many
/// equations. States and residuals have a row for each time, and a column for each of those. The functions
/// are collective.
class SparseDae {
 public:
  virtual ~SparseDae() = default;

  /// With constant coefficients only: q in F = A x' + B x - q.
  virtual Matrix forcing(std::span<const double> times) = 0;
  /// Without them only.
  virtual Matrix residual(std::span<const double> times, const Matrix& values, const Matrix& slopes) = 0;
  /// The derivatives of F by x' and by x at one time. They must have their largest entries near the diagonal
  /// for the growth guard to find a proof.
  virtual Pencil jacobians(double time, std::span<const double> values, std::span<const double> slopes) = 0;

  /// The position of this rank's first unknown.
  int first = 0;
  /// For those that are not differentiated, a guess.
  std::vector<double> start;
  std::vector<bool> is_differentiated;
  SizeGroups groups;
  bool is_linear = true;
  bool has_constant_coefficients = true;
  bool depends_on_time = true;
};

/// The start of each differentiated unknown, if `initial_values` or the conditions give just that.
std::optional<std::vector<double>> initial_values_of(const Problem& problem);

/// The problem must have initial values, and outlive the result. Collective.
std::unique_ptr<SparseDae> distribute(const Comm& comm, const Problem& problem);

/// The entries of all ranks, in their order. Collective.
std::vector<double> gather_entries(const Comm& comm, std::span<const double> entries);

}  // namespace lsdae::detail
