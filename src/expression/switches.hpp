#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "expression/graph.hpp"
#include "expression/limits.hpp"
#include "expression/probe.hpp"

namespace lsdae::detail {

/// A time at which a step, sign, abs, min or max changes its branch.
struct Switch {
  double time = 0;
  /// Rounding blurs it: only from the ends of this range outwards are the branches sure to be right.
  Range blur;
};

/// Finds the switches of formulas without unknowns. Throws LimitExceeded.
class SwitchFinder {
 public:
  SwitchFinder(Graph& graph, Range interval) : graph_(graph), interval_(interval) {}

  /// Ascending, and including those on the ends. One that differs from an end or from a `preferred` time
  /// only by rounding takes that time.
  std::vector<Switch> switches_of(std::span<const Id> formulas, std::vector<double> preferred = {});

  /// The first time inside the interval at which the formula jumps by more than rounding explains.
  std::optional<double> first_jump(Id formula);

 private:
  struct Change {
    Range blur;
    /// The best guess within the blur.
    double time = 0;
    /// How far from it a time may be and still be another spelling of it.
    double slack = 0;
  };

  const std::vector<Change>& changes_of(Id argument);
  std::optional<double> first_jump_as_a_whole(Id formula);
  void check_limits(std::size_t count) const;

  Graph& graph_;
  Range interval_;
  SearchBudget budget_{limits::search_work};
  std::unordered_map<Id, std::vector<Change>> changes_;
};

/// The switches that one-sided sampling, a few rounding units away, would not get past.
std::vector<Switch> blurred_among(std::span<const Switch> switches);

/// Moves a time that lies within a blur out of it, on its own side of the switch.
double clear_of(std::span<const Switch> blurred, double t);

}  // namespace lsdae::detail
