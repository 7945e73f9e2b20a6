#pragma once

#include <span>
#include <vector>

#include "diagnosis/stochastic_real.hpp"

namespace lsdae::detail {

/// The first coefficients of a Taylor series.
using Series = std::span<const StochasticReal>;

/// sum += a b, as far as `sum` reaches. `a` may be shorter.
void add_product(std::span<StochasticReal> sum, Series a, Series b, ErrorSampler& sampler);
/// Sets `quotient` to -a / b, as far as it reaches.
void negative_quotient(std::span<StochasticReal> quotient, Series a, Series b, ErrorSampler& sampler);

/// A sparse row whose entries are series of one length.
class Row {
 public:
  explicit Row(int length = 1) : length_(length) {}

  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] int size() const { return static_cast<int>(columns_.size()); }
  [[nodiscard]] int column(int place) const { return columns_[place]; }
  [[nodiscard]] Series series(int place) const { return Series(terms_).subspan(offset(place), length_); }
  [[nodiscard]] const StochasticReal& value(int place) const { return terms_[offset(place)]; }
  /// The place of the first entry at or after `column`.
  [[nodiscard]] int first_from(int column) const;
  /// The place of the entry in `column`, or -1.
  [[nodiscard]] int find(int column) const;

  /// The columns in [first, last) whose values are significant.
  [[nodiscard]] std::vector<int> significant_columns(int first, int last) const;

  /// Columns must ascend. A zero is left out, but entries that are not significant may stay.
  void append(int column, Series series);
  /// Removes the entries from `place` on.
  void cut(int place);
  void shorten(int length);
  /// Adds factor * other, which must cancel the entry in `column`. `scratch` only lends its memory.
  void cancel(int column, Series factor, const Row& other, ErrorSampler& sampler, Row& scratch);

 private:
  [[nodiscard]] std::size_t offset(int place) const { return static_cast<std::size_t>(place) * length_; }

  int length_;
  std::vector<int> columns_;
  std::vector<StochasticReal> terms_;
};

}  // namespace lsdae::detail
