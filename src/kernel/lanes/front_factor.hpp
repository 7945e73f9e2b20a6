#pragma once

#include <algorithm>
#include <utility>

#include "kernel/blocked_front.hpp"
#include "kernel/kernels.hpp"
#include "kernel/lanes/prefetch.hpp"
#include "kernel/lanes/row_panel.hpp"

namespace lsdae::detail {

/// Householder QR of one front. It looks left: a panel of columns is gathered, meets all earlier reflectors,
/// and gives its own. So the whole front is never in memory, and the factors are written once.
template <class Lanes>
class FrontFactor {
 public:
  using Pack = typename Lanes::Pack;
  struct Input {
    const Pack* values;
    const Pack* work;
    const Pack* carry;
    Pack inverse_step;
    Prefetch<Lanes> prefetch_values;
    Prefetch<Lanes> prefetch_factors;
  };

  static void run(const Front& front, const Input& input, Pack* factors, Pack* remainder, Pack* scratch) {
    FrontFactor self(front, input, factors, remainder);
    if constexpr (whole_rows) {
      if (is_large(front)) {
        self.with_lapack(scratch);
        return;
      }
    }
    for (int first = 0; first < front.column_count(); first += panel_width) {
      self.panel(first, std::min(panel_width, front.column_count() - first), scratch);
    }
  }

 private:
  static constexpr bool whole_rows = Lanes::count == 1 && Lanes::tuned;
  static constexpr int panel_width = whole_rows ? widest_panel : widest_panel / 2;

  FrontFactor(const Front& front, const Input& input, Pack* factors, Pack* remainder)
      : front_(front),
        columns_(front.columns.data()),
        input_(input),
        reflectors_(factors),
        triangle_(factors + front.reflector_size),
        remainder_(remainder) {}

  void panel(int first, int width, Pack* rows) {
    const Front::Column& last = columns_[first + width - 1];
    const int size = std::max(last.stair, last.height) * panel_width;
    for (int i = 0; i < size; ++i) {
      rows[i] = Pack(0.0);
    }
    int first_reflector = first;
    for (int c = 0; c < width; ++c) {
      gather<panel_width>(columns_[first + c], rows + c);
      first_reflector = std::min(first_reflector, columns_[first + c].first_reflector);
    }
    reflect(first_reflector, first, width, rows);
    for (int c = 0; c < width; ++c) {
      const int j = first + c;
      const int length = columns_[j].stair - j;
      if (length > 1) {
        Pack* const reflector = reflectors_ + columns_[j].reflector_offset;
        input_.prefetch_factors(reflector, length);
        make_reflector(rows + j * panel_width + c, length, reflector);
      }
      store<panel_width>(j, rows + c);
      // The stored columns are spent, so whole rows may pass over them.
      reflect(j, j + 1, width - c - 1, whole_rows ? rows : rows + c + 1);
    }
  }

  void with_lapack(double* matrix) {
    const std::size_t rows = front_.row_slots.size();
    for (int j = 0; j < front_.column_count(); ++j) {
      std::fill_n(matrix + j * rows, rows, 0.0);
      gather<1>(columns_[j], matrix + j * rows);
    }
    const double* const taus = factor_blocked(front_, matrix);
    for (int j = 0; j < front_.column_count(); ++j) {
      const double* const column = matrix + j * rows;
      if (columns_[j].stair > j + 1) {
        double* const reflector = reflectors_ + columns_[j].reflector_offset;
        std::copy(column + j, column + columns_[j].stair, reflector);
        reflector[0] = taus[j];
      }
      store<1>(j, column);
    }
  }

  template <int stride>
  void gather(const Front::Column& column, Pack* out) const {
    const Front::Term* const end = front_.terms.data() + column.end_term;
    for (const Front::Term* term = front_.terms.data() + column.first_term; term != end; ++term) {
      const Pack* const array = term->from == From::work    ? input_.work
                                : term->from == From::carry ? input_.carry
                                                            : input_.values;
      const Pack* const in = array + term->offset;
      const Pack factor =
          term->from == From::values_over_step ? input_.inverse_step * term->factor : Pack(term->factor);
      input_.prefetch_values(in, array == input_.values ? term->length : 0);
      const int* const rows = front_.row_map.data() + term->rows;
      for (int i = 0, length = term->length; i < length; ++i) {
        out[rows[i] * stride] += factor * in[i];
      }
    }
  }

  /// Writes column j of R.
  template <int stride>
  void store(int j, const Pack* column) {
    const int height = columns_[j].height;
    const int kept = std::min(height, front_.pivots);
    Pack* const triangle = std::exchange(triangle_, triangle_ + kept);
    Pack* const remainder = std::exchange(remainder_, remainder_ + (height - kept));
    input_.prefetch_factors(triangle, kept);
    for (int i = 0; i < kept; ++i) {
      triangle[i] = column[i * stride];
    }
    if (j < front_.pivots) {
      triangle[j] = Pack(1.0) / column[j * stride];
    }
    for (int i = kept; i < height; ++i) {
      remainder[i - kept] = column[i * stride];
    }
  }

  /// H = I - tau v v^T takes x to a multiple of the first unit vector.
  static void make_reflector(Pack* x, int length, Pack* reflector) {
    // The square of anything smaller has lost digits to underflow, so H would not be orthogonal.
    constexpr double negligible = 1e-290;
    const Pack head = x[0];
    Pack tail(0.0);
    for (int i = 1; i < length; ++i) {
      tail += x[i * panel_width] * x[i * panel_width];
    }
    const Pack norm = Lanes::root(head * head + tail);
    const Pack beta = Lanes::where_below(head, 0, norm, -norm);
    // With H = I the divisors may be zero, and a host may trap floating-point exceptions.
    const Pack gap = Lanes::where_below(tail, negligible, Pack(1.0), head - beta);
    const Pack divisor = Lanes::where_below(tail, negligible, Pack(1.0), beta);
    const Pack scale = Pack(1.0) / gap;
    reflector[0] = Lanes::where_below(tail, negligible, Pack(0.0), -gap / divisor);
    x[0] = Lanes::where_below(tail, negligible, head, beta);
    for (int i = 1; i < length; ++i) {
      reflector[i] = scale * x[i * panel_width];
    }
  }

  /// Applies the reflectors from `first` to before `end` to `width` columns of a panel.
  template <int most = panel_width>
  void reflect(int first, int end, int width, Pack* rows) const {
    if constexpr (whole_rows) {
      RowPanel<Lanes>::reflect(columns_, reflectors_, first, width > 0 ? end : first, rows);
    } else if constexpr (most > 0) {
      if (width < most) {
        reflect<most - 1>(first, end, width, rows);
        return;
      }
      for (int j = first; j < end; ++j) {
        if (const int length = columns_[j].stair - j; length > 1) {
          apply<most>(reflectors_ + columns_[j].reflector_offset, length, rows + j * panel_width);
        }
      }
    }
  }

  template <int width>
  static void apply(const Pack* __restrict reflector, int length, Pack* __restrict rows) {
    Pack sums[width];
    for (int c = 0; c < width; ++c) {
      sums[c] = rows[c];
    }
    for (int i = 1; i < length; ++i) {
      const Pack v = reflector[i];
      for (int c = 0; c < width; ++c) {
        sums[c] += v * rows[i * panel_width + c];
      }
    }
    const Pack tau = reflector[0];
    for (int c = 0; c < width; ++c) {
      sums[c] *= tau;
      rows[c] -= sums[c];
    }
    for (int i = 1; i < length; ++i) {
      const Pack v = reflector[i];
      for (int c = 0; c < width; ++c) {
        rows[i * panel_width + c] -= v * sums[c];
      }
    }
  }

  const Front& front_;
  const Front::Column* columns_;
  const Input& input_;
  Pack* reflectors_;
  Pack* triangle_;
  Pack* remainder_;
};

}  // namespace lsdae::detail
