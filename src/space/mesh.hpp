#pragma once

#include <algorithm>
#include <cstdint>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <span>
#include <vector>

#include "parallel/comm.hpp"
#include "support/partition.hpp"

namespace lsdae::detail {

/// A mesh of which each rank holds only its own contiguous intervals, as Partition deals them out.
class Mesh {
 public:
  /// The mesh that the options give, with the problem's breakpoints inserted. Collective.
  static Mesh given(const Comm& comm, const Problem& problem, const Options& options);
  /// From the left ends of all intervals, in order, spread over the ranks in any way. Collective.
  Mesh(const Comm& comm, std::span<const double> left_ends, double end);

  [[nodiscard]] const Comm& comm() const { return comm_; }
  [[nodiscard]] double start() const { return rank_starts_.front(); }
  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] std::int64_t intervals() const { return partition_.items; }
  /// The length of the very first interval.
  [[nodiscard]] double first_step() const { return first_step_; }
  /// The ranks that own intervals are the first ones.
  [[nodiscard]] int active_ranks() const { return partition_.filled_parts(); }
  [[nodiscard]] std::int64_t first_local() const { return partition_.first(comm_.rank()); }
  [[nodiscard]] std::int64_t local_intervals() const { return partition_.count(comm_.rank()); }
  [[nodiscard]] bool owns_start() const { return comm_.rank() == 0; }
  [[nodiscard]] bool owns_end() const { return comm_.rank() == active_ranks() - 1; }
  /// The ranks with the neighbouring intervals, or -1.
  [[nodiscard]] int previous_rank() const { return local_intervals() > 0 ? comm_.rank() - 1 : -1; }
  [[nodiscard]] int next_rank() const { return comm_.rank() + 1 < active_ranks() ? comm_.rank() + 1 : -1; }

  /// One more than the local intervals, or none. From here on, j counts local intervals.
  [[nodiscard]] std::span<const double> points() const { return points_; }
  [[nodiscard]] double step(std::int64_t j) const { return points_[j + 1] - points_[j]; }
  /// The time at tau in [0, 1]. At the two ends it lies just inside, where data have their limit.
  [[nodiscard]] double time(std::int64_t j, double tau) const {
    return tau > 0 && tau < 1 ? points_[j] + tau * step(j) : inner_end(j, tau > 0);
  }
  /// The times of all `taus` in `count` intervals from `first`, interval by interval.
  void times(std::int64_t first, std::int64_t count, std::span<const double> taus,
             std::vector<double>& out) const;

  /// The rank and the local interval that hold t. A mesh point belongs to the interval on its right.
  [[nodiscard]] int owner(double t) const;
  [[nodiscard]] std::int64_t locate(double t) const;

 private:
  [[nodiscard]] double inner_end(std::int64_t j, bool right) const;

  Comm comm_;
  Partition partition_;
  double end_;
  double first_step_ = 0;
  std::vector<double> points_;
  std::vector<double> rank_starts_;
};

/// One number for each interval, from any spread over the ranks to that of a Mesh. Collective.
std::vector<double> rebalance(const Comm& comm, std::span<const double> values);

}  // namespace lsdae::detail
