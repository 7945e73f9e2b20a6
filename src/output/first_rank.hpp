#pragma once

#include <functional>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// Runs `work` on the first rank, and throws its error on all. Collective.
inline void on_first_rank(const Comm& comm, const std::function<void()>& work) {
  comm.together([&] {
    if (comm.rank() == 0) {
      work();
    }
  });
}

/// The values of all ranks in their order, on the first. Collective.
inline std::vector<double> to_first_rank(const Comm& comm, std::span<const double> values) {
  std::vector<int> counts(comm.size());
  counts.front() = static_cast<int>(values.size());
  return comm.exchange(values, counts);
}

}  // namespace lsdae::detail
