#include "harness/engineering/input.hpp"

#include <fmt/core.h>

namespace lsdae::test {
namespace {

constexpr int smooth = 100;

Input triangle_wave(const Decimal& height, const Decimal& hertz, const Decimal& end) {
  Input input{fmt::format("{}*2/pi*asin(sin(2*pi*{}*t))", height.text, hertz.text), 0, {}};
  const Precise slope = 4 * height.value * hertz.value;
  input.pieces.push_back({.slope = slope});
  for (int k = 0; (2 * k + 1) / (4 * hertz.rounded) < end.rounded * (1 + 1e-9); ++k) {
    const int sign = k % 2 == 0 ? 1 : -1;
    input.pieces.push_back({(2 * k + 1) / (4 * hertz.value), sign * height.value, -sign * slope});
  }
  return input;
}

}  // namespace

Input constant_input(const Decimal& height) { return {height.text, smooth, {{.offset = height.value}}}; }

Input sine_input(const Decimal& height, const Decimal& hertz) {
  return {fmt::format("{}*sin(2*pi*{}*t)", height.text, hertz.text),
          smooth,
          {{.phasor = {0, -height.value}, .frequency = 2 * pi() * hertz.value}}};
}

Input draw_smooth(Random& random, const Decimal& height, const Decimal& end) {
  return random.one_in(3) ? constant_input(height)
                          : sine_input(height, random.power_of_ten(0, 1.3) / end.rounded);
}

Input draw_step(Random& random, const Decimal& height, const Decimal& end) {
  const Decimal time = end.rounded * random.power_of_ten(-2, -0.1);
  return {fmt::format("{}*step(t - {})", height.text, time.text), -1, {{}, {time.value, height.value}}};
}

Input draw_ramp(Random& random, const Decimal& height, const Decimal& end) {
  const int shape = random.below(4);
  if (shape == 0) {
    return triangle_wave(height, random.between(1, 8) / end.rounded, end);
  }
  const Decimal rise = end.rounded * random.power_of_ten(-4, -0.2);
  const Input::Piece held{rise.value, height.value};
  if (shape == 1) {
    return {fmt::format("{}*min(t/{}, 1)", height.text, rise.text),
            0,
            {{.slope = height.value / rise.value}, held}};
  }
  const Precise half = height.value / 2;
  return {fmt::format("{}*(1 - cos(pi*min(t/{}, 1)))/2", height.text, rise.text),
          1,
          {{.offset = half, .phasor = {-half}, .frequency = pi() / rise.value}, held}};
}

Input draw_pulse(Random& random, const Decimal& height, const Decimal& end) {
  const Decimal on = end.rounded * random.between(0.02, 0.5);
  const Decimal width = end.rounded * random.power_of_ten(-4, -0.4);
  const Precise off = on.value + width.value;
  if (random.one_in(2)) {
    return {fmt::format("{0}*(step(t - {1}) - step(t - {1} - {2}))", height.text, on.text, width.text),
            -1,
            {{}, {on.value, height.value}, {off}}};
  }
  const Decimal edge = width.rounded * random.power_of_ten(-1.5, -0.5);
  const Precise slope = height.value / edge.value;
  return {fmt::format("{0}*max(0, min(1, min(t - {1}, {1} + {2} - t)/{3}))", height.text, on.text, width.text,
                      edge.text),
          0,
          {{},
           {on.value, 0, slope},
           {on.value + edge.value, height.value},
           {off - edge.value, height.value, -slope},
           {off}}};
}

Input draw_square_wave(Random& random, const Decimal& height, const Decimal& end) {
  const Decimal hertz = random.power_of_ten(0.1, 1.4) / end.rounded;
  Input input{fmt::format("{}*sign(sin(2*pi*{}*t))", height.text, hertz.text), -1, {}};
  for (int k = 0; k / (2 * hertz.rounded) < end.rounded * (1 + 1e-9); ++k) {
    input.pieces.push_back({k / (2 * hertz.value), k % 2 == 0 ? height.value : -height.value});
  }
  return input;
}

}  // namespace lsdae::test
