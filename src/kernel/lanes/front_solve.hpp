#pragma once

#include <algorithm>

#include "kernel/front.hpp"
#include "kernel/lanes/prefetch.hpp"

namespace lsdae::detail {

/// One front's part in solving s + F w = f, F^T s = g. With F = QR and R^T h = g, the solution has
/// R w = (Q^T f)_1 - h and Q^T s = (h, (Q^T f)_2). The vector `rows` goes from f to s, and `columns` from g
/// to w.
template <class Lanes>
struct FrontSolve {
  using Pack = typename Lanes::Pack;

  Prefetch<Lanes> prefetch;

  /// Without `has_gradient`, g is zero and R is not read.
  void forward(const Front& front, const Pack* factors, bool has_gradient, Pack* rows, Pack* columns,
               Pack* scratch) const {
    const Front::Column* const plan = front.columns.data();
    const int pivots = front.pivots;
    const int count = front.column_count();
    Pack* const f = scratch;
    Pack* const h = scratch + front.row_count();
    gather(front, rows, f);
    for (int j = 0; j < count; ++j) {
      reflect(factors + plan[j].reflector_offset, plan[j].stair - j, f, j);
    }
    const Pack* r = factors + front.reflector_size;
    for (int j = 0; j < pivots; r += ++j) {
      prefetch(r, has_gradient ? j + 1 : 0);
      h[j] = has_gradient ? (columns[plan[j].slot] - Lanes::dot(r, h, j)) * r[j] : Pack(0.0);
      columns[plan[j].slot] = f[j] - h[j];
      f[j] = h[j];
    }
    for (int j = pivots; j < count && has_gradient; ++j, r += pivots) {
      prefetch(r, pivots);
      columns[plan[j].slot] -= Lanes::dot(r, h, pivots);
    }
    scatter(front, f, rows);
  }

  /// Solves for the pivot columns, once the later fronts have solved for the others.
  void substitute(const Front& front, const Pack* factors, Pack* columns, Pack* w) const {
    const Front::Column* const plan = front.columns.data();
    const int pivots = front.pivots;
    const int count = front.column_count();
    for (int j = 0; j < pivots; ++j) {
      w[j] = columns[plan[j].slot];
    }
    const Pack* r = factors + front.factor_size;
    for (int j = count - 1; j >= pivots; --j) {
      r -= pivots;
      prefetch(r, pivots);
      subtract(columns[plan[j].slot], r, pivots, w);
    }
    for (int j = pivots - 1; j >= 0; --j) {
      r -= j + 1;
      prefetch(r, j + 1);
      columns[plan[j].slot] = w[j] * r[j];
      subtract(columns[plan[j].slot], r, j, w);
    }
  }

  /// The same for the rows too.
  void backward(const Front& front, const Pack* factors, Pack* rows, Pack* columns, Pack* scratch) const {
    const Front::Column* const plan = front.columns.data();
    Pack* const s = scratch;
    substitute(front, factors, columns, scratch + front.row_count());
    gather(front, rows, s);
    for (int j = front.column_count() - 1; j >= 0; --j) {
      reflect(factors + plan[j].reflector_offset, plan[j].stair - j, s, j);
    }
    scatter(front, s, rows);
  }

 private:
  static void gather(const Front& front, const Pack* rows, Pack* out) {
    const int* const slots = front.row_slots.data();
    for (int i = 0, count = front.row_count(); i < count; ++i) {
      out[i] = rows[slots[i]];
    }
  }

  static void scatter(const Front& front, const Pack* in, Pack* rows) {
    const int* const slots = front.row_slots.data();
    for (int i = 0, count = front.row_count(); i < count; ++i) {
      rows[slots[i]] = in[i];
    }
  }

  static void subtract(Pack factor, const Pack* __restrict x, int length, Pack* __restrict y) {
    for (int i = 0; i < length; ++i) {
      y[i] -= factor * x[i];
    }
  }

  void reflect(const Pack* reflector, int length, Pack* vector, int first) const {
    if (length > 1) {
      prefetch(reflector, length);
      Pack* const x = vector + first;
      const Pack sum = reflector[0] * (x[0] + Lanes::dot(reflector + 1, x + 1, length - 1));
      x[0] -= sum;
      subtract(sum, reflector + 1, length - 1, x + 1);
    }
  }
};

}  // namespace lsdae::detail
