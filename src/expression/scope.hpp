#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "expression/graph.hpp"
#include "expression/limits.hpp"
#include "expression/probe.hpp"

namespace lsdae::detail {

/// What a name or a formula stands for.
struct Meaning {
  Id id = no_id;
  /// How often its most differentiated part has been differentiated.
  int order = 0;
  /// Whether its text names an unknown, even one that drops out.
  bool names_unknown = false;
};

/// The whole numbers from `first` to `last`.
struct IndexRange {
  int first = 0;
  int last = 0;

  [[nodiscard]] std::size_t size() const {
    return last < first ? 0 : static_cast<std::size_t>(last - first) + 1;
  }
};

struct Array {
  std::vector<IndexRange> ranges;
  /// The last index runs fastest.
  std::vector<Meaning> elements;
};

/// A function of one argument that interpolates given values.
struct Table {
  std::shared_ptr<const Spline> spline;
  /// Whether it goes on beyond its domain, with that as its period.
  bool repeats = false;
  /// How many of its derivatives hold no impulse.
  int derivatives = 0;
};

/// What formulas can refer to.
struct Scope {
  Graph graph;
  /// The name of the independent variable, which the code calls time.
  std::string variable = "t";
  std::unordered_map<std::string, Meaning> names;
  std::unordered_map<std::string, Array> arrays;
  std::unordered_map<std::string, Table> tables;
  /// The counters of the open loops, innermost last.
  std::vector<std::pair<std::string_view, int>> counters;
  /// Values at the ends of the interval, which conditions and the search for kinks need.
  std::optional<std::array<ValuesAt, 2>> ends;
  /// The numbers of the unknowns that are constants.
  IndexRange constants{0, -1};

  /// For conditions: these give the integral of a formula with unknowns over the interval, and its value
  /// at a time inside, as end values. Messages call the result `name`.
  std::function<Id(Id formula, const std::string& name)> integral;
  std::function<Id(Id formula, Extended time, const std::string& name)> value_inside;

  /// The text of each differentiated bracket that holds unknowns.
  std::unordered_map<Id, std::string> brackets;
  /// The text of each switch on unknowns.
  std::unordered_map<Id, std::string> switches;
  /// For each of the user's unknowns, whether an equation or a parameter names it.
  std::vector<bool> used;
  /// What the search for kinks has made of each function.
  std::unordered_map<Id, Id> patched;
  SearchBudget search_budget{limits::search_work};
  /// The steps that loops may still take.
  std::size_t loop_work = limits::loop_work;

  [[nodiscard]] Range interval() const { return {ends->front().time(), ends->back().time()}; }
  [[nodiscard]] bool is_constant(Id id) const {
    return graph[id].op == Op::unknown && graph[id].value >= constants.first &&
           graph[id].value <= constants.last;
  }
  [[nodiscard]] bool defines(const std::string& name) const {
    return names.contains(name) || arrays.contains(name) || tables.contains(name);
  }
};

}  // namespace lsdae::detail
