#include "plot/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lsdae::detail {
namespace {

/// The least of 1, 2 and 5 times a power of ten that is not below `least`.
double round_step(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - 1e-9)) {
      return factor * power;
    }
  }
  return 10 * power;
}

/// The number with the fewest digits in the range, or a little outside.
double roundest(double low, double high) {
  const double slack = 1e-3 * (high - low);
  for (double unit = std::pow(10.0, std::ceil(std::log10(std::abs(high)))); unit > slack; unit /= 10) {
    const double candidate = std::ceil((low - slack) / unit) * unit;
    if (candidate <= high + slack) {
      return candidate;
    }
  }
  return low;
}

std::string with_true_minus(std::string text) {
  for (std::size_t at = text.find('-'); at != std::string::npos; at = text.find('-')) {
    text.replace(at, 1, "−");
  }
  return text;
}

std::string with_short_exponent(const std::string& text) {
  const std::size_t mark = text.find('e');
  return with_true_minus(mark == std::string::npos
                             ? text
                             : text.substr(0, mark + 1) + std::to_string(std::stoi(text.substr(mark + 1))));
}

/// All labels of an axis have one form.
std::string tick_label(double value, double step, double largest) {
  if (value == 0) {
    return "0";
  }
  const int last_digit = static_cast<int>(std::floor(std::log10(step) + 1e-9));
  if (largest < 1e5 && largest >= 2e-3) {
    return with_true_minus(fmt::format("{:.{}f}", value, std::max(0, -last_digit)));
  }
  std::string text = fmt::format("{:.9e}", value);
  const std::size_t mark = text.find('e');
  const std::size_t end = text.find_last_not_of('0', mark - 1);
  return with_short_exponent(text.substr(0, text[end] == '.' ? end : end + 1) + text.substr(mark));
}

Tick logarithmic_tick(int factor, int power, double decades, int stride) {
  Tick tick{factor * std::pow(10.0, power)};
  if (decades < 2.2 && (factor == 1 || factor == 2 || factor == 5 || decades < 0.6)) {
    tick.label = std::abs(power) < 4 ? pretty(tick.value, 6) : pretty(tick.value, 1);
  } else if (factor == 1 && power % stride == 0) {
    tick.label = "10";
    tick.exponent = with_true_minus(std::to_string(power));
  }
  return tick;
}

}  // namespace

std::string pretty(double value, int digits) {
  return with_short_exponent(fmt::format("{:.{}g}", value, digits));
}

Axis Axis::linear(double low, double high, int ticks) {
  Axis axis{low, high};
  if (high - low < 2e-4 * std::max(std::abs(low), std::abs(high))) {
    axis.offset = roundest(low, high);
  }
  const double from = low - axis.offset;
  const double to = high - axis.offset;
  const double step = round_step((high - low) / ticks);
  const double first = std::ceil(from / step - 1e-6);
  for (int i = 0; i <= ticks && (first + i) * step <= to + 1e-6 * step; ++i) {
    const double value = (first + i) * step;
    axis.ticks.push_back({value + axis.offset, tick_label(value, step, std::max(-from, to))});
  }
  return axis;
}

Axis Axis::linear_around(double low, double high, int ticks) {
  const double size = std::max(std::abs(low), std::abs(high));
  // Rounding noise on a constant must look like the constant.
  const bool is_constant = high - low <= 1e-11 * size || size < 1e-290;
  const double margin = !is_constant ? 0.07 * (high - low) : size < 1e-290 ? 1.07 : 0.107 * size;
  return linear(low - margin, high + margin, ticks);
}

Axis Axis::logarithmic_around(double low, double high, int ticks) {
  const double margin = std::max(0.05 * (std::log10(high) - std::log10(low)), high < 2 * low ? 0.35 : 0.06);
  const double from = std::max(std::log10(low) - margin, -320.0);
  const double to = std::min(std::log10(high) + margin, 308.0);
  Axis axis{std::pow(10.0, from), std::pow(10.0, to), true};
  const int stride = static_cast<int>(std::ceil((to - from) / ticks));
  for (int power = static_cast<int>(std::floor(from)); power <= to; ++power) {
    for (int factor = 1; factor < (to - from < ticks ? 10 : 2); ++factor) {
      const Tick tick = logarithmic_tick(factor, power, to - from, stride);
      if (tick.value >= axis.low && tick.value <= axis.high) {
        axis.ticks.push_back(tick);
      }
    }
  }
  return axis;
}

double Axis::widest_label() const {
  double widest = 0;
  for (const Tick& tick : ticks) {
    widest = std::max(widest, text_width(tick.label + tick.exponent, 10));
  }
  return widest;
}

double Axis::position(double value) const {
  const double fraction = is_logarithmic
                              ? (std::log(value) - std::log(low)) / (std::log(high) - std::log(low))
                              : (value - low) / (high - low);
  return std::isnan(fraction) ? 0 : std::clamp(fraction, 0.0, 1.0);
}

std::string Axis::label(const std::string& quantity) const {
  return offset == 0
             ? quantity
             : fmt::format("{} {} {}", quantity, offset > 0 ? "−" : "+", pretty(std::abs(offset), 15));
}

Point Panel::place(Point value) const {
  return {box.left + box.width * x.position(value.x), box.bottom() - box.height * y.position(value.y)};
}

void Panel::draw(Svg& svg) const {
  const Stroke grid{"#e6e6e6", 0.6};
  for (const Tick& tick : x.ticks) {
    const double at = place({tick.value, y.low}).x;
    svg.line({at, box.bottom()}, {at, box.bottom() + (tick.label.empty() ? 2 : 4)}, {});
    if (!tick.label.empty()) {
      svg.line({at, box.top}, {at, box.bottom()}, grid);
      svg.text({at, box.bottom() + (tick.exponent.empty() ? 15 : 17)}, tick.label, {TextStyle::middle, 10},
               tick.exponent);
    }
  }
  for (const Tick& tick : y.ticks) {
    const double at = place({x.low, tick.value}).y;
    svg.line({box.left - (tick.label.empty() ? 2 : 4), at}, {box.left, at}, {});
    if (!tick.label.empty()) {
      svg.line({box.left, at}, {box.right(), at}, grid);
      svg.text({box.left - 6, at + 3.5}, tick.label, {TextStyle::end, 10}, tick.exponent);
    }
  }
  svg.outline(box, {});
}

void Panel::label_x(Svg& svg, const std::string& quantity) const {
  svg.text({box.left + box.width / 2, box.bottom() + 33}, x.label(quantity), {TextStyle::middle, 12});
}

}  // namespace lsdae::detail
