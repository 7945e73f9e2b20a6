#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace lsdae::detail {

/// Uninitialized doubles, aligned for any SIMD register. The first touch of a page is slow, so nothing is
/// written that will be overwritten, and large buffers ask for huge pages.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size);

  [[nodiscard]] double* data() const { return data_.get(); }

 private:
  struct Free {
    void operator()(double* data) const { std::free(data); }
  };
  std::unique_ptr<double, Free> data_;
};

}  // namespace lsdae::detail
