#pragma once

#include <span>
#include <vector>

#include "space/mesh.hpp"

namespace lsdae::detail {

/// A positive definite tridiagonal system with one unknown u for each mesh point, given as the energy of a
/// chain of springs. The interval from u0 to u1 adds
///
///     left u0^2 + right u1^2 + coupling (u1 - u0 - offset)^2 - 2 left_force u0 - 2 right_force u1.
///
/// The elimination keeps this form. It never adds a coupling to a diagonal only to subtract it again, so
/// couplings that are h^-2 times the other springs cost no digits.
struct Link {
  double left = 0;
  double right = 0;
  double coupling = 0;
};
struct Load {
  double left_force = 0;
  double right_force = 0;
  double offset = 0;
};

/// Consecutive links, merged into one by eliminating the points between them.
class Strand {
 public:
  Strand() = default;
  explicit Strand(std::span<const Link> links);

  [[nodiscard]] const Link& merged() const { return merged_; }
  /// Gives the loads of the merged link, and starts the inner values. Each link has as many loads as `merged`
  /// holds, and each point as many values.
  void reduce(std::span<const Load> loads, std::span<double> values, std::span<Load> merged) const;
  /// Completes the inner values, once those at both ends are in place.
  void substitute(std::span<double> values, std::size_t width) const;

 private:
  /// The springs at an inner point: its own, and the shares of the couplings to the first and the next point.
  struct Joint {
    double own;
    double total;
    double to_first;
    double to_next;
  };

  std::vector<Joint> joints_;
  Link merged_;
};

/// Each rank merges its own links, and all solve the chain of one link for each rank.
class Chain {
 public:
  enum class Ends { free, zero };

  /// One link for each local interval. Collective.
  Chain(const Mesh& mesh, std::span<const Link> links, Ends ends);

  /// Minimizes the energy for `width` sets of loads at once. `loads` has that many for each local interval,
  /// and `values` for each local mesh point. Collective.
  void solve(std::span<const Load> loads, std::span<double> values, std::size_t width) const;

 private:
  [[nodiscard]] std::vector<double> solve_ranks(std::span<const Load> local) const;

  const Mesh& mesh_;
  Ends ends_;
  Strand local_;
  Strand ranks_;
};

}  // namespace lsdae::detail
