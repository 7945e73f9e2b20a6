#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/engineering/draft.hpp"
#include "harness/engineering/input.hpp"
#include "harness/trial.hpp"

namespace lsdae::test {

/// A derivative of an unknown, or of the difference of two.
struct Quantity {
  int unknown = 0;
  int order = 0;
  /// The unknown that is subtracted, or -1.
  int minus = -1;

  bool operator==(const Quantity&) const = default;
};

struct Term {
  Decimal factor;
  Quantity quantity;
  bool divides = false;

  [[nodiscard]] Precise coefficient() const { return divides ? 1 / factor.value : factor.value; }
};

/// A DAE with constant coefficients on [0, end]. Each equation is a sum of terms, which equals zero or, in
/// the `driven` one, the input.
struct Model {
  std::string title{};
  Decimal end = 1;
  std::vector<std::string> names{};
  std::vector<std::vector<Term>> equations{};
  int driven = 0;
  /// By unknown. All other states start at zero.
  std::map<int, Decimal> initial_values{};

  /// Adds an unknown and an empty equation, and returns the position of both.
  int add(const std::string& name) {
    names.push_back(name);
    equations.emplace_back();
    return static_cast<int>(names.size()) - 1;
  }
};

/// The most that a model may ask of the solver.
struct Demands {
  /// The interval over the shortest time constant. After a switch at t, an error of one double in t then
  /// changes the solution by 1e-10.
  double stiffness = 1e6;
  /// The periods for which the modes ring, summed over the switches.
  double periods = 1000;
};

/// The problem with its solution, a sum of modes. None if the model is singular, has a zero or a repeated
/// eigenvalue, asks too much, or would answer the input with an impulse.
std::optional<Trial> make_trial(const Model& model, const Input& input, Random& random,
                                const Demands& demands = {});

/// A ladder of resistors, coils and capacitors on a source, in nodal form. Its time constants lie up to
/// `orders` orders of magnitude below `end`.
Model draw_network(Random& random, const Decimal& end, double orders);
/// A chain of masses, springs, dampers and gears, driven by a force or a given motion. Its frequencies reach
/// `periods` over `end`. `damping` is the largest ratio to critical damping.
Model draw_mechanism(Random& random, const Decimal& end, double periods, double damping);

}  // namespace lsdae::test
