#include "kernel/strip.hpp"

#include <algorithm>

#include "support/partition.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace lsdae::detail {
namespace {

/// The coupling between a segment's ends often decays with its length, down through the subnormal numbers,
/// on which some processors take a hundred times as long. While this lives, they count as zero.
class FlushSubnormals {
 public:
#if defined(__x86_64__)
  FlushSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | 0x8040U); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#endif
};

std::size_t scratch_for(const Strip& strip, const StepPlan& plan) {
  const Kernels& kernels = *strip.kernels;
  std::size_t fronts = std::max(scratch_size(kernels, plan.open), scratch_size(kernels, plan.extend));
  for (const Stage& stage : plan.interior) {
    fronts = std::max(fronts, scratch_size(kernels, stage.front));
  }
  // Enough for the factorization's two segments and its work, and for the vectors of a solve.
  return fronts + 2 * triangle_size(plan.segment.size() + 1) + plan.work_size + plan.column_slots +
         plan.row_slots;
}

}  // namespace

Strip::Strip(const Kernels& chosen, const BlockPattern& blocks, std::span<const double> points)
    : kernels(&chosen), pattern(&blocks), intervals(std::ssize(points) - 1), lanes(chosen.lanes()) {
  const Partition runs{intervals, lanes};
  filled_lanes = runs.filled_parts();
  batches = runs.count(0);
  for (int lane = 0; lane < lanes; ++lane) {
    run_start[lane] = runs.first(lane);
    run_length[lane] = runs.count(lane);
  }
  steps = Buffer(batches * lanes);
  for (std::int64_t batch = 0; batch < batches; ++batch) {
    for (int lane = 0; lane < lanes; ++lane) {
      const std::int64_t j = interval(batch, lane);
      steps.data()[batch * lanes + lane] = points[j + 1] - points[j];
    }
  }
  values = Buffer(batches * lanes * blocks.size);
}

StripFactors::StripFactors(const Strip& strip, StepPlan plan)
    : strip_(&strip),
      plan_(std::move(plan)),
      factors_(strip.batches * strip.lanes * plan_.factor_size),
      state_(strip.batches * strip.lanes * state_size(plan_)),
      scratch_(strip.lanes * scratch_for(strip, plan_)) {}

double StripFactors::bytes_needed(const Strip& strip, const StepPlan& plan) {
  const auto each = static_cast<double>(plan.factor_size + state_size(plan));
  const double entries =
      static_cast<double>(strip.batches) * each + static_cast<double>(scratch_for(strip, plan));
  return entries * strip.lanes * sizeof(double);
}

std::vector<double> StripFactors::factor() {
  std::vector<double> triangles(strip_->filled_lanes * triangle_size(segment_size()));
  [[maybe_unused]] const FlushSubnormals flush;
  strip_->kernels->factor(*strip_, work(), triangles.data());
  return triangles;
}

void StripFactors::sweep_forward(const SolveJob& job) {
  [[maybe_unused]] const FlushSubnormals flush;
  strip_->kernels->sweep_forward(*strip_, work(), job);
}

void StripFactors::sweep_backward(const SolveJob& job) {
  [[maybe_unused]] const FlushSubnormals flush;
  strip_->kernels->sweep_backward(*strip_, work(), job);
}

}  // namespace lsdae::detail
