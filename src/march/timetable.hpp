#pragma once

#include <vector>

#include "diagnosis/expansion.hpp"
#include "march/pass.hpp"

namespace lsdae::detail {

/// Where the windows of a march may lie: within the pieces between breakpoints, and short near the narrow
/// features of the data, which nodes could step over.
class Timetable {
 public:
  Timetable(const Problem& problem, bool is_backward);

  /// Pieces are counted in the direction of the march.
  [[nodiscard]] int pieces() const { return static_cast<int>(ends_.size()) - 1; }
  [[nodiscard]] double piece_end(int piece) const { return ends_[piece + 1]; }
  [[nodiscard]] Piece piece(int piece) const;

  /// The shortest step whose nodes are distinct at this time.
  [[nodiscard]] double shortest_step(double time) const;

  /// The ends of up to `count` windows of about this length from `time`. They leave no sliver at the end of
  /// the piece.
  void lay_out(int piece, double time, double step, int count, std::vector<double>& points) const;

  /// How far the march may go before it must look at the features again.
  [[nodiscard]] double reach(double time) const;

 private:
  double direction_;
  std::vector<double> ends_;
  /// By time.
  std::vector<Feature> features_;
};

}  // namespace lsdae::detail
