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

}  // namespace lsdae::detail
