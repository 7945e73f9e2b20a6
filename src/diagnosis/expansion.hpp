#pragma once

#include <span>
#include <vector>

#include "problem/source.hpp"

namespace lsdae::detail {

/// A stretch of time on which the data are smooth.
struct Piece {
  double start = 0;
  double end = 0;

  [[nodiscard]] double length() const { return end - start; }
};

/// An entry's Taylor coefficients in (t - time) / unit, and the size of their errors.
struct EntrySeries {
  int row = 0;
  int column = 0;
  std::span<double> values;
  std::span<double> noise;
};

/// The Taylor series of the entries of a matrix function.
class Expansion {
 public:
  explicit Expansion(int length) : length_(length) {}

  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] int size() const { return static_cast<int>(positions_.size()); }
  EntrySeries operator[](int i);
  /// A new entry of zeros. Earlier views become invalid.
  EntrySeries add(int row, int column);

 private:
  int length_;
  std::vector<MatrixFunction::Position> positions_;
  std::vector<double> numbers_;
};

struct ExpansionRequest {
  Piece piece;
  /// At an end of the piece, the series is that of the limit from within.
  double time = 0;
  double unit = 1;
  int length = 1;
  /// A longer stretch around the piece. Interpolation may use it for entries that prove smooth there.
  Piece surroundings{};

  /// The time at which to evaluate.
  [[nodiscard]] double inner_time() const;
  /// How far that may be from the time meant.
  [[nodiscard]] double time_error() const;
};

/// From the source's own derivatives if it has them, else by interpolation. Where a derivative does not
/// exist, it is not finite or lies within its noise.
Expansion expand(const Coefficient& coefficient, const ExpansionRequest& request);

}  // namespace lsdae::detail
