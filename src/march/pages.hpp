#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <span>

namespace lsdae::detail {

/// For a large array that is about to be freed; its values are lost. The allocator may keep freed memory for
/// itself, and a long solution would then take its memory twice.
inline void give_back_pages(std::span<double> values) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void* first = values.data();
  std::size_t bytes = values.size_bytes();
  if (std::align(page, page, first, bytes) != nullptr) {
    madvise(first, bytes / page * page, MADV_DONTNEED);
  }
}

}  // namespace lsdae::detail
