#pragma once

#include <memory>
#include <span>
#include <vector>

#include "problem/conditions.hpp"
#include "problem/equations.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {

/// r - A c and -C c, which cancel to far below their terms: evaluated in extended precision from the
/// equations themselves, and only then rounded. The nodes, the basis and the times are all extended, and the
/// ends and breakpoints lie where the problem says that they really do. Members are collective.
class ExtendedResidual {
 public:
  struct Values {
    std::vector<double> rows;
    std::vector<double> jumps;
  };

  /// Both must outlive this. If the problem is nonlinear, the discretization is that of a linearization.
  ExtendedResidual(const Discretization& discretization, const Problem& problem);

  [[nodiscard]] Values at(std::span<const Extended> coefficients);

 private:
  /// Fills `values_`, `derivatives_` and `ends_`.
  void evaluate(std::span<const Extended> coefficients);
  [[nodiscard]] std::vector<double> block_rows();
  void append_condition_rows(std::vector<double>& rows) const;
  [[nodiscard]] std::vector<double> jumps() const;
  [[nodiscard]] Extended end_value(std::int64_t j, bool right, int unknown) const {
    return ends_[(2 * j + (right ? 1 : 0)) * space_.unknowns + unknown];
  }

  const Problem& problem_;
  const Discretization& discretization_;
  const Space& space_;
  std::unique_ptr<Equations> equations_;

  /// The basis polynomials and their integrals from 0: a row for each node, then for 0, for 1, and for
  /// each end of an interval that lies beside its double.
  std::vector<Extended> plain_;
  std::vector<Extended> integrals_;
  /// For each local interval: the rows of its two ends, and its rounded length over the exact one.
  std::vector<int> end_points_;
  std::vector<Extended> stretch_;
  std::vector<Extended> values_;
  std::vector<Extended> derivatives_;
  std::vector<Extended> ends_;
};

/// For each local mesh point, how it is rounded. Only the ends and the breakpoints are.
std::vector<TimeRounding> mesh_rounding(const Problem& problem, const Mesh& mesh);

}  // namespace lsdae::detail
