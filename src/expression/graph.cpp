#include "expression/graph.hpp"

#include <fmt/core.h>

#include <bit>
#include <unordered_set>

#include "expression/limits.hpp"

namespace lsdae::detail {
namespace {

// Beyond this, products lose more accuracy than pow.
constexpr int largest_expanded_power = 8;

// Relative to a constant: how far two spellings of it differ, such as 0.3 and 3*0.1, and the same with
// room for a chain of operations that cancel.
constexpr double spelling = 0x1p-100;
constexpr double cancelled = 0x1p-90;

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32U)) * 0x9e3779b97f4a7c15U;
  return bits ^ (bits >> 29U);
}

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.order == b.order && a.left == b.left && a.right == b.right &&
         bits_of(a.value) == bits_of(b.value) &&
         (a.low == b.low || std::abs(a.low - b.low) <= spelling * std::abs(a.value));
}

/// Spellings of one constant nearly always agree in this.
std::uint64_t leading_bits(const Node& node) {
  return bits_of(node.value) + (node.low == 0 ? 0 : mix(std::llround(node.low / node.value / cancelled)));
}

Extended without_noise(Extended value) {
  // Adding zero turns -0 into 0.
  return {value.high + 0.0, std::abs(value.low) > spelling * std::abs(value.high) ? value.low : 0};
}

// What a step switches off need not be finite: step(t - 1)*exp((1 - t)/1e-4) overflows before 1.
Op product_for(Op asked, const Node& a, const Node& b) {
  const bool both_vary = a.op != Op::constant && b.op != Op::constant;
  return both_vary && (asked == Op::gate || a.has_switch || b.has_switch) ? Op::gate : Op::multiply;
}

bool is_linear_in(Op op, const Node& a, const Node& b) {
  const bool is_product = op == Op::multiply || op == Op::gate;
  return (a.is_known() && b.is_known()) || op == Op::add || op == Op::subtract || op == Op::negate ||
         (is_product && (a.is_known() || b.is_known())) || (op == Op::divide && b.is_known());
}

}  // namespace

Extended fold(Op op, Extended left, Extended right) {
  const Extended result = evaluate(op, left, right);
  if (op == Op::dirac && left == 0) {
    return std::numeric_limits<double>::infinity();
  }
  const bool is_wave = (op == Op::sin || op == Op::cos || op == Op::tan) && std::abs(result.high) < cancelled;
  const bool can_cancel = op == Op::add || op == Op::subtract || is_wave;
  const bool is_noise = can_cancel && std::abs(result.high) < cancelled * std::abs(left.high);
  return is_noise ? 0 : without_noise(result);
}

Id Graph::constant(Extended value) {
  const auto [high, low] = without_noise(value);
  return intern({.op = Op::constant, .value = high, .low = low});
}

Id Graph::time() { return intern({.op = Op::time, .has_time = true}); }

Id Graph::unknown(int number) {
  return intern({.op = Op::unknown, .has_unknown = true, .value = static_cast<double>(number)});
}

Id Graph::apply(Op op, Id left, Id right) {
  if (op == Op::at_start || op == Op::at_end) {
    return intern({.op = op, .has_end_value = true, .left = left});
  }
  if (op == Op::multiply || op == Op::gate) {
    op = product_for(op, nodes_[left], nodes_[right]);
  }
  // A constant factor or term comes first, and otherwise the older one, so that a*b is b*a.
  if ((op == Op::add || op == Op::multiply || op == Op::gate) && !value_of(left) &&
      (value_of(right) || right < left)) {
    std::swap(left, right);
  }
  const Node a = nodes_[left];
  const Node b = right == no_id ? Node{} : nodes_[right];
  if (a.op == Op::constant && b.op == Op::constant) {
    return constant(fold(op, a.number(), b.number()));
  }
  if (const Id simpler = simplify(op, left, right); simpler != no_id) {
    return simpler;
  }
  return intern_operation({.op = op, .left = left, .right = right});
}

Id Graph::spline(Op op, const std::shared_ptr<const Spline>& spline, Id left, Id right, int order) {
  if (value_of(left) && value_of(right)) {
    return constant(
        SplineOperation{spline.get(), order}.evaluate(op, nodes_[left].number(), nodes_[right].number()));
  }
  if (op == Op::table && order >= spline->terms) {
    return constant(0);
  }
  const auto [entry, added] = spline_numbers_.emplace(spline.get(), splines_.size());
  if (added) {
    splines_.push_back(spline);
  }
  return intern_operation({.op = op,
                           .order = static_cast<std::uint8_t>(order),
                           .left = left,
                           .right = right,
                           .value = static_cast<double>(entry->second)});
}

Id Graph::like(const Graph& from, Id id, Id left, Id right) {
  const Node node = from[id];
  return is_spline(node.op) ? spline(node.op, from.spline_of(id), left, right, node.order)
                            : apply(node.op, left, right);
}

Id Graph::intern_operation(Node node) {
  const Node a = nodes_[node.left];
  const Node b = node.right == no_id ? Node{} : nodes_[node.right];
  node.has_time = a.has_time || b.has_time;
  node.has_switch = a.has_switch || b.has_switch || is_switch(node.op);
  node.has_unknown = a.has_unknown || b.has_unknown;
  node.has_end_value = a.has_end_value || b.has_end_value;
  node.is_nonlinear =
      !is_variable(node.op) && (a.is_nonlinear || b.is_nonlinear || !is_linear_in(node.op, a, b));
  return intern(node);
}

Id Graph::simplify(Op op, Id left, Id right) {
  switch (op) {
    case Op::negate:
      return nodes_[left].op == Op::negate ? nodes_[left].left : no_id;
    case Op::sqrt:
      // Shows the kink in the root of a square.
      return (nodes_[left].op == Op::multiply || nodes_[left].op == Op::gate) &&
                     nodes_[left].left == nodes_[left].right
                 ? apply(Op::abs, nodes_[left].left)
                 : no_id;
    case Op::add:
    case Op::subtract:
      return simplify_sum(op, left, right);
    case Op::multiply:
    case Op::gate:
    case Op::divide:
      return simplify_product(op, left, right);
    case Op::power:
      return value_of(right) ? simplify_power(left, nodes_[right].number()) : no_id;
    case Op::min:
    case Op::max:
      return left == right ? left : no_id;
    default:
      return no_id;
  }
}

Id Graph::simplify_sum(Op op, Id left, Id right) {
  if (value_of(right) == 0) {
    return left;
  }
  if (value_of(left) == 0) {
    return op == Op::add ? right : negate(right);
  }
  if (op == Op::subtract && left == right) {
    return constant(0);
  }
  if (nodes_[right].op == Op::negate) {
    return apply(op == Op::add ? Op::subtract : Op::add, left, nodes_[right].left);
  }
  return op == Op::add && nodes_[left].op == Op::negate ? subtract(right, nodes_[left].left) : no_id;
}

Id Graph::simplify_product(Op op, Id left, Id right) {
  if (value_of(left) == 0) {
    return left;
  }
  const auto [factor, other] = op == Op::multiply ? std::pair(left, right) : std::pair(right, left);
  if (is(factor, 1)) {
    return other;
  }
  if (is(factor, -1)) {
    return negate(other);
  }
  // Signs move outwards, where sums absorb them.
  if (nodes_[left].op == Op::negate) {
    return negate(apply(op, nodes_[left].left, right));
  }
  if (nodes_[right].op == Op::negate) {
    return negate(apply(op, left, nodes_[right].left));
  }
  if (op == Op::multiply && value_of(left).value_or(0) < 0) {
    return negate(multiply(constant(-nodes_[left].number()), right));
  }
  return no_id;
}

Id Graph::simplify_power(Id base, Extended exponent) {
  if (exponent == 0.5) {
    return apply(Op::sqrt, base);
  }
  if (exponent != std::trunc(exponent.high) || std::abs(exponent.high) > largest_expanded_power) {
    return no_id;
  }
  Id product = constant(1);
  for (auto rest = static_cast<unsigned>(std::abs(exponent.high)); rest != 0; rest /= 2) {
    product = rest % 2 == 1 ? multiply(product, base) : product;
    base = rest > 1 ? multiply(base, base) : base;
  }
  return exponent < 0 ? divide(constant(1), product) : product;
}

void Graph::grow_slots() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(4 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot& entry : old) {
    if (entry.id != no_id) {
      std::size_t slot = entry.hash & mask;
      while (slots_[slot].id != no_id) {
        slot = (slot + 1) & mask;
      }
      slots_[slot] = entry;
    }
  }
}

Id Graph::intern(const Node& node) {
  const auto hash = static_cast<std::uint32_t>(
      mix(mix(mix(leading_bits(node) + static_cast<int>(node.op)) + node.left) + node.right));
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot].id != no_id; slot = (slot + 1) & mask) {
    if (slots_[slot].hash == hash && same(nodes_[slots_[slot].id], node)) {
      return slots_[slot].id;
    }
  }
  if (nodes_.size() == limits::operations) {
    throw LimitExceeded(
        fmt::format("the formulas and their derivatives take more than {} operations, which is the limit",
                    nodes_.size()));
  }
  const auto id = static_cast<Id>(nodes_.size());
  nodes_.push_back(node);
  derivatives_.push_back(no_id);
  slots_[slot] = {id, hash};
  if (2 * nodes_.size() > slots_.size()) {
    grow_slots();
  }
  return id;
}

std::vector<Id> Graph::walk(std::span<const Id> roots, const std::function<Visit(Id)>& visit) const {
  struct Task {
    Id id;
    bool operands_done;
  };
  std::vector<Task> tasks;
  for (std::size_t i = roots.size(); i-- > 0;) {
    tasks.push_back({roots[i], false});
  }
  std::unordered_set<Id> seen;
  std::vector<Id> order;
  while (!tasks.empty()) {
    const auto [id, operands_done] = tasks.back();
    tasks.pop_back();
    if (operands_done) {
      order.push_back(id);
      continue;
    }
    const Visit how = id == no_id ? Visit::skip : visit(id);
    if (how != Visit::skip && seen.insert(id).second) {
      tasks.push_back({id, true});
      tasks.push_back({how == Visit::all ? nodes_[id].right : no_id, false});
      tasks.push_back({how == Visit::leaf ? no_id : nodes_[id].left, false});
    }
  }
  return order;
}

std::vector<Id> Graph::needed_by(std::span<const Id> roots) const {
  return walk(roots, [&](Id id) { return nodes_[id].op == Op::piecewise ? Visit::left : Visit::all; });
}

Extended ValuesAt::operator()(Id formula) {
  const auto visit = [&](Id id) { return known_.contains(id) ? Graph::Visit::skip : Graph::Visit::all; };
  for (const Id id : graph_->walk({&formula, 1}, visit)) {
    const Node node = (*graph_)[id];
    Extended value = node.op == Op::time ? t_ : node.number();
    if (is_spline(node.op)) {
      value = SplineOperation{graph_->spline_of(id).get(), node.order}.evaluate(node.op, known_.at(node.left),
                                                                                known_.at(node.right));
    } else if (operands_of(node.op) > 0) {
      value = node.op == Op::dirac
                  ? 0
                  : fold(node.op, known_.at(node.left), node.right == no_id ? 0 : known_.at(node.right));
    }
    known_.emplace(id, value);
  }
  return known_.at(formula);
}

}  // namespace lsdae::detail
