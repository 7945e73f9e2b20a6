#pragma once

#include <string>
#include <vector>

#include "plot/svg.hpp"

namespace lsdae::detail {

struct Tick {
  double value = 0;
  /// A minor tick has none.
  std::string label{};
  std::string exponent{};
};

/// A range of values, with round numbers marked on it.
struct Axis {
  /// Exactly from `low` to `high`, with at most about `ticks` ticks.
  static Axis linear(double low, double high, int ticks);
  /// With a margin around the values, which may all be equal.
  static Axis linear_around(double low, double high, int ticks);
  static Axis logarithmic_around(double low, double high, int ticks);

  /// In pixels.
  [[nodiscard]] double widest_label() const;
  /// From 0 at the low end to 1 at the high one, and cut off there.
  [[nodiscard]] double position(double value) const;
  /// What the ticks show: the quantity less the offset.
  [[nodiscard]] std::string label(const std::string& quantity) const;

  double low = 0;
  double high = 1;
  bool is_logarithmic = false;
  std::vector<Tick> ticks{};
  /// What the labels have had subtracted, where a narrow range lies far from zero.
  double offset = 0;
};

/// A pair of axes at its place in the picture.
struct Panel {
  [[nodiscard]] Point place(Point value) const;
  /// The grid, the frame, the ticks and their labels.
  void draw(Svg& svg) const;
  void label_x(Svg& svg, const std::string& quantity) const;

  Box box;
  Axis x;
  Axis y;
};

/// With so many significant digits at most, a true minus sign and a short exponent: 2.5e−7.
std::string pretty(double value, int digits);

}  // namespace lsdae::detail
