#pragma once

#include <algorithm>

#include "kernel/kernels.hpp"

namespace lsdae::detail {

/// With one lane, it is the rows of a panel that fill the SIMD registers. Each reflector's update runs in one
/// pass with the next one's sums, so that the arithmetic and not the loads set the pace.
template <class Lanes>
class RowPanel {
 public:
  /// Applies the reflectors from `first` to before `end` to all columns of the panel.
  static void reflect(const Front::Column* columns, const double* reflectors, int first, int end,
                      double* entries) {
    Row* const rows = reinterpret_cast<Row*>(entries);
    Reflector pending{nullptr, 0, 0};
    Row factors{};
    for (int j = first; j < end; ++j) {
      if (columns[j].stair > j + 1) {
        const Reflector next{reflectors + columns[j].reflector_offset, j, columns[j].stair};
        update(pending, factors, j + 1, rows);
        update_and_sum(pending, next, factors, rows);
        pending = next;
      }
    }
    update(pending, factors, pending.end, rows);
  }

 private:
  // A vector wider than the instruction set's own would be kept in memory.
#if defined(__AVX512F__)
  static constexpr int register_width = 8;
#elif defined(__AVX__)
  static constexpr int register_width = 4;
#else
  static constexpr int register_width = 2;
#endif
  using Register [[gnu::vector_size(register_width * sizeof(double)), gnu::aligned(sizeof(double))]] = double;
  struct Row {
    Register parts[widest_panel / register_width];

    Row() = default;
    /// Register by register: a block copy would go through memory.
    Row(const Row& other) { *this = other; }
    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): copying registers onto themselves is harmless.
    Row& operator=(const Row& other) {
      for (int i = 0; i < widest_panel / register_width; ++i) {
        parts[i] = other.parts[i];
      }
      return *this;
    }
    void add(double factor, const Row& other) {
      for (int i = 0; i < widest_panel / register_width; ++i) {
        parts[i] += factor * other.parts[i];
      }
    }
  };
  struct Reflector {
    const double* entries;
    int first;
    int end;

    [[nodiscard]] double at(int row) const { return entries[row - first]; }
  };

  /// The rows before `end` only.
  static void update(Reflector reflector, const Row& factors, int end, Row* rows) {
    for (int i = reflector.first; i < std::min(reflector.end, end); ++i) {
      rows[i].add(i == reflector.first ? 1 : reflector.at(i), factors);
    }
  }

  /// Finishes the update by `pending`, and replaces its factors by those of `next`.
  static void update_and_sum(Reflector pending, Reflector next, Row& factors, Row* rows) {
    const Row old = factors;
    // Two sums, since each addition waits for the one before.
    Row even = rows[next.first];
    Row odd{};
    const auto step = [&](int i, Row& sum, bool updates) {
      Row row = rows[i];
      if (updates) {
        row.add(pending.at(i), old);
        rows[i] = row;
      }
      sum.add(next.at(i), row);
    };
    int i = next.first + 1;
    for (; i + 1 < pending.end; i += 2) {
      step(i, even, true);
      step(i + 1, odd, true);
    }
    if (i < pending.end) {
      step(i++, even, true);
    }
    for (; i + 1 < next.end; i += 2) {
      step(i, even, false);
      step(i + 1, odd, false);
    }
    if (i < next.end) {
      step(i, even, false);
    }
    even.add(1, odd);
    factors = Row{};
    factors.add(-next.entries[0], even);
  }
};

}  // namespace lsdae::detail
