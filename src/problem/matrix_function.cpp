#include <fmt/core.h>
#include <lsdae/error.hpp>
#include <lsdae/matrix_function.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "problem/source.hpp"
#include "support/scratch.hpp"

namespace lsdae {
namespace {

using detail::Entry;
using detail::Samples;
using detail::Scratch;
using detail::Source;

class ConstantSource final : public Source {
 public:
  /// With no `columns`, any shape of the right size fits.
  ConstantSource(std::vector<double> entries, std::optional<int> columns)
      : entries_(std::move(entries)), columns_(columns) {}

  void sample(int rows, int columns, std::span<const double> times, Samples& out) const override {
    const bool same_columns = columns == 1 || columns_.value_or(columns) == columns;
    if (!entries_.empty() && (std::ssize(entries_) != rows * columns || !same_columns)) {
      throw InvalidInput(fmt::format("a constant with {} entries stands where a {} by {} matrix is needed",
                                     entries_.size(), rows, columns));
    }
    out.times = times.size();
    out.entries.clear();
    out.values.clear();
    for (int i = 0; i < std::ssize(entries_); ++i) {
      if (entries_[i] != 0) {
        out.entries.push_back({i / columns, i % columns, entries_[i]});
      }
    }
  }

  [[nodiscard]] bool is_extended() const override { return true; }

  bool taylor(int rows, int columns, double t, int order, Samples& out) const override {
    sample(rows, columns, {&t, 1}, out);
    out.times = order + 1;
    return true;
  }

 private:
  std::vector<double> entries_;
  std::optional<int> columns_;
};

// On the bits, so that the loop vectorizes. The shift drops the sign of -0.
bool all_zero(std::span<const double> values) {
  std::uint64_t any = 0;
  for (const double value : values) {
    any |= std::bit_cast<std::uint64_t>(value);
  }
  return any << 1U == 0;
}

bool all_zero(std::span<const Extended> values) {
  return std::ranges::all_of(values, [](Extended value) { return value.high == 0; });
}

/// A callback for one time, in double or in Extended.
template <class Real, class View>
class PointwiseSource final : public Source {
 public:
  explicit PointwiseSource(std::function<void(Real, View)> callback) : callback_(std::move(callback)) {}

  void sample(int rows, int columns, std::span<const double> times, Samples& out) const override {
    collect(rows, columns, times, out);
  }

  [[nodiscard]] bool is_extended() const override { return std::is_same_v<Real, Extended>; }

  void sample_extended(int rows, int columns, std::span<const Extended> times, Samples& out) const override {
    if constexpr (std::is_same_v<Real, Extended>) {
      collect(rows, columns, times, out);
    } else {
      Source::sample_extended(rows, columns, times, out);
    }
  }

  [[nodiscard]] bool has_fixed_entries() const override { return false; }

 private:
  template <class Time>
  void collect(int rows, int columns, std::span<const Time> times, Samples& out) const {
    constexpr bool with_lows = std::is_same_v<Time, Extended>;
    const std::size_t count = times.size();
    out.times = count;
    out.entries.clear();
    out.values.clear();
    out.lows.clear();
    Scratch<Real> matrix(rows * columns);
    std::ranges::fill(*matrix, Real());
    const auto take = [&](std::size_t e, std::size_t i) {
      const Extended value = std::exchange(matrix[out.entries[e].row * columns + out.entries[e].column], 0);
      out.values[e * count + i] = value.high;
      if constexpr (with_lows) {
        out.lows[e * count + i] = value.low;
      }
    };
    for (std::size_t i = 0; i < count; ++i) {
      callback_(times[i], View(matrix->data(), rows, columns));
      for (std::size_t e = 0; e < out.entries.size(); ++e) {
        take(e, i);
      }
      if (all_zero(*matrix)) {
        continue;
      }
      for (int place = 0; place < rows * columns; ++place) {
        if (matrix[place] != 0) {
          out.entries.push_back({place / columns, place % columns, std::nullopt});
          out.values.resize(out.values.size() + count);
          out.lows.resize(with_lows ? out.values.size() : 0);
          take(out.entries.size() - 1, i);
        }
      }
    }
  }

  std::function<void(Real, View)> callback_;
};

/// Throws InvalidInput if one comes twice. `owner` is for the message.
std::vector<Entry> entries_at(const std::vector<MatrixFunction::Position>& positions, const char* owner) {
  std::vector<Entry> entries;
  std::vector<std::pair<int, int>> sorted;
  for (const auto& [row, column] : positions) {
    entries.push_back({row, column, std::nullopt});
    sorted.emplace_back(row, column);
  }
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw InvalidInput(fmt::format("{} lists the entry ({}, {}) twice", owner, twice->first, twice->second));
  }
  return entries;
}

void require_inside(const std::vector<Entry>& entries, int rows, int columns, const char* owner) {
  for (const Entry& entry : entries) {
    if (entry.row < 0 || entry.row >= rows || entry.column < 0 || entry.column >= columns) {
      throw InvalidInput(fmt::format("{} lists the entry ({}, {}) of a {} by {} matrix", owner, entry.row,
                                     entry.column, rows, columns));
    }
  }
}

class BatchedSource final : public Source {
 public:
  BatchedSource(const std::vector<MatrixFunction::Position>& positions, MatrixFunction::Batched callback)
      : entries_(entries_at(positions, "a callback")), callback_(std::move(callback)) {}

  void sample(int rows, int columns, std::span<const double> times, Samples& out) const override {
    require_inside(entries_, rows, columns, "a callback");
    out.times = times.size();
    out.entries = entries_;
    out.values.assign(entries_.size() * times.size(), 0);
    callback_(times, out.values);
  }

 private:
  std::vector<Entry> entries_;
  MatrixFunction::Batched callback_;
};

class SparseSource final : public Source {
 public:
  SparseSource(const std::vector<MatrixFunction::Position>& positions, const std::vector<double>& values)
      : entries_(entries_at(positions, "a constant")) {
    if (values.size() != positions.size()) {
      throw InvalidInput(
          fmt::format("a constant has {} values for {} positions", values.size(), positions.size()));
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      entries_[i].constant = values[i];
    }
    std::erase_if(entries_, [](const Entry& entry) { return entry.constant == 0; });
  }

  void sample(int rows, int columns, std::span<const double> times, Samples& out) const override {
    require_inside(entries_, rows, columns, "a constant");
    out.times = times.size();
    out.entries = entries_;
    out.values.clear();
  }

  [[nodiscard]] bool is_extended() const override { return true; }

  bool taylor(int rows, int columns, double t, int order, Samples& out) const override {
    sample(rows, columns, {&t, 1}, out);
    out.times = order + 1;
    return true;
  }

 private:
  std::vector<Entry> entries_;
};

}  // namespace

void Values::refuse(int row, int column) const {
  throw InvalidInput(
      fmt::format("a callback sets the entry ({}, {}) of a {} by {} matrix; entries count from 0", row,
                  column, rows_, columns_));
}

MatrixFunction::MatrixFunction(std::initializer_list<std::initializer_list<double>> rows) {
  std::vector<double> entries;
  for (const auto& row : rows) {
    if (row.size() != rows.begin()->size()) {
      throw InvalidInput("the rows of a constant matrix differ in length");
    }
    entries.insert(entries.end(), row);
  }
  if (!entries.empty()) {
    source_ = std::make_shared<ConstantSource>(std::move(entries), static_cast<int>(rows.begin()->size()));
  }
}

MatrixFunction::MatrixFunction(const std::vector<Position>& positions, Batched callback)
    : source_(std::make_shared<BatchedSource>(positions, std::move(callback))) {}

MatrixFunction MatrixFunction::constant(std::vector<double> entries) {
  return Source::wrap(std::make_shared<ConstantSource>(std::move(entries), std::nullopt));
}

MatrixFunction MatrixFunction::constant(const std::vector<Position>& positions,
                                        const std::vector<double>& values) {
  return Source::wrap(std::make_shared<SparseSource>(positions, values));
}

MatrixFunction MatrixFunction::pointwise(Pointwise callback) {
  return Source::wrap(std::make_shared<PointwiseSource<double, Values>>(std::move(callback)));
}

MatrixFunction MatrixFunction::extended(ExtendedPointwise callback) {
  return Source::wrap(std::make_shared<PointwiseSource<Extended, ExtendedValues>>(std::move(callback)));
}

void MatrixFunction::operator()(double t, Values out) const {
  Samples samples;
  Source::of(*this).sample(out.rows(), out.columns(), {&t, 1}, samples);
  std::fill_n(out.data(), out.rows() * out.columns(), 0.0);
  auto value = samples.values.begin();
  for (const Entry& entry : samples.entries) {
    out(entry.row, entry.column) = entry.constant ? *entry.constant : *value++;
  }
}

namespace detail {

const Source& Source::of(const MatrixFunction& function) {
  static const ConstantSource zero({}, std::nullopt);
  return function.source_ ? *function.source_ : zero;
}

MatrixFunction Source::wrap(std::shared_ptr<const Source> source) {
  MatrixFunction function;
  function.source_ = std::move(source);
  return function;
}

void Source::sample_extended(int rows, int columns, std::span<const Extended> times, Samples& out) const {
  Scratch<double> nearest(times.size());
  std::ranges::transform(times, nearest->begin(), &Extended::high);
  sample(rows, columns, *nearest, out);
  out.lows.clear();
}

namespace {

template <class Real>
void refuse_if_not_finite(const Coefficient& coefficient, std::span<const Real> times,
                          const Samples& samples) {
  const double* next = samples.values.data();
  for (const Entry& entry : samples.entries) {
    const std::span<const double> values =
        entry.constant ? std::span<const double>(&*entry.constant, times.empty() ? 0 : 1)
                       : std::span<const double>(std::exchange(next, next + times.size()), times.size());
    const auto bad = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
    if (bad != values.end()) {
      std::string what = Source::of(coefficient.function).describe(entry.row, entry.column);
      if (what.empty()) {
        what = fmt::format("the entry ({}, {}) of {}(t)", entry.row, entry.column, coefficient.symbol);
      }
      throw InvalidInput(
          fmt::format("{} is not finite at t = {}", what, Extended(times[bad - values.begin()]).high));
    }
  }
}

}  // namespace

void Coefficient::sample(std::span<const double> times, Samples& out) const {
  out.lows.clear();
  Source::of(function).sample(rows, columns, times, out);
  refuse_if_not_finite(*this, times, out);
}

void Coefficient::sample(std::span<const Extended> times, Samples& out) const {
  Source::of(function).sample_extended(rows, columns, times, out);
  refuse_if_not_finite(*this, times, out);
}

bool Coefficient::is_constant(double t) const {
  const Source& source = Source::of(function);
  if (!source.has_fixed_entries()) {
    return false;
  }
  Samples samples;
  source.sample(rows, columns, {&t, 1}, samples);
  return samples.values.empty();
}

}  // namespace detail
}  // namespace lsdae
