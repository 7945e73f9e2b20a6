#pragma once

#include <lsdae/options.hpp>

#include <cstdint>
#include <optional>
#include <string_view>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// The work that one solve may do, whichever strategies it tries. A round is one solution over the whole
/// interval: a global fit on one mesh, or one march.
class Budget {
 public:
  /// The options must be resolved, and outlive this.
  Budget(Comm comm, const Options& options) : comm_(std::move(comm)), options_(options) {}

  /// Counts a round. False, and nothing counted, if none is left. All ranks must ask alike.
  [[nodiscard]] bool take_round();
  [[nodiscard]] int rounds() const { return rounds_; }

  /// The cap on the intervals of a solution: the user's, or else `by_default`.
  [[nodiscard]] std::int64_t most_intervals(std::int64_t by_default) const {
    return options_.max_intervals.value_or(by_default);
  }

  /// Tells this rank's progress callback what the work is doing. Only some ranks may have one, so nothing
  /// collective may depend on whether there is a listener.
  void tell(std::string_view activity) const;
  /// The same, and prints the line under -lsdae_monitor. Collective.
  void monitor(std::string_view line) const;

 private:
  Comm comm_;
  const Options& options_;
  int rounds_ = 0;
};

}  // namespace lsdae::detail
