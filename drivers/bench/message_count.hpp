#pragma once

#include <functional>

namespace bench {

struct Traffic {
  /// Point-to-point messages on the longest path, where a rank handles one message at a time.
  int path = 0;
  /// The most collective calls of any rank.
  int collectives = 0;
  /// Those among them that hold a number for each rank: gathers and all-to-all exchanges.
  int wide = 0;
};

/// Counts the blocking MPI calls that `work` makes, through MPI's profiling interface. Collective on the
/// world.
Traffic count_messages(const std::function<void()>& work);

}  // namespace bench
