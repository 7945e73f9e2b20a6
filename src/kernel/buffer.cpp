#include "kernel/buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <new>

namespace lsdae::detail {

Buffer::Buffer(std::size_t size) {
  constexpr std::size_t cache_line = 64;
  const std::size_t bytes = (size * sizeof(double) / cache_line + 1) * cache_line;
  data_.reset(static_cast<double*>(std::aligned_alloc(cache_line, bytes)));
  if (!data_) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes >= 2 * huge_page) {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    const std::size_t skipped = page - reinterpret_cast<std::uintptr_t>(data()) % page;
    madvise(data() + skipped / sizeof(double), bytes - skipped, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace lsdae::detail
