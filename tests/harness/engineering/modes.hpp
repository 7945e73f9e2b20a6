#pragma once

#include <optional>
#include <vector>

#include "harness/engineering/model.hpp"

namespace lsdae::test {

using Vector = std::vector<Complex>;

/// The function amplitudes * exp(rate t).
struct Mode {
  Complex rate;
  Vector amplitudes;

  /// At t = 0.
  [[nodiscard]] Complex value(const Quantity& quantity) const;
};

/// The structure of P(d/dt) x = f u, where P is a matrix polynomial.
struct Spectrum {
  /// The solutions of P(d/dt) x = 0.
  std::vector<Mode> modes{};
  /// The states: what stands under a prime, and so is continuous. `free` has one for each mode, and those
  /// fix the `dependent` ones.
  std::vector<Quantity> free{};
  std::vector<Quantity> dependent{};
  int index = 0;
  /// The highest derivative of u that a state holds, or -1.
  int continuity = -1;
};

/// None if P is singular, or an eigenvalue is zero or repeated.
std::optional<Spectrum> spectrum_of(const Model& model);

/// The solution between two switches: offset + slope s + the real parts of the modes at s = t - start.
struct Stretch {
  Precise start;
  Vector offset;
  Vector slope;
  std::vector<Mode> modes;

  [[nodiscard]] std::vector<Precise> values(const std::vector<Quantity>& quantities, const Precise& t) const;
};

/// The solution on one piece of the input, whose free states start from `initial`.
Stretch respond(const Model& model, const Spectrum& spectrum, const Input::Piece& piece,
                const std::vector<Precise>& initial);

}  // namespace lsdae::test
