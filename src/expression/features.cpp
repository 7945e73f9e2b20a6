#include "expression/features.hpp"

#include <array>
#include <limits>
#include <set>

#include "expression/zeros.hpp"

namespace lsdae::detail {
namespace {

constexpr double widest = 0.01;
constexpr std::size_t search_work = 30'000'000;
// Beyond this size of their argument, exp(-u), tanh and erf are flat to rounding.
constexpr double saturation = 40;

/// How a function responds to its argument u.
enum class Response {
  /// It changes as u does by one, where u is moderate: tanh, erf, atan.
  front,
  /// The same, and at any maximum of u.
  exponential,
  /// It changes as u doubles, where u is least: quotients, roots, logarithms.
  pole,
  /// It changes as u falls by a small fraction, where u is largest: high powers.
  peak,
};

struct Argument {
  Id id = no_id;
  Response response = Response::front;
  /// The change of u that matters, relative to u for poles and peaks.
  double change = 1;

  auto operator<=>(const Argument&) const = default;
};

std::optional<Argument> argument_of(Graph& graph, Id id) {
  const Node node = graph[id];
  switch (node.op) {
    case Op::exp:
      return Argument{node.left, Response::exponential};
    case Op::tanh:
    case Op::erf:
    case Op::erfc:
    case Op::asinh:
    case Op::atan:
    case Op::sinh:
    case Op::cosh:
      return Argument{node.left, Response::front};
    case Op::log:
    case Op::sqrt:
      return Argument{node.left, Response::pole};
    case Op::asin:
    case Op::acos:
    case Op::acosh:
    case Op::atanh:
      return Argument{graph.subtract(graph.constant(1), graph.multiply(node.left, node.left)),
                      Response::pole};
    case Op::atan2:
      return Argument{graph.add(graph.multiply(node.left, node.left), graph.multiply(node.right, node.right)),
                      Response::pole};
    case Op::divide:
      // A root is least where its own argument is, whose slope stays finite.
      return Argument{graph[node.right].op == Op::sqrt ? graph[node.right].left : node.right, Response::pole};
    case Op::power:
      if (const auto exponent = graph.value_of(node.right)) {
        return Argument{node.left, *exponent > 2 ? Response::peak : Response::pole,
                        1 / std::max(std::abs(*exponent), 1.0)};
      }
      return Argument{graph.multiply(node.right, graph.apply(Op::log, node.left)), Response::exponential};
    default:
      return std::nullopt;
  }
}

/// Copies the formulas into a graph that may grow, and lists the arguments there.
std::set<Argument> arguments_in(const Graph& graph, std::span<const Id> formulas, Graph& copy) {
  std::unordered_map<Id, Id> copies{{no_id, no_id}};
  std::set<Argument> arguments;
  for (const Id id : graph.needed_by(formulas)) {
    const Node node = graph[id];
    if (operands_of(node.op) == 0) {
      copies[id] = node.op == Op::time ? copy.time() : copy.constant(node.value);
      continue;
    }
    const Id left = copies.at(node.left);
    copies[id] = node.op == Op::piecewise ? left : copy.like(graph, id, left, copies.at(node.right));
    if (const auto argument = argument_of(copy, copies[id]); argument && copy[argument->id].has_time) {
      arguments.insert(*argument);
    }
  }
  return arguments;
}

class Examination {
 public:
  Examination(Graph& graph, const Argument& argument, Range interval, SearchBudget& budget)
      : graph_(graph),
        argument_(argument),
        interval_(interval),
        budget_(budget),
        slope_(graph.derivative(argument.id)),
        probe_(graph, std::array{argument.id, slope_}, budget) {}

  void add_to(std::vector<NarrowFeature>& features) {
    const std::span<const Range> ranges = probe_.over(interval_);
    const double least_change = argument_.change * (is_relative() ? ranges[0].least_size() : 1);
    if (ranges[1].largest_size() * longest() < least_change) {
      return;
    }
    for (const double end : {interval_.low, interval_.high}) {
      examine(end, saturation, features);
    }
    const double highest =
        argument_.response == Response::exponential ? std::numeric_limits<double>::max() : saturation;
    for (const Id formula : {is_relative() ? no_id : argument_.id, slope_}) {
      if (formula != no_id && graph_[formula].has_time) {
        for (const Range place : sign_changes(graph_, formula, interval_, budget_)) {
          examine(place.low + (place.high - place.low) / 2, highest, features);
        }
      }
    }
  }

 private:
  [[nodiscard]] bool is_relative() const {
    return argument_.response == Response::pole || argument_.response == Response::peak;
  }
  [[nodiscard]] double longest() const { return widest * (interval_.high - interval_.low); }

  [[nodiscard]] bool has_changed(double from, double to) const {
    if (!is_relative()) {
      return std::abs(to - from) >= argument_.change;
    }
    const double growth = std::abs(to / from) - 1;
    return (argument_.response == Response::pole ? growth : -growth) >= argument_.change;
  }

  void examine(double t, double highest, std::vector<NarrowFeature>& features) {
    const double value = probe_.at(t);
    const bool matters = is_relative() ? std::isnormal(value) && probe_.with_rounding(t).excludes_zero()
                                       : value > -saturation && value < highest;
    if (!matters || budget_.is_spent()) {
      return;
    }
    const double width = std::min(width_towards(t, value, -1), width_towards(t, value, 1));
    if (width <= longest()) {
      features.push_back({t, width});
    }
  }

  /// Infinite if the change takes long, or is a jump.
  double width_towards(double t, double value, double direction) {
    constexpr double none = std::numeric_limits<double>::infinity();
    const double shortest =
        std::max({1e-13 * longest(), 16 * std::numeric_limits<double>::epsilon() * std::abs(t),
                  std::numeric_limits<double>::min()});
    const int halvings = longest() > shortest ? std::ilogb(longest() / shortest) : -1;
    for (int i = halvings; i >= 0; --i) {
      const double there = t + direction * std::ldexp(longest(), -i);
      if (there >= interval_.low && there <= interval_.high && has_changed(value, probe_.at(there))) {
        return i == halvings ? none : std::ldexp(longest(), -i);
      }
    }
    return none;
  }

  Graph& graph_;
  Argument argument_;
  Range interval_;
  SearchBudget& budget_;
  Id slope_;
  Probe probe_;
};

}  // namespace

std::vector<NarrowFeature> narrow_features(const Graph& graph, std::span<const Id> formulas, Range interval) {
  std::vector<NarrowFeature> found;
  try {
    Graph copy;
    SearchBudget budget(search_work);
    for (const Argument& argument : arguments_in(graph, formulas, copy)) {
      if (!budget.is_spent()) {
        Examination(copy, argument, interval, budget).add_to(found);
      }
    }
  } catch (const LimitExceeded&) {  // NOLINT(bugprone-empty-catch): features are hints, and some are better
                                    // than none
  }
  std::ranges::sort(found, {},
                    [](const NarrowFeature& feature) { return std::pair(feature.time, feature.width); });
  std::vector<NarrowFeature> distinct;
  for (const NarrowFeature& feature : found) {
    if (distinct.empty() || feature.width != distinct.back().width ||
        feature.time - distinct.back().time > feature.width / 2) {
      distinct.push_back(feature);
    }
  }
  return distinct;
}

}  // namespace lsdae::detail
