#pragma once

#include <list>
#include <lsdae/summary.hpp>

#include "stages/node_values.hpp"
#include "stages/radau.hpp"
#include "stages/shifted_solver.hpp"

namespace lsdae::detail {

/// Solves the collocation system (D/h x A + I x B) Z = R of a window with constant A and B. In the
/// eigenvectors of D it falls apart into one sparse system for each shift. Z and R have a row for each node,
/// and a column for each of this rank's unknowns. Members that are not const are collective, and so is
/// `solve`.
class StageSolver {
 public:
  /// `radau` must outlive this. The factors of `capacity` steps are kept.
  StageSolver(Comm comm, const Radau& radau, std::string prefix, int capacity)
      : comm_(std::move(comm)), radau_(radau), prefix_(std::move(prefix)), capacity_(capacity) {}

  [[nodiscard]] bool has_factors(double step) const;
  /// Factors unless it has that step, whatever the pencil was then.
  ShiftedSolver::Outcome use(double step, const Pencil& pencil);
  /// For a new pencil. The symbolic factorizations stay.
  void forget();
  /// In place. It gives NaN if the last factorization has failed.
  void solve(std::span<Matrix> sides);

  [[nodiscard]] int factorizations() const { return factorizations_; }
  [[nodiscard]] double factor_seconds() const { return seconds_; }
  /// Its types, and the number of solves.
  [[nodiscard]] const Summary::LinearSolve& summary() const { return summary_; }

 private:
  struct Factors {
    /// Zero if they serve none.
    double step = 0;
    std::vector<ShiftedSolver> solvers;

    [[nodiscard]] bool serve(double other) const;
  };

  Comm comm_;
  const Radau& radau_;
  std::string prefix_;
  int capacity_;
  /// The last used come first.
  std::list<Factors> kept_;
  int factorizations_ = 0;
  double seconds_ = 0;
  Summary::LinearSolve summary_;
};

}  // namespace lsdae::detail
