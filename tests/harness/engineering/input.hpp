#pragma once

#include <string>
#include <vector>

#include "harness/engineering/draft.hpp"
#include "harness/random.hpp"

namespace lsdae::test {

/// What drives a model on [0, end], as a formula and piece by piece.
struct Input {
  /// offset + slope s + Re(phasor exp(i frequency s)), where s = t - start.
  struct Piece {
    Precise start{};
    Precise offset{};
    Precise slope{};
    Complex phasor{};
    Precise frequency{};
  };

  std::string text;
  /// The highest derivative that is continuous inside the interval: -1 if it jumps.
  int continuity;
  std::vector<Piece> pieces;
};

Input constant_input(const Decimal& height);
Input sine_input(const Decimal& height, const Decimal& hertz);

/// A constant, or some periods of a sine.
Input draw_smooth(Random& random, const Decimal& height, const Decimal& end);
Input draw_step(Random& random, const Decimal& height, const Decimal& end);
/// A straight rise or half a cosine, which then holds; or a triangle wave.
Input draw_ramp(Random& random, const Decimal& height, const Decimal& end);
/// A rectangle or a trapezoid.
Input draw_pulse(Random& random, const Decimal& height, const Decimal& end);
Input draw_square_wave(Random& random, const Decimal& height, const Decimal& end);

}  // namespace lsdae::test
