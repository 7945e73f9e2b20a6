#pragma once

#include <span>

#include "parallel/comm.hpp"
#include "support/partition.hpp"

namespace lsdae::detail {

/// The ranks that solve one run of windows: all of a communicator, or this one alone. Alone, nothing is sent.
class Team {
 public:
  Team() = default;
  explicit Team(const Comm& comm) : comm_(&comm) {}

  /// This rank's share of a run.
  [[nodiscard]] int first(int windows) const {
    return comm_ != nullptr ? static_cast<int>(Partition{windows, comm_->size()}.first(comm_->rank())) : 0;
  }
  [[nodiscard]] int count(int windows) const {
    return comm_ != nullptr ? static_cast<int>(Partition{windows, comm_->size()}.count(comm_->rank()))
                            : windows;
  }

  /// For work that may throw. A rank that marches alone does so inside Comm::together already.
  template <class Work>
  void together(const Work& work) const {
    if (comm_ != nullptr) {
      comm_->together(work);
    } else {
      work();
    }
  }
  /// Each entry has been set by one rank, and is zero on the others. Afterwards all ranks have it.
  void share(std::span<double> values) const {
    if (comm_ != nullptr) {
      comm_->sum(values);
    }
  }
  void max(std::span<double> values) const {
    if (comm_ != nullptr) {
      comm_->max(values);
    }
  }

 private:
  const Comm* comm_ = nullptr;
};

}  // namespace lsdae::detail
