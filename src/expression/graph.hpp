#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include "expression/operation.hpp"
#include "expression/spline.hpp"

namespace lsdae::detail {

/// A formula: the position of its last node in a Graph. Operands have smaller ids than their users.
using Id = int;
inline constexpr Id no_id = -1;

struct Node {
  Op op = Op::constant;
  /// What it depends on. Taking the value at an end turns time and unknowns into an end value.
  bool has_time = false;
  bool has_switch = false;
  bool has_unknown = false;
  bool has_end_value = false;
  /// Whether it is not linear in its variables: the unknowns, the primes and the end values.
  bool is_nonlinear = false;
  /// For a spline, which of its derivatives is meant.
  std::uint8_t order = 0;
  Id left = no_id;
  Id right = no_id;
  /// That of a constant, or the number of an unknown or a spline.
  double value = 0;
  /// The further digits of a constant.
  double low = 0;

  [[nodiscard]] Extended number() const { return {value, low}; }
  [[nodiscard]] bool is_known() const { return !has_unknown && !has_end_value; }
};

/// Formulas have outgrown a stated limit.
class LimitExceeded : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Formulas that share their equal parts, with constants folded. No member recurses, so that long sums
/// and long chains of parameters are safe. Throws LimitExceeded.
class Graph {
 public:
  Id constant(Extended value);
  Id time();
  Id unknown(int number);
  Id apply(Op op, Id left, Id right = no_id);
  /// `op` is Op::table or Op::patch.
  Id spline(Op op, const std::shared_ptr<const Spline>& spline, Id left, Id right, int order = 0);
  /// The operation of a node of `from`, which may be this graph, on other operands.
  Id like(const Graph& from, Id id, Id left, Id right);

  Id add(Id left, Id right) { return apply(Op::add, left, right); }
  Id subtract(Id left, Id right) { return apply(Op::subtract, left, right); }
  Id multiply(Id left, Id right) { return apply(Op::multiply, left, right); }
  Id divide(Id left, Id right) { return apply(Op::divide, left, right); }
  Id negate(Id operand) { return apply(Op::negate, operand); }

  /// The derivative by t, between the switches, of a formula without unknowns.
  Id derivative(Id formula);
  /// The change of a node for the given changes of its operands, to first order and between the switches.
  Id differential(Id id, Id of_left, Id of_right);

  /// A copy, since adding nodes moves them.
  [[nodiscard]] Node operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::optional<double> value_of(Id id) const {
    return nodes_[id].op == Op::constant ? std::optional(nodes_[id].value) : std::nullopt;
  }
  /// Whether it is this constant, in all its digits.
  [[nodiscard]] bool is(Id id, double value) const { return value_of(id) == value && nodes_[id].low == 0; }

  [[nodiscard]] const std::shared_ptr<const Spline>& spline_of(Id id) const {
    return splines_[static_cast<std::size_t>(nodes_[id].value)];
  }

  enum class Visit { skip, leaf, left, all };
  /// The nodes under `roots`, each once and after its operands. `visit` says whether to list a node, and
  /// which of its operands to go on with.
  [[nodiscard]] std::vector<Id> walk(std::span<const Id> roots, const std::function<Visit(Id)>& visit) const;
  /// The nodes that the values of `roots` need.
  [[nodiscard]] std::vector<Id> needed_by(std::span<const Id> roots) const;

 private:
  /// With the hash at hand, a search seldom has to fetch a node that it does not want.
  struct Slot {
    Id id = no_id;
    std::uint32_t hash = 0;
  };

  Id intern(const Node& node);
  /// Fills in what the node depends on.
  Id intern_operation(Node node);
  void grow_slots();
  Id simplify(Op op, Id left, Id right);
  Id simplify_sum(Op op, Id left, Id right);
  Id simplify_product(Op op, Id left, Id right);
  Id simplify_power(Id base, Extended exponent);

  std::vector<Node> nodes_;
  /// A hash table over the nodes, with linear probing. Its size is a power of two.
  std::vector<Slot> slots_ = std::vector<Slot>(256);
  std::vector<Id> derivatives_;
  std::vector<std::shared_ptr<const Spline>> splines_;
  std::unordered_map<const Spline*, std::size_t> spline_numbers_;
};

/// The operation on constants. What the rounding of Extended leaves of 1 - 10*0.1 or sin(pi) is zero.
Extended fold(Op op, Extended left, Extended right);

/// The values of formulas without unknowns at one time. Each node is evaluated once.
class ValuesAt {
 public:
  ValuesAt(const Graph& graph, Extended t) : graph_(&graph), t_(t) {}
  Extended operator()(Id formula);
  [[nodiscard]] double time() const { return t_.high; }

 private:
  const Graph* graph_;
  Extended t_;
  std::unordered_map<Id, Extended> known_;
};

}  // namespace lsdae::detail
