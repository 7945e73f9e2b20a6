#include <tuple>

#include "expression/graph.hpp"

namespace lsdae::detail {
namespace {

/// The derivative of f = op(u), given that of u.
Id chain_rule(Graph& g, Id f, Id du) {
  const Id u = g[f].left;
  const Id one = g.constant(1);
  const auto times = [&](Op op) { return g.multiply(g.apply(op, u), du); };
  const auto arcsine = [&] {
    return g.divide(du, g.apply(Op::sqrt, g.multiply(g.subtract(one, u), g.add(one, u))));
  };
  switch (g[f].op) {
    case Op::negate:
      return g.negate(du);
    case Op::sin:
      return times(Op::cos);
    case Op::cos:
      return g.negate(times(Op::sin));
    case Op::tan:
      return g.multiply(g.add(one, g.multiply(f, f)), du);
    case Op::asin:
      return arcsine();
    case Op::acos:
      return g.negate(arcsine());
    case Op::atan:
      return g.divide(du, g.add(one, g.multiply(u, u)));
    case Op::sinh:
      return times(Op::cosh);
    case Op::cosh:
      return times(Op::sinh);
    case Op::tanh:
      // Not 1/cosh^2, whose own derivative overflows beside a steep front.
      return g.multiply(g.subtract(one, g.multiply(f, f)), du);
    case Op::exp:
      return g.multiply(f, du);
    case Op::log:
      return g.divide(du, u);
    case Op::sqrt:
      return g.divide(g.multiply(g.constant(0.5), du), f);
    case Op::abs:
      return times(Op::sign);
    case Op::asinh:
      return g.divide(du, g.apply(Op::sqrt, g.add(one, g.multiply(u, u))));
    case Op::acosh:
      return g.divide(du, g.apply(Op::sqrt, g.multiply(g.subtract(u, one), g.add(u, one))));
    case Op::atanh:
      return g.divide(du, g.multiply(g.subtract(one, u), g.add(one, u)));
    case Op::erf:
    case Op::erfc: {
      const Id bell = g.apply(Op::exp, g.negate(g.multiply(u, u)));
      return g.multiply(g.multiply(g.constant((g[f].op == Op::erf ? 2 : -2) / sqrt(extended_pi)), bell), du);
    }
    default:
      return g.constant(0);
  }
}

/// The derivative of f = op(u, v), given those of u and v.
Id binary_rule(Graph& g, Id f, Id du, Id dv) {
  const auto [op, u, v] = std::tuple(g[f].op, g[f].left, g[f].right);
  switch (op) {
    case Op::add:
    case Op::subtract:
      return g.apply(op, du, dv);
    case Op::multiply:
    case Op::gate:
      return g.add(g.apply(op, du, v), g.apply(op, u, dv));
    case Op::divide:
      // The gate serves steep fronts like 1/(1 + exp(-t/1e-4)), whose denominator overflows.
      return g.divide(g.subtract(du, g.apply(Op::gate, f, dv)), v);
    case Op::power:
      if (g.is(dv, 0)) {
        return g.multiply(g.multiply(v, g.apply(Op::power, u, g.subtract(v, g.constant(1)))), du);
      }
      return g.multiply(f, g.add(g.multiply(dv, g.apply(Op::log, u)), g.divide(g.multiply(v, du), u)));
    case Op::min:
    case Op::max: {
      const Id takes_u = g.apply(Op::step, op == Op::max ? g.subtract(u, v) : g.subtract(v, u));
      return g.add(g.multiply(takes_u, du), g.multiply(g.subtract(g.constant(1), takes_u), dv));
    }
    case Op::atan2:
      return g.divide(g.subtract(g.multiply(v, du), g.multiply(u, dv)),
                      g.add(g.multiply(u, u), g.multiply(v, v)));
    case Op::table:
      return g.multiply(g.spline(op, g.spline_of(f), u, v, g[f].order + 1), du);
    case Op::patch:
      return g.spline(op, g.spline_of(f), u, dv, g[f].order + 1);
    default:
      return du;
  }
}

}  // namespace

Id Graph::differential(Id id, Id of_left, Id of_right) {
  return operands_of(nodes_[id].op) == 1 ? chain_rule(*this, id, of_left)
                                         : binary_rule(*this, id, of_left, of_right);
}

Id Graph::derivative(Id formula) {
  const auto visit = [&](Id id) { return derivatives_[id] == no_id ? Visit::all : Visit::skip; };
  for (const Id id : walk({&formula, 1}, visit)) {
    const Node node = nodes_[id];
    const Id result = node.left == no_id
                          ? constant(node.op == Op::time ? 1 : 0)
                          : differential(id, derivatives_[node.left],
                                         node.right == no_id ? no_id : derivatives_[node.right]);
    derivatives_[id] = result;
  }
  return derivatives_[formula];
}

}  // namespace lsdae::detail
