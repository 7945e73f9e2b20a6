#pragma once

#include <map>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "expression/graph.hpp"
#include "expression/limits.hpp"
#include "expression/probe.hpp"
#include "expression/roots.hpp"

namespace lsdae::detail {

/// Two spellings of one time differ by less than this, relative to its size.
inline constexpr double time_spelling = 32 * std::numeric_limits<double>::epsilon();

/// A time at which a switch, such as step or abs, changes its branch.
struct Switch {
  double time = 0;
  /// Rounding blurs it: only from the ends of this range outwards are the branches sure to be right.
  Range blur;
  /// It really lies at `time` plus `offset`, to within `uncertainty`.
  double offset = 0;
  double uncertainty = 0;

  [[nodiscard]] Extended precise_time() const { return Extended(time) + offset; }
};

/// Throws LimitExceeded if a search has found too many switches, or has spent its budget.
void check_search(std::size_t count, const SearchBudget& budget);
/// The same for the knots that the arguments of tables pass.
void check_knots(std::size_t count);

/// Finds the switches of formulas without unknowns. Throws LimitExceeded.
class SwitchFinder {
 public:
  SwitchFinder(Graph& graph, Extended start, Extended end)
      : graph_(graph), start_(start), end_(end), interval_{start.high, end.high} {}

  /// Ascending, and including those on the ends. One that differs from an end or from a `preferred` time
  /// only by rounding takes that time.
  std::vector<Switch> switches_of(std::span<const Id> formulas, std::vector<double> preferred = {});

  enum class Where { inside, start, end };
  /// The switches there at which the formula jumps by more than rounding explains.
  std::vector<Switch> jumps_of(Id formula, Where where = Where::inside);

  /// Its blur, which at an end of the interval goes on beyond that end.
  [[nodiscard]] Range both_sides_of(const Switch& found) const;

 private:
  struct Change {
    Range blur;
    /// How far from it a time may be and still be another spelling of it.
    double slack = 0;
    /// From evaluation in Extended.
    Root root;

    [[nodiscard]] Range reach() const {
      return {std::min(blur.low, root.time.high) - slack, std::max(blur.high, root.time.high) + slack};
    }
  };

  /// Where an argument passes the levels of a table or of floor.
  std::vector<Change> crossings_of(Id argument, const Spline* table);
  /// Those of the branch of a switch, and those of the sign of a formula.
  const std::vector<Change>& changes_at(Id id);
  const std::vector<Change>& changes_of(Id argument);
  [[nodiscard]] Switch merged(std::span<const Change> changes, Range reach,
                              std::span<const double> preferred) const;
  std::vector<Switch> jumps_as_a_whole(Id formula, Where where);
  void check_limits(std::size_t count) const { check_search(count, budget_); }

  Graph& graph_;
  Extended start_;
  Extended end_;
  Range interval_;
  SearchBudget budget_{limits::search_work};
  std::unordered_map<Id, std::vector<Change>> changes_;
  /// Those of floor and of splines, by the spline, if any, and the argument.
  std::map<std::pair<const Spline*, Id>, std::vector<Change>> crossings_;
};

/// The switches that one-sided sampling, a few rounding units away, would not get past.
std::vector<Switch> blurred_among(std::span<const Switch> switches);

/// For a time within a blur: a time outside it, on the same side of the switch.
std::optional<double> clear_of(std::span<const Switch> blurred, Extended t);

}  // namespace lsdae::detail
