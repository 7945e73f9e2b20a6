#pragma once

#include "kernel/lanes/batch.hpp"
#include "kernel/lanes/front_factor.hpp"

namespace lsdae::detail {

/// Runs the plan over all batches, so that each lane's segment grows by one interval at a time.
template <class Lanes>
struct StripFactor {
  using Pack = typename Lanes::Pack;
  using Lot = Batch<Lanes>;

  static void run(const Strip& strip, const StripWork& memory, double* triangles) {
    const StepPlan& plan = *memory.plan;
    const std::size_t triangle = triangle_size(plan.segment.size());
    Pack* carry = Lot::packs(memory.scratch);
    Pack* grown = carry + triangle;
    Pack* const work = grown + triangle;
    Pack* const scratch = work + plan.work_size;
    for (std::int64_t b = 0; b < strip.batches; ++b) {
      const Lot batch(strip, b);
      Pack* const factors = Lot::packs(memory.factors) + b * plan.factor_size;
      const typename FrontFactor<Lanes>::Input input{
          batch.values(),
          work,
          carry,
          Pack(1.0) / batch.step(),
          Prefetch<Lanes>(static_cast<std::ptrdiff_t>(strip.pattern->size)),
          Prefetch<Lanes>(static_cast<std::ptrdiff_t>(plan.factor_size))};
      store_jump_columns(*strip.pattern, plan, input, factors);
      for (const Stage& stage : plan.interior) {
        FrontFactor<Lanes>::run(stage.front, input, factors + stage.factor_offset, work + stage.work_offset,
                                scratch);
      }
      FrontFactor<Lanes>::run(b == 0 ? plan.open : plan.extend, input, factors + plan.last_offset, grown,
                              scratch);
      std::swap(carry, grown);
      for (int lane = 0; lane < Lanes::count; ++lane) {
        for (std::size_t i = 0; batch.ends(lane) && i < triangle; ++i) {
          triangles[lane * triangle + i] = Lot::lane_of(carry[i], lane);
        }
      }
    }
  }

 private:
  static void store_jump_columns(const BlockPattern& pattern, const StepPlan& plan,
                                 const typename FrontFactor<Lanes>::Input& input, Pack* out) {
    const int nodes = pattern.nodes;
    for (const BlockPattern::Block block : plan.jump_blocks) {
      // The increment is one basis function, less the constant.
      const Variables::Change rising =
          plan.variables.changes[plan.variables.increment[block.unknown]].front();
      const Pack* const constant = input.values + block.offset;
      const Pack* const column =
          constant + (rising.coefficient - pattern.first_column(block.unknown)) * nodes;
      for (int i = 0; i < nodes; ++i) {
        *out++ = (column[i] * rising.factor - constant[i]) * input.inverse_step;
      }
    }
  }
};

}  // namespace lsdae::detail
