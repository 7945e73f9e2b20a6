#pragma once

#include <cstddef>

namespace lsdae::test {

/// How often this program has called operator new.
std::size_t allocations();

/// The allocations of `work`, once it has run before.
template <class Work>
std::size_t allocations_when_repeated(const Work& work) {
  work();
  const std::size_t before = allocations();
  work();
  return allocations() - before;
}

}  // namespace lsdae::test
