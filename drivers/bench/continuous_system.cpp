#include "continuous_system.hpp"

#include <petscdt.h>

#include <algorithm>
#include <cmath>

namespace bench {

/// The callbacks' results at the nodes of a run of intervals.
struct ContinuousSystem::Samples {
  std::int64_t first = 0;
  std::vector<double> times;
  std::vector<double> derivative_matrix;
  std::vector<double> value_matrix;
  std::vector<double> forcing;
};

struct ContinuousSystem::Cursor {
  SuiteSparse_long* starts;
  SuiteSparse_long* rows;
  double* values;
  SuiteSparse_long count = 0;

  void end_column() { *++starts = count; }
};

ContinuousSystem::ContinuousSystem(const Example& example, const Case& mesh, std::vector<int> order)
    : example_(example),
      problem_(example.problem),
      degree_(mesh.degree),
      node_count_(mesh.degree + 1),
      intervals_(mesh.intervals),
      step_((problem_.end - problem_.start) / static_cast<double>(intervals_)),
      order_(std::move(order)),
      uses_(problem_.unknowns),
      nodes_(node_count_),
      weights_(node_count_),
      bubbles_(degree_ - 1),
      polynomials_(degree_) {
  find_uses();
  tabulate_shapes();
}

void ContinuousSystem::find_uses() {
  const auto add = [&](const Entries& entries, int Use::* place) {
    for (int p = 0; const auto& [row, column] : entries.positions) {
      std::vector<Use>& uses = uses_[column];
      auto use = std::ranges::lower_bound(uses, row, {}, &Use::equation);
      if (use == uses.end() || use->equation != row) {
        use = uses.insert(use, {row});
      }
      (*use).*place = p++;
    }
  };
  add(example_.derivative_matrix, &Use::derivative);
  add(example_.value_matrix, &Use::value);
}

void ContinuousSystem::tabulate_shapes() {
  PetscCallAbort(PETSC_COMM_SELF, PetscDTGaussQuadrature(node_count_, 0, 1, nodes_.data(), weights_.data()));
  for (int i = 0; i < node_count_; ++i) {
    weights_[i] = std::sqrt(step_ * weights_[i]);
    const auto append = [&](Shape& shape, double value, double derivative) {
      shape.values.push_back(weights_[i] * value);
      shape.derivatives.push_back(weights_[i] * derivative);
    };
    append(falling_, 1 - nodes_[i], -1 / step_);
    append(rising_, nodes_[i], 1 / step_);
    double previous = 0;
    double legendre = 1;
    for (int j = 0; j < degree_; ++j) {
      const double next = ((2 * j + 1) * (2 * nodes_[i] - 1) * legendre - j * previous) / (j + 1);
      append(polynomials_[j], legendre, 0);
      if (j > 0) {
        append(bubbles_[j - 1], step_ * (next - previous) / (4 * j + 2), legendre);
      }
      previous = std::exchange(legendre, next);
    }
  }
}

const std::vector<ContinuousSystem::Shape>& ContinuousSystem::interior_shapes(int unknown) const {
  return unknown < problem_.differentiated ? bubbles_ : polynomials_;
}

std::int64_t ContinuousSystem::first_row(std::int64_t interval) const {
  return std::ssize(problem_.conditions) + interval * problem_.unknowns * node_count_;
}

std::size_t ContinuousSystem::rows() const { return first_row(intervals_); }

std::size_t ContinuousSystem::columns() const {
  return intervals_ * problem_.unknowns * degree_ + problem_.differentiated;
}

std::size_t ContinuousSystem::entries() const {
  std::size_t blocks = 0;
  for (int u = 0; u < problem_.unknowns; ++u) {
    blocks += uses_[u].size() * (u < problem_.differentiated ? degree_ + 1 : degree_);
  }
  return blocks * node_count_ * intervals_ + problem_.conditions.size();
}

void ContinuousSystem::sample(std::int64_t first, std::int64_t last, Samples& samples) const {
  samples.first = first;
  samples.times.clear();
  for (std::int64_t j = first; j < last; ++j) {
    for (const double node : nodes_) {
      samples.times.push_back(problem_.start + (static_cast<double>(j) + node) * step_);
    }
  }
  const auto evaluate = [&](const Entries& entries, std::vector<double>& values) {
    values.resize(entries.positions.size() * samples.times.size());
    entries.evaluate(samples.times, values);
  };
  evaluate(example_.derivative_matrix, samples.derivative_matrix);
  evaluate(example_.value_matrix, samples.value_matrix);
  evaluate(example_.forcing, samples.forcing);
}

void ContinuousSystem::write_block(int unknown, const Shape& shape, std::int64_t interval,
                                   const Samples& samples, Cursor& cursor) const {
  const int count = node_count_;
  const std::size_t stride = samples.times.size();
  const double* const a = samples.derivative_matrix.data() + (interval - samples.first) * count;
  const double* const b = samples.value_matrix.data() + (interval - samples.first) * count;
  const double* const derivatives = shape.derivatives.data();
  const double* const values = shape.values.data();
  const std::int64_t first = first_row(interval);
  for (const auto [equation, derivative, value] : uses_[unknown]) {
    SuiteSparse_long* const rows = cursor.rows + cursor.count;
    double* const out = cursor.values + cursor.count;
    for (int i = 0; i < count; ++i) {
      rows[i] = first + equation * count + i;
      out[i] = (derivative < 0 ? 0 : a[derivative * stride + i] * derivatives[i]) +
               (value < 0 ? 0 : b[value * stride + i] * values[i]);
    }
    cursor.count += count;
  }
}

void ContinuousSystem::write_hats(std::int64_t point, const Samples& samples, Cursor& cursor) const {
  for (const int u : order_) {
    if (u >= problem_.differentiated) {
      continue;
    }
    if (point > 0) {
      write_block(u, rising_, point - 1, samples, cursor);
    }
    for (std::int64_t row = 0; point == 0 && row < first_row(0); ++row) {
      if (const double factor = problem_.conditions[row].at_start[u]; factor != 0) {
        cursor.rows[cursor.count] = row;
        cursor.values[cursor.count++] = factor;
      }
    }
    if (point < intervals_) {
      write_block(u, falling_, point, samples, cursor);
    }
    cursor.end_column();
  }
}

void ContinuousSystem::write_rhs(std::int64_t interval, const Samples& samples, double* rhs) const {
  double* const block = rhs + first_row(interval);
  std::fill(block, rhs + first_row(interval + 1), 0.0);
  const double* values = samples.forcing.data() + (interval - samples.first) * node_count_;
  for (const auto& position : example_.forcing.positions) {
    std::transform(weights_.begin(), weights_.end(), values, block + position.row * node_count_,
                   std::multiplies());
    values += samples.times.size();
  }
}

void ContinuousSystem::assemble(cholmod_sparse& matrix, double* rhs) const {
  // Few enough for the samples to stay in the cache.
  constexpr std::int64_t run = 32;
  Cursor cursor{static_cast<SuiteSparse_long*>(matrix.p), static_cast<SuiteSparse_long*>(matrix.i),
                static_cast<double*>(matrix.x)};
  *cursor.starts = 0;
  std::ranges::transform(problem_.conditions, rhs, &lsdae::Condition::value);
  Samples samples;
  for (std::int64_t j = 0; j < intervals_; ++j) {
    if (j % run == 0) {
      // The first hats reach back into the interval before.
      sample(std::max<std::int64_t>(j - 1, 0), std::min(j + run, intervals_), samples);
    }
    for (const int u : order_) {
      for (const Shape& shape : interior_shapes(u)) {
        write_block(u, shape, j, samples, cursor);
        cursor.end_column();
      }
    }
    write_hats(j, samples, cursor);
    write_rhs(j, samples, rhs);
  }
  write_hats(intervals_, samples, cursor);
}

std::vector<double> ContinuousSystem::legendre_coefficients(const double* solution) const {
  const int k = problem_.differentiated;
  const int columns = problem_.unknowns * degree_;
  std::vector<double> coefficients(intervals_ * (columns + k));
  for (std::int64_t j = 0; j < intervals_; ++j) {
    const double* interior = solution + j * columns;
    const double* left = interior + columns - k;
    const double* right = left + (j + 1 < intervals_ ? columns : k);
    for (const int u : order_) {
      double* out = coefficients.data() + j * (columns + k) + u * degree_ + std::min(u, k);
      if (u < k) {
        *out++ = *left / step_;
        *out++ = (*right++ - *left++) / step_;
      }
      std::copy_n(interior, interior_shapes(u).size(), out);
      interior += interior_shapes(u).size();
    }
  }
  return coefficients;
}

}  // namespace bench
