#pragma once

#include <lsdae/error.hpp>

#include "parallel/comm.hpp"
#include "parallel/control_group.hpp"

namespace lsdae::detail {

/// The input is refused for its size alone.
class TooLarge : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// This rank's share of the tightest of its `pools`: each is divided among the ranks of this machine that
/// draw from it. Collective.
double share_of_pools(const Comm& comm, const std::vector<MemoryPool>& pools);

/// The bytes that every rank can still allocate: the least over the ranks of its share of the machine's and
/// the control groups' free memory, and of the room under the process's own limit. Collective.
double available_memory(const Comm& comm);

/// Whether every rank has room for as many bytes as the largest `bytes`. Collective.
bool fits_memory(const Comm& comm, double bytes);

/// Throws TooLarge on all ranks if one needs more `bytes` than are available. Collective.
void require_memory(const Comm& comm, double bytes);

}  // namespace lsdae::detail
