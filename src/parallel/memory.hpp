#pragma once

#include <lsdae/error.hpp>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// The input is refused for its size alone.
class TooLarge : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// The bytes that every rank can still allocate: the least over the ranks of the free memory of a machine
/// or container, divided among its ranks, and of the room under the process's own limit. Collective.
double available_memory(const Comm& comm);

/// Throws TooLarge on all ranks if one needs more `bytes` than are available. Collective.
void require_memory(const Comm& comm, double bytes);

}  // namespace lsdae::detail
