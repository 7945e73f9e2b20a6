#pragma once

#include "kernel/lanes/batch.hpp"
#include "kernel/lanes/front_solve.hpp"

namespace lsdae::detail {

/// The two sweeps of a KKT solve over a strip. They solve for alpha s, which leaves the fronts free of alpha.
///
/// A jump e at an interval's left end is met by e times the increment's function, which is -1 there and 0 on
/// the right. Testing A^T s + C^T lambda = g with the same function gives the multiplier.
template <class Lanes>
class StripSolve {
 public:
  using Pack = typename Lanes::Pack;
  using Lot = Batch<Lanes>;

  StripSolve(const Strip& strip, const StripWork& memory, const SolveJob& job)
      : strip_(strip),
        pattern_(*strip.pattern),
        plan_(*memory.plan),
        memory_(memory),
        job_(job),
        k_(pattern_.differentiated),
        size_(static_cast<int>(plan_.segment.size())),
        right_(plan_.variables.right.data()),
        increment_(plan_.variables.increment.data()),
        carry_(Lot::packs(memory.scratch)),
        coefficients_(carry_ + 2 * size_),
        scratch_(coefficients_ + pattern_.columns()) {
    Lot::clear(carry_, 2 * size_);
  }

  void forward() {
    const bool has_gradient = job_.g != nullptr;
    head(1);
    for (std::int64_t b = 0; b < strip_.batches; ++b) {
      const Lot batch = enter(b);
      load_rows(batch);
      load_columns(batch);
      for (const Stage& stage : plan_.interior) {
        fronts_.forward(stage.front, factors_ + stage.factor_offset, has_gradient, rows_, columns_, scratch_);
      }
      link_forward(b == 0);
      const Front& last = b == 0 ? plan_.open : plan_.extend;
      fronts_.forward(last, factors_ + plan_.last_offset, has_gradient, rows_, columns_, scratch_);
      for (int i = 0; i < size_; ++i) {
        carry_[i] = rows_[last.row_slots[last.pivots + i]];
        carry_[size_ + i] = columns_[plan_.segment[i]];
      }
      for_ending_lanes(batch, [](double& carried, double& segment) { segment = carried; });
    }
  }

  void backward() {
    head(-1);
    for (std::int64_t b = strip_.batches - 1; b >= 0; --b) {
      const Lot batch = enter(b);
      for_ending_lanes(batch, [](double& carried, double& segment) { carried = segment; });
      const Front& last = b == 0 ? plan_.open : plan_.extend;
      for (int i = 0; i < size_; ++i) {
        rows_[last.row_slots[last.pivots + i]] = carry_[i];
        columns_[plan_.segment[i]] = carry_[size_ + i];
      }
      fronts_.backward(last, factors_ + plan_.last_offset, rows_, columns_, scratch_);
      link_backward(b == 0);
      for (std::size_t i = plan_.interior.size(); i-- > 0;) {
        const Stage& stage = plan_.interior[i];
        fronts_.backward(stage.front, factors_ + stage.factor_offset, rows_, columns_, scratch_);
      }
      store_coefficients(batch);
      store_rows(batch);
    }
  }

 private:
  void head(std::ptrdiff_t direction) {
    fronts_.prefetch = Prefetch<Lanes>(direction * static_cast<std::ptrdiff_t>(plan_.factor_size));
    prefetch_state_ = Prefetch<Lanes>(direction * static_cast<std::ptrdiff_t>(state_size(plan_)));
  }

  Lot enter(std::int64_t b) {
    factors_ = Lot::packs(memory_.factors) + b * plan_.factor_size;
    rows_ = Lot::packs(memory_.state) + b * state_size(plan_);
    columns_ = rows_ + plan_.row_slots;
    jumps_ = columns_ + plan_.column_slots;
    multipliers_ = jumps_ + k_;
    prefetch_state_(rows_, static_cast<int>(state_size(plan_)));
    return {strip_, b};
  }

  [[nodiscard]] double* spare() const { return reinterpret_cast<double*>(scratch_); }
  [[nodiscard]] int skipped() const { return job_.first_has_jump ? 0 : 1; }

  template <class Action>
  void for_ending_lanes(const Lot& batch, const Action& action) {
    for (int lane = 0; lane < Lanes::count; ++lane) {
      for (int i = 0; batch.ends(lane) && i < 2 * size_; ++i) {
        action(Lot::lane_of(carry_[i], lane), job_.segments[lane * 2 * size_ + i]);
      }
    }
  }

  void load_rows(const Lot& batch) {
    batch.load(job_.f, pattern_.rows(), rows_, nullptr);
    Lot::clear(rows_ + plan_.carry_slot, plan_.row_slots - plan_.carry_slot);
    if (job_.jumps == nullptr) {
      return;
    }
    batch.load(job_.jumps, k_, jumps_, spare(), skipped());
    const int nodes = pattern_.nodes;
    const int stride = pattern_.unknowns;
    const Pack* column = factors_;
    for (const BlockPattern::Block block : plan_.jump_blocks) {
      const Pack jump = jumps_[block.unknown];
      fronts_.prefetch(column, nodes);
      for (int i = 0; i < nodes; ++i) {
        rows_[i * stride + block.equation] -= jump * *column++;
      }
    }
  }

  void load_columns(const Lot& batch) {
    Lot::clear(columns_, plan_.column_slots);
    Lot::clear(multipliers_, k_);
    if (job_.g == nullptr) {
      return;
    }
    const int count = pattern_.columns();
    batch.load(job_.g, count, coefficients_, nullptr);
    for (int v = 0; v < count; ++v) {
      Pack sum(0.0);
      for (const Variables::Change change : plan_.variables.changes[v]) {
        sum += coefficients_[change.coefficient] * change.factor;
      }
      columns_[v] = sum * job_.alpha;
    }
    divide_ends_by_step(batch);
    for (int u = 0; u < k_; ++u) {
      multipliers_[u] = columns_[increment_[u]];
    }
  }

  void divide_ends_by_step(const Lot& batch) {
    const Pack inverse = Pack(1.0) / batch.step();
    for (int u = 0; u < k_; ++u) {
      columns_[right_[u]] *= inverse;
      columns_[increment_[u]] *= inverse;
    }
  }

  /// The transpose of link_backward.
  void link_forward(bool opens) {
    if (opens) {
      for (int u = 0; u < k_; ++u) {
        columns_[right_[u]] += columns_[increment_[u]];
        columns_[plan_.left[u]] = -columns_[increment_[u]];
      }
      return;
    }
    for (int i = 0; i < size_; ++i) {
      rows_[plan_.carry_slot + i] = carry_[i];
      columns_[plan_.segment[i]] += carry_[size_ + i];
    }
    for (int u = 0; u < k_; ++u) {
      columns_[increment_[u]] -= carry_[size_ + u];
    }
  }

  /// The first interval of a segment spans its ends. A later one leaves a shorter segment to its left.
  void link_backward(bool opens) {
    if (opens) {
      for (int u = 0; u < k_; ++u) {
        columns_[increment_[u]] = columns_[right_[u]] - columns_[plan_.left[u]];
      }
      return;
    }
    for (int i = 0; i < size_; ++i) {
      carry_[i] = rows_[plan_.carry_slot + i];
    }
    for (int u = 0; u < k_; ++u) {
      carry_[size_ + u] -= columns_[increment_[u]];
    }
  }

  void store_coefficients(const Lot& batch) {
    for (int u = 0; u < k_ && job_.jumps != nullptr; ++u) {
      columns_[increment_[u]] += jumps_[u];
    }
    divide_ends_by_step(batch);
    const int count = pattern_.columns();
    Lot::clear(coefficients_, count);
    for (int v = 0; v < count; ++v) {
      const Pack variable = columns_[v];
      for (const Variables::Change change : plan_.variables.changes[v]) {
        coefficients_[change.coefficient] += variable * change.factor;
      }
    }
    batch.store(coefficients_, count, job_.c, spare());
  }

  void store_rows(const Lot& batch) {
    const int nodes = pattern_.nodes;
    const int stride = pattern_.unknowns;
    const Pack* column = factors_;
    for (const BlockPattern::Block block : plan_.jump_blocks) {
      Pack sum = multipliers_[block.unknown];
      fronts_.prefetch(column, nodes);
      for (int i = 0; i < nodes; ++i) {
        sum -= rows_[i * stride + block.equation] * *column++;
      }
      multipliers_[block.unknown] = sum;
    }
    if (job_.alpha != 1) {
      for (int i = 0; i < pattern_.rows(); ++i) {
        rows_[i] /= Pack(job_.alpha);
      }
      for (int u = 0; u < k_; ++u) {
        multipliers_[u] /= Pack(job_.alpha);
      }
    }
    batch.store(rows_, pattern_.rows(), job_.s, spare());
    batch.store(multipliers_, k_, job_.multipliers, spare(), skipped());
  }

  const Strip& strip_;
  const BlockPattern& pattern_;
  const StepPlan& plan_;
  const StripWork& memory_;
  const SolveJob& job_;
  const int k_;
  const int size_;
  const int* const right_;
  const int* const increment_;
  /// The row and column vectors of the segment so far.
  Pack* const carry_;
  Pack* const coefficients_;
  Pack* const scratch_;

  FrontSolve<Lanes> fronts_;
  Prefetch<Lanes> prefetch_state_;

  /// Of the current batch.
  const Pack* factors_ = nullptr;
  Pack* rows_ = nullptr;
  Pack* columns_ = nullptr;
  Pack* jumps_ = nullptr;
  Pack* multipliers_ = nullptr;
};

}  // namespace lsdae::detail
