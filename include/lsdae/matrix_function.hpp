#pragma once

#include <lsdae/api.h>
#include <lsdae/extended.hpp>

#include <concepts>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace lsdae {

namespace detail {
class Source;
}

/// The matrix or vector that a callback fills. It starts as zeros. No member is collective.
class LSDAE_API Values {
 public:
  Values(double* data, int rows, int columns) : data_(data), rows_(rows), columns_(columns) {}

  /// An entry of a matrix. Throws InvalidInput outside it.
  double& operator()(int row, int column) const {
    if (row < 0 || row >= rows_ || column < 0 || column >= columns_) {
      refuse(row, column);
    }
    return data_[row * columns_ + column];
  }
  /// An entry of a vector.
  double& operator[](int row) const { return (*this)(row, 0); }
  /// All entries, row by row.
  [[nodiscard]] double* data() const { return data_; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }

 private:
  friend class ExtendedValues;
  [[noreturn]] void refuse(int row, int column) const;

  double* data_;
  int rows_;
  int columns_;
};

/// The same for a callback in extended precision.
class ExtendedValues {
 public:
  ExtendedValues(Extended* data, int rows, int columns) : data_(data), shape_(nullptr, rows, columns) {}

  Extended& operator()(int row, int column) const {
    if (row < 0 || row >= rows() || column < 0 || column >= columns()) {
      shape_.refuse(row, column);
    }
    return data_[row * columns() + column];
  }
  Extended& operator[](int row) const { return (*this)(row, 0); }
  [[nodiscard]] Extended* data() const { return data_; }
  [[nodiscard]] int rows() const { return shape_.rows(); }
  [[nodiscard]] int columns() const { return shape_.columns(); }

 private:
  Extended* data_;
  Values shape_;
};

/// A matrix or vector that depends on time. Its shape follows from its place in a Problem. Each rank
/// calls it for the times that it needs, in any order, so a callback must not communicate. No member is
/// collective.
class LSDAE_API MatrixFunction {
 public:
  struct Position {
    int row = 0;
    int column = 0;
  };
  using Pointwise = std::function<void(double t, Values out)>;
  using ExtendedPointwise = std::function<void(Extended t, ExtendedValues out)>;
  /// Sets values[p * times.size() + i] to the entry at position p and time i.
  using Batched = std::function<void(std::span<const double> times, std::span<double> values)>;

  /// Zero at all times.
  MatrixFunction() = default;
  /// From a callback for one time.
  template <std::invocable<double, Values> Callback>
  MatrixFunction(Callback callback) : MatrixFunction(pointwise(std::move(callback))) {}
  /// A constant matrix, row by row.
  MatrixFunction(std::initializer_list<std::initializer_list<double>> rows);
  /// From a callback for many times and only the listed entries: the fastest form for large systems.
  MatrixFunction(const std::vector<Position>& positions, Batched callback);
  /// A constant matrix or vector, from its entries row by row.
  static MatrixFunction constant(std::vector<double> entries);
  /// A constant sparse matrix or vector, with one value for each position.
  static MatrixFunction constant(const std::vector<Position>& positions, const std::vector<double>& values);
  /// From a callback for one time that is right to about 30 digits, which extended precision needs.
  static MatrixFunction extended(ExtendedPointwise callback);

  /// Whether it was given at all.
  explicit operator bool() const { return source_ != nullptr; }
  /// Fills `out`, which gives the shape, with the value at time t.
  void operator()(double t, Values out) const;

 private:
  friend class detail::Source;
  static MatrixFunction pointwise(Pointwise callback);

  std::shared_ptr<const detail::Source> source_;
};

}  // namespace lsdae
