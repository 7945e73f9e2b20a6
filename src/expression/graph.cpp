#include "expression/graph.hpp"

#include <fmt/core.h>

#include <bit>
#include <unordered_set>

#include "expression/limits.hpp"

namespace lsdae::detail {
namespace {

// Beyond this, products lose more accuracy than pow.
constexpr int largest_expanded_power = 8;

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32U)) * 0x9e3779b97f4a7c15U;
  return bits ^ (bits >> 29U);
}

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.left == b.left && a.right == b.right && bits_of(a.value) == bits_of(b.value);
}

// What a step switches off need not be finite: step(t - 1)*exp((1 - t)/1e-4) overflows before 1.
Op product_for(Op asked, const Node& a, const Node& b) {
  const bool both_vary = a.has_time && b.has_time && a.is_known() && b.is_known();
  return both_vary && (asked == Op::gate || a.has_switch || b.has_switch) ? Op::gate : Op::multiply;
}

}  // namespace

// Adding zero turns -0 into 0.
Id Graph::constant(double value) { return intern({.op = Op::constant, .value = value + 0.0}); }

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
    return constant(evaluate(op, a.value, b.value));
  }
  if (const Id simpler = simplify(op, left, right); simpler != no_id) {
    return simpler;
  }
  return intern({.op = op,
                 .has_time = a.has_time || b.has_time,
                 .has_switch = a.has_switch || b.has_switch || is_switch(op),
                 .has_unknown = a.has_unknown || b.has_unknown,
                 .has_end_value = a.has_end_value || b.has_end_value,
                 .left = left,
                 .right = right});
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
      return value_of(right) ? simplify_power(left, nodes_[right].value) : no_id;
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
  if (value_of(factor) == 1) {
    return other;
  }
  if (value_of(factor) == -1) {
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
    return negate(multiply(constant(-nodes_[left].value), right));
  }
  return no_id;
}

Id Graph::simplify_power(Id base, double exponent) {
  if (exponent == 0.5) {
    return apply(Op::sqrt, base);
  }
  if (exponent != std::trunc(exponent) || std::abs(exponent) > largest_expanded_power) {
    return no_id;
  }
  Id product = constant(1);
  for (auto rest = static_cast<unsigned>(std::abs(exponent)); rest != 0; rest /= 2) {
    product = rest % 2 == 1 ? multiply(product, base) : product;
    base = rest > 1 ? multiply(base, base) : base;
  }
  return exponent < 0 ? divide(constant(1), product) : product;
}

std::size_t Graph::slot_of(const Node& node) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = mix(mix(mix(bits_of(node.value) + static_cast<int>(node.op)) + node.left) + node.right);
  while (slots_[slot & mask] != no_id && !same(nodes_[slots_[slot & mask]], node)) {
    ++slot;
  }
  return slot & mask;
}

Id Graph::intern(const Node& node) {
  const std::size_t slot = slot_of(node);
  if (slots_[slot] != no_id) {
    return slots_[slot];
  }
  if (nodes_.size() == limits::operations) {
    throw LimitExceeded(
        fmt::format("the formulas and their derivatives take more than {} operations, which is the limit",
                    nodes_.size()));
  }
  const auto id = static_cast<Id>(nodes_.size());
  nodes_.push_back(node);
  derivatives_.push_back(no_id);
  slots_[slot] = id;
  if (2 * nodes_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), no_id);
    for (Id old = 0; old <= id; ++old) {
      slots_[slot_of(nodes_[old])] = old;
    }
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

double ValuesAt::operator()(Id formula) {
  const auto visit = [&](Id id) { return known_.contains(id) ? Graph::Visit::skip : Graph::Visit::all; };
  for (const Id id : graph_->walk({&formula, 1}, visit)) {
    const Node node = (*graph_)[id];
    double value = node.op == Op::time ? t_ : node.value;
    if (operands_of(node.op) > 0) {
      value = evaluate(node.op, known_.at(node.left), node.right == no_id ? 0 : known_.at(node.right));
    }
    known_.emplace(id, value);
  }
  return known_.at(formula);
}

}  // namespace lsdae::detail
