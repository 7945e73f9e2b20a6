#pragma once

#include <functional>

namespace lsdae::detail {

/// The windows of one piece between breakpoints. Each is the piece's length over a power of two, and starts
/// at a multiple of its own length. So few steps occur, their factors last, and the last window ends exactly.
class Ladder {
 public:
  Ladder(double start, double end) : start_(start), end_(end) {}

  [[nodiscard]] bool is_at_start() const { return done_ == 0; }
  [[nodiscard]] bool is_at_end() const { return done_ == 1; }
  /// The next window.
  [[nodiscard]] double from() const { return time(done_); }
  [[nodiscard]] double to() const { return time(done_ + share_); }
  [[nodiscard]] double step() const { return share_ * (end_ - start_); }

  /// Goes down to the first rung within `step`, but not below `shortest`. False if it could not move.
  bool descend(double step, double shortest);
  /// Moves past the next window.
  void advance();
  /// Goes up towards `step`, if that repays the new factors or `has_factors` says that there are some.
  void climb(double step, const std::function<bool(double)>& has_factors);

 private:
  [[nodiscard]] double time(double share) const {
    return share == 1 ? end_ : start_ + share * (end_ - start_);
  }

  double start_;
  double end_;
  /// Of the piece. Both are exact.
  double done_ = 0;
  double share_ = 1;
  int windows_on_rung_ = 0;
};

}  // namespace lsdae::detail
