#pragma once

#include <lsdae/extended.hpp>
#include <lsdae/matrix_function.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace lsdae::detail {

/// An entry of a matrix function that is not identically zero.
struct Entry {
  int row = 0;
  int column = 0;
  /// Its value, if it is known not to depend on time.
  std::optional<double> constant;
  /// The further digits of that constant.
  double low = 0;
};

/// A matrix function at several times. All other entries are zero at those times.
struct Samples {
  std::size_t times = 0;
  /// Each position at most once, in any order.
  std::vector<Entry> entries;
  /// For the entries that are not constant, in their order: `times` values each.
  std::vector<double> values;
  /// Their further digits, after sampling an extended source at extended times. Otherwise empty.
  std::vector<double> lows;

  [[nodiscard]] Extended extended(std::size_t i) const { return {values[i], lows.empty() ? 0 : lows[i]}; }
};

/// A place where data change over a short time, so that sampling could miss it.
struct Feature {
  double time = 0;
  double width = 0;
};

/// What stands behind a MatrixFunction: a callback, constants or compiled formulas.
class Source {
 public:
  virtual ~Source() = default;

  /// Replaces `out`, whose memory is reused. Throws InvalidInput if the source does not fit the shape.
  virtual void sample(int rows, int columns, std::span<const double> times, Samples& out) const = 0;

  /// Whether `sample_extended` gives all the digits of an Extended.
  [[nodiscard]] virtual bool is_extended() const { return false; }
  /// By default, `sample` at the nearest doubles.
  virtual void sample_extended(int rows, int columns, std::span<const Extended> times, Samples& out) const;

  /// Whether `sample` lists the same entries whatever the times. A pointwise callback shows only what
  /// is not zero at the times asked for.
  [[nodiscard]] virtual bool has_fixed_entries() const { return true; }

  /// The exact Taylor coefficients f^(j)(t) / j! for j = 0..order, laid out as `order + 1` times. A
  /// constant entry has only its value. False if the source has no derivatives. At a jump or kink they
  /// are those of one side, so callers step off breakpoints.
  virtual bool taylor(int /*rows*/, int /*columns*/, double /*t*/, int /*order*/, Samples& /*out*/) const {
    return false;
  }

  /// The narrow pulses and fronts in [start, end] that the source knows of.
  [[nodiscard]] virtual std::vector<Feature> features(double /*start*/, double /*end*/) const { return {}; }

  /// How a message names an entry, such as the formula and its line. Empty if only its position is known.
  [[nodiscard]] virtual std::string describe(int /*row*/, int /*column*/) const { return {}; }

  /// The source of `function`. That of an absent function has no entries.
  static const Source& of(const MatrixFunction& function);
  static MatrixFunction wrap(std::shared_ptr<const Source> source);
};

/// One of a problem's functions, with its shape and its name for messages.
struct Coefficient {
  const MatrixFunction& function;
  int rows;
  int columns;
  const char* symbol;

  /// Throws InvalidInput, naming the entry and the time, if a value is not finite.
  void sample(std::span<const double> times, Samples& out) const;
  void sample(std::span<const Extended> times, Samples& out) const;
  /// Whether it is known not to depend on time. It is sampled at t to find out.
  [[nodiscard]] bool is_constant(double t) const;
};

}  // namespace lsdae::detail
