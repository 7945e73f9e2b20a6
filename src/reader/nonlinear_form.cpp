#include "reader/nonlinear_form.hpp"

#include <algorithm>

#include "expression/linear_form.hpp"
#include "expression/substitution.hpp"
#include "reader/limits.hpp"

namespace lsdae::detail {
namespace {

using Visit = Graph::Visit;

std::vector<Id> data_in(const Graph& graph, std::span<const Id> formulas, bool guarded_too) {
  std::vector<Id> data = graph.walk(formulas, [&](Id id) {
    if (graph[id].is_known()) {
      return graph[id].has_time ? Visit::leaf : Visit::skip;
    }
    return guarded_too || graph[id].op != Op::gate ? Visit::all : Visit::skip;
  });
  std::erase_if(data, [&](Id id) { return !graph[id].is_known(); });
  return data;
}

/// The new variables are unknowns of the graph, numbered after the model's: x, then (Dx)', then the locks.
class Builder {
 public:
  Builder(Model& model, int unknowns, int differentiated)
      : graph_(model.scope.graph),
        texts_(model.scope.switches),
        next_number_(static_cast<int>(model.unknowns.size())) {
    for (int i = 0; i < unknowns + differentiated; ++i) {
      const Column column{i % unknowns, i >= unknowns};
      const Id id = graph_.unknown(next_number_++);
      (column.is_derivative ? system_.derivatives : system_.values).push_back(id);
      columns_.emplace(id, column);
    }
  }

  FormulaSystem run(const std::vector<NonlinearRow>& rows,
                    const std::function<std::optional<Column>(Id)>& column_of) {
    const auto variable = [&](Id id) {
      const std::optional<Column> column = column_of(id);
      return column ? (column->is_derivative ? system_.derivatives : system_.values)[column->number]
                    : graph_.constant(0);
    };
    Substitution in_new_variables(graph_,
                                  {[&](Id id) { return graph_[id].is_known() || is_variable(graph_[id].op); },
                                   [&](Id id) { return graph_[id].is_known() ? id : variable(id); },
                                   [&](Id id, Id left, Id right) { return with_lock(id, left, right); }});
    for (const auto& [formula, defines] : rows) {
      // The row that defines an added x' is the only one in which x' is the derivative of x.
      const bool defines_prime = defines && graph_[formula].op == Op::prime;
      const Id body = defines_prime ? system_.derivatives[column_of(graph_[formula].left)->number]
                                    : in_new_variables(formula);
      add_row(defines ? graph_.subtract(body, system_.values[*defines]) : body);
    }
    list_data();
    return std::move(system_);
  }

 private:
  void add_row(Id residual) {
    const int row = static_cast<int>(system_.residuals.size());
    system_.residuals.push_back(residual);
    for (const auto& [variable, derivative] : gradient(graph_, residual)) {
      if (const auto found = columns_.find(variable); found != columns_.end()) {
        (found->second.is_derivative ? system_.by_derivatives : system_.by_values)
            .push_back({row, found->second.number, derivative});
      }
    }
  }

  void list_data() {
    std::vector<Id> all = system_.residuals;
    for (const auto* matrix : {&system_.by_derivatives, &system_.by_values}) {
      std::ranges::transform(*matrix, std::back_inserter(all), &FormulaEntry::formula);
    }
    std::ranges::transform(system_.switches, std::back_inserter(all), &FormulaSystem::StateSwitch::argument);
    system_.data.columns = 1;
    for (const Id id : data_in(graph_, all, true)) {
      system_.data.entries.push_back({system_.data.rows++, 0, id});
    }
  }

  Id is_free(Id lock) { return graph_.subtract(graph_.constant(1), graph_.multiply(lock, lock)); }

  /// The sign of the argument, or the lock of its switch where that is set. An argument and its negative
  /// are one switch.
  Id side_of(Id argument, Id written) {
    const Node node = graph_[argument];
    if (node.is_known()) {
      return graph_.apply(Op::sign, argument);
    }
    if (node.op == Op::negate) {
      return graph_.negate(side_of(node.left, written));
    }
    if (node.op == Op::subtract) {
      if (const auto opposite = sides_.find(graph_.subtract(node.right, node.left));
          opposite != sides_.end()) {
        return graph_.negate(opposite->second);
      }
    }
    const auto [entry, added] = sides_.try_emplace(argument);
    if (added) {
      const Id lock = graph_.unknown(next_number_++);
      const auto text = texts_.find(written);
      system_.switches.push_back({argument, lock, text == texts_.end() ? "a switch" : text->second});
      entry->second = graph_.apply(
          Op::sign, graph_.add(lock, graph_.multiply(is_free(lock), graph_.apply(Op::sign, argument))));
      locks_[entry->second] = lock;
    }
    return entry->second;
  }

  /// Its switch is the sign of sin(pi u), which tells the even values from the odd ones. On one branch it is
  /// the nearest whole number of that kind.
  Id locked_floor(Id argument, Id written) {
    const Id side =
        side_of(graph_.apply(Op::sin, graph_.multiply(graph_.constant(extended_pi), argument)), written);
    const Id half = graph_.constant(0.5);
    const Id odd = graph_.subtract(graph_.constant(1), graph_.apply(Op::step, side));
    const Id pairs =
        graph_.apply(Op::floor, graph_.multiply(half, graph_.add(graph_.subtract(argument, odd), half)));
    const Id locked = graph_.add(graph_.add(pairs, pairs), odd);
    return graph_.add(locked, graph_.multiply(is_free(locks_.at(side)),
                                              graph_.subtract(graph_.apply(Op::floor, argument), locked)));
  }

  /// A point of the table's piece, from one switch for each of its breaks.
  Id locked_piece(const Spline& spline, Id argument, Id written) {
    const auto middle_after = [&](Extended knot) {
      return (knot + spline.knots[spline.piece_at(knot) + 1]) * 0.5;
    };
    Extended last = middle_after(spline.knots.front());
    Id point = graph_.constant(last);
    for (const Extended knot : spline.breaks) {
      const Id is_past =
          graph_.apply(Op::step, side_of(graph_.subtract(argument, graph_.constant(knot)), written));
      const Extended next = middle_after(knot);
      point = graph_.add(point, graph_.multiply(graph_.constant(next - last), is_past));
      last = next;
    }
    return point;
  }

  Id with_lock(Id id, Id left, Id right) {
    const Id one = graph_.constant(1);
    const auto step = [&](Id argument) { return graph_.apply(Op::step, side_of(argument, id)); };
    switch (const Op op = graph_[id].op) {
      case Op::sign:
        return side_of(left, id);
      case Op::step:
        return step(left);
      case Op::abs:
        return graph_.multiply(graph_.subtract(graph_.multiply(graph_.constant(2), step(left)), one), left);
      case Op::min:
      case Op::max: {
        const Id left_is_larger = step(graph_.subtract(left, right));
        return graph_.add(
            graph_.multiply(left_is_larger, op == Op::max ? left : right),
            graph_.multiply(graph_.subtract(one, left_is_larger), op == Op::max ? right : left));
      }
      case Op::floor:
        return graph_[left].is_known() ? graph_.apply(op, left) : locked_floor(left, id);
      case Op::table: {
        const std::shared_ptr<const Spline> spline = graph_.spline_of(id);
        return graph_.like(
            graph_, id, left,
            spline->breaks.size() <= limits::located_knots ? locked_piece(*spline, left, id) : right);
      }
      default:
        return graph_.like(graph_, id, left, right);
    }
  }

  Graph& graph_;
  const std::unordered_map<Id, std::string>& texts_;
  int next_number_;
  FormulaSystem system_;
  std::unordered_map<Id, Column> columns_;
  /// The side of each argument, and the lock of each side.
  std::unordered_map<Id, Id> sides_;
  std::unordered_map<Id, Id> locks_;
};

}  // namespace

FormulaSystem nonlinear_form(Model& model, const std::vector<NonlinearRow>& rows, int differentiated,
                             const std::function<std::optional<Column>(Id)>& column_of) {
  return Builder(model, static_cast<int>(rows.size()), differentiated).run(rows, column_of);
}

std::vector<FormulaEntry> unguarded_data(const Graph& graph, const FormulaSystem& system) {
  std::vector<FormulaEntry> entries;
  const auto add = [&](int row, Id formula) {
    for (const Id id : data_in(graph, {&formula, 1}, false)) {
      entries.push_back({row, 0, id});
    }
  };
  for (int row = 0; row < std::ssize(system.residuals); ++row) {
    add(row, system.residuals[row]);
  }
  for (const auto* matrix : {&system.by_derivatives, &system.by_values}) {
    for (const FormulaEntry& entry : *matrix) {
      if (graph[entry.formula].is_known()) {
        add(entry.row, entry.formula);
      }
    }
  }
  return entries;
}

}  // namespace lsdae::detail
