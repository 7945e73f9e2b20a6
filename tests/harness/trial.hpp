#pragma once

#include <lsdae/problem.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "harness/precise.hpp"

namespace lsdae::test {

/// A true solution, computed without any code of the solver, and good to far more than a double.
struct Reference {
  double start = 0;
  double end = 1;
  /// The shown unknowns at a time.
  std::function<std::vector<Precise>(const Precise& t)> values{};
  /// Where the data jump or kink. A layer may follow each.
  std::vector<double> switches{};
  /// The middles of smooth layers inside the interval.
  std::vector<double> layers{};
};

/// A well-posed problem with its solution.
struct Trial {
  std::string family{};
  /// As a problem file. The reference takes its decimal numbers as exact.
  std::string text{};
  /// If present, this is to be solved in place of the text.
  std::optional<Problem> callbacks{};
  Reference reference{};
  /// False if a layer spans so few doubles of t that ordinary tolerances may be out of reach.
  bool sensible_in_double = true;
};

/// The problem of `generate`, whose family is its index. Every other run of six seeds has callbacks.
Trial canonical_trial(std::uint64_t seed);

/// Networks, mechanisms, layers and growing modes, in SI units. Consecutive seeds go through the families.
Trial engineering_trial(std::uint64_t seed);

/// Nonlinear canonical forms of index 0 to 4, and mechanisms, reactions and oscillators with closed forms.
Trial nonlinear_trial(std::uint64_t seed);

}  // namespace lsdae::test
