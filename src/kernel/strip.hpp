#pragma once

#include <array>
#include <span>

#include "kernel/buffer.hpp"
#include "kernel/kernels.hpp"

namespace lsdae::detail {

inline constexpr int most_lanes = 8;

/// The blocks of A for consecutive intervals, laid out for SIMD. Each lane has a run of the intervals, and
/// batch b holds the b-th of every run. A lane whose run has ended repeats the first interval, and its
/// results are dropped.
struct Strip {
  /// `points` are the ends of the intervals. The pattern must outlive the strip.
  Strip(const Kernels& chosen, const BlockPattern& blocks, std::span<const double> points);

  [[nodiscard]] bool is_active(std::int64_t batch, int lane) const { return batch < run_length[lane]; }
  [[nodiscard]] std::int64_t interval(std::int64_t batch, int lane) const {
    return is_active(batch, lane) ? run_start[lane] + batch : 0;
  }

  const Kernels* kernels;
  const BlockPattern* pattern;
  std::int64_t intervals;
  int lanes;
  /// Those with at least one interval.
  int filled_lanes;
  std::int64_t batches;
  std::array<std::int64_t, most_lanes> run_start{};
  std::array<std::int64_t, most_lanes> run_length{};
  /// h, by batch and lane.
  Buffer steps;
  /// By batch, entry of the pattern, and lane.
  Buffer values;
};

/// The QR factors of a strip, which reduce each lane's run to a segment.
class StripFactors {
 public:
  /// Allocates. The strip must outlive this.
  StripFactors(const Strip& strip, StepPlan plan);
  static double bytes_needed(const Strip& strip, const StepPlan& plan);

  [[nodiscard]] const StepPlan& plan() const { return plan_; }
  [[nodiscard]] int segment_size() const { return static_cast<int>(plan_.segment.size()); }

  /// Returns the segments' packed triangles, lane by lane.
  std::vector<double> factor();
  void sweep_forward(const SolveJob& job);
  void sweep_backward(const SolveJob& job);

 private:
  [[nodiscard]] StripWork work() const { return {&plan_, factors_.data(), state_.data(), scratch_.data()}; }

  const Strip* strip_;
  StepPlan plan_;
  Buffer factors_;
  Buffer state_;
  Buffer scratch_;
};

/// The entries that a solve keeps for each interval: its rows, its columns, and two for each jump.
inline std::size_t state_size(const StepPlan& plan) {
  return plan.row_slots + plan.column_slots + 2 * plan.left.size();
}

}  // namespace lsdae::detail
