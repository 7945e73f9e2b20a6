#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace lsdae::detail {

/// Working memory that its thread keeps for the next call, so that repeated calls allocate nothing. It
/// starts with any content. Several may be in use at once.
template <class T>
class Scratch {
 public:
  explicit Scratch(std::size_t size) : level_(pool().in_use) {
    Pool& memory = pool();
    if (memory.blocks.size() <= level_) {
      memory.blocks.emplace_back();
    }
    if (memory.blocks[level_].size() < size) {
      memory.blocks[level_].resize(size);
    }
    view_ = std::span(memory.blocks[level_]).first(size);
    ++memory.in_use;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { pool().in_use = level_; }

  std::span<T> operator*() const { return view_; }
  const std::span<T>* operator->() const { return &view_; }
  T& operator[](std::size_t i) const { return view_[i]; }

 private:
  struct Pool {
    std::vector<std::vector<T>> blocks;
    std::size_t in_use = 0;
  };
  static Pool& pool() {
    thread_local Pool of_this_thread;
    return of_this_thread;
  }

  std::size_t level_;
  std::span<T> view_;
};

}  // namespace lsdae::detail
