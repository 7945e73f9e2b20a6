#include "diagnosis/row.hpp"

#include <climits>

namespace lsdae::detail {
namespace {

/// A constant that cancels to rounding is zero, so that it cannot hide a tiny term added later. Any other
/// doubtful entry stays, with its noise: it may be passing through zero, and to drop a true value would
/// leave an error that no noise accounts for.
bool is_zero(Series series) {
  return !series[0].significant(diagnosis::cancelled) &&
         std::ranges::all_of(series.subspan(1), [](const StochasticReal& x) { return x.value == 0; });
}

}  // namespace

void add_product(std::span<StochasticReal> sum, Series a, Series b, ErrorSampler& sampler) {
  for (std::size_t j = 0; j < sum.size(); ++j) {
    StochasticReal total = sum[j];
    double size = 0;
    for (std::size_t i = 0; i <= j && i < a.size(); ++i) {
      total.add_product(a[i], b[j - i]);
      size += std::abs(a[i].value * b[j - i].value);
    }
    // The last term keeps the new error from being rounded away where the old ones are as large as the value.
    sum[j] = sampler.blur(total, rounding_unit / 2 * (size + std::abs(total.value) + 256 * total.noise()));
  }
}

void negative_quotient(std::span<StochasticReal> quotient, Series a, Series b, ErrorSampler& sampler) {
  const double inverse = 1 / b[0].value;
  StochasticReal factor = -inverse * (-inverse * b[0]);
  factor.value = -inverse;
  for (std::size_t j = 0; j < quotient.size(); ++j) {
    StochasticReal total = a[j];
    double size = std::abs(total.value);
    for (std::size_t i = 0; i < j; ++i) {
      total.add_product(quotient[i], b[j - i]);
      size += std::abs(quotient[i].value * b[j - i].value);
    }
    quotient[j] = {};
    quotient[j].add_product(sampler.blur(total, rounding_unit * size), factor);
  }
}

int Row::first_from(int column) const {
  return static_cast<int>(std::ranges::lower_bound(columns_, column) - columns_.begin());
}

int Row::find(int column) const {
  const int place = first_from(column);
  return place < size() && columns_[place] == column ? place : -1;
}

std::vector<int> Row::significant_columns(int first, int last) const {
  std::vector<int> result;
  for (int place = first_from(first); place < size() && column(place) < last; ++place) {
    if (value(place).significant()) {
      result.push_back(column(place));
    }
  }
  return result;
}

void Row::append(int column, Series series) {
  series = series.first(length_);
  if (!is_zero(series)) {
    columns_.push_back(column);
    terms_.insert(terms_.end(), series.begin(), series.end());
  }
}

void Row::cut(int place) {
  columns_.resize(place);
  terms_.resize(offset(place));
}

void Row::shorten(int length) {
  for (int place = 1; place < size() && length < length_; ++place) {
    std::ranges::copy(series(place).first(length), terms_.begin() + place * length);
  }
  length_ = length;
  cut(size());
}

void Row::cancel(int column, Series factor, const Row& other, ErrorSampler& sampler, Row& scratch) {
  scratch.length_ = length_;
  scratch.columns_.clear();
  scratch.terms_.resize(offset(size() + other.size()));
  for (int mine = 0, theirs = 0; mine < size() || theirs < other.size();) {
    const int my_column = mine < size() ? columns_[mine] : INT_MAX;
    const int their_column = theirs < other.size() ? other.columns_[theirs] : INT_MAX;
    const int next = std::min(my_column, their_column);
    const std::span<StochasticReal> sum = std::span(scratch.terms_).subspan(offset(scratch.size()), length_);
    if (my_column == next) {
      std::ranges::copy(series(mine++), sum.begin());
    } else {
      std::ranges::fill(sum, StochasticReal{});
    }
    if (their_column == next) {
      add_product(sum, factor, other.series(theirs++), sampler);
    }
    if (next != column && (their_column != next || !is_zero(sum))) {
      scratch.columns_.push_back(next);
    }
  }
  columns_ = scratch.columns_;
  terms_.assign(scratch.terms_.begin(), scratch.terms_.begin() + static_cast<std::ptrdiff_t>(offset(size())));
}

}  // namespace lsdae::detail
