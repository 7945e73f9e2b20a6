#include "reader/first_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <unordered_set>

#include "expression/hints.hpp"
#include "expression/linear_form.hpp"
#include "expression/substitution.hpp"
#include "reader/nonlinear_form.hpp"
#include "support/limits.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

std::string text_of(const Written& condition) {
  return condition.purpose.empty() ? condition.text(false) : condition.purpose;
}

class Reduction {
 public:
  explicit Reduction(Model& model) : model_(model), graph_(model.scope.graph) {}

  FirstOrder run() {
    for (int i = 0; i < std::ssize(model_.unknowns); ++i) {
      unknowns_.push_back(graph_.unknown(i));
      known_[unknowns_.back()].name = model_.unknowns[i];
    }
    for (const Written& equation : model_.equations) {
      add_row(equation.id, equation, no_id);
    }
    follow_primes();
    std::vector<Id> conditions;
    conditions.reserve(model_.conditions.size());
    for (const Written& condition : model_.conditions) {
      conditions.push_back(in_end_values(condition));
    }
    follow_primes();
    number_unknowns();
    std::ranges::transform(rows_, std::back_inserter(form_.origins), &Row::origin);
    if (std::ranges::any_of(rows_, [&](const Row& row) { return graph_[row.formula].is_nonlinear; })) {
      emit_nonlinear_rows();
    } else {
      for (int row = 0; row < std::ssize(rows_); ++row) {
        emit_row(row);
      }
    }
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      const Written& origin = model_.conditions[i];
      graph_[conditions[i]].is_nonlinear ? emit_nonlinear_condition(conditions[i], origin)
                                         : emit_condition(conditions[i], origin);
    }
    return std::move(form_);
  }

 private:
  struct Unknown {
    std::string name;
    bool differentiated = false;
    int column = 0;
  };
  struct Row {
    Id formula = no_id;
    /// If it is not linear, only the variables of the terms are set.
    LinearForm form;
    Written origin;
    Id defines = no_id;
  };

  void add_row(Id formula, const Written& origin, Id defines) {
    LinearForm form;
    if (graph_[formula].is_nonlinear) {
      for (const Id variable : variables_in(graph_, formula)) {
        form.terms.push_back({variable, no_id});
      }
    } else {
      form = linear_form(graph_, formula);
    }
    rows_.push_back({formula, std::move(form), origin, defines});
  }

  Unknown& require(Id id, const Written& origin) {
    const auto [entry, added] = known_.try_emplace(id);
    if (added) {
      if (known_.size() > limits::sparse_unknowns) {
        model_.document.refuse(*origin.item,
                               fmt::format("with those added for derivatives and brackets, there are more "
                                           "than {} unknowns, which is the limit",
                                           limits::sparse_unknowns));
      }
      // Long brackets are cut short, and so may look alike.
      entry->second.name = model_.name_of(id);
      if (!added_names_.insert(entry->second.name).second) {
        entry->second.name += fmt::format(" #{}", known_.size());
      }
      unknowns_.push_back(id);
      add_row(id, origin, id);
    }
    return entry->second;
  }

  /// Goes through the new rows, and through those that they add in turn.
  void follow_primes() {
    for (; followed_ < rows_.size(); ++followed_) {
      const Row row = rows_[followed_];
      for (const auto& [variable, coefficient] : row.form.terms) {
        if (graph_[variable].op == Op::prime) {
          require(graph_[variable].left, row.origin).differentiated = true;
        }
      }
    }
  }

  [[noreturn]] void refuse_condition(const Item& item, int end) const {
    model_.document.refuse(item, fmt::format("this condition is not finite at {} = {}", model_.scope.variable,
                                             (*model_.scope.ends)[end].time()));
  }

  /// The value of a formula at an end, in terms of those of the unknowns. A condition can only hold values,
  /// so a derivative in it becomes an unknown.
  Id at_end(Op op, Id formula, const Written& condition) {
    const int end = op == Op::at_start ? 0 : 1;
    const auto leaf = [&](Id id) {
      if (!graph_[id].is_known()) {
        require(id, condition);
        return graph_.apply(op, id);
      }
      const Extended value = (*model_.scope.ends)[end](id);
      if (!std::isfinite(value.high)) {
        refuse_condition(*condition.item, end);
      }
      return graph_.constant(value);
    };
    if (known_.contains(formula)) {
      return leaf(formula);
    }
    if (graph_[formula].is_nonlinear) {
      return Substitution(graph_, {[&](Id id) { return graph_[id].is_known() || is_variable(graph_[id].op); },
                                   leaf})(formula);
    }
    const LinearForm form = linear_form(graph_, formula);
    Id sum = leaf(form.rest);
    for (const auto& [variable, coefficient] : form.terms) {
      sum = graph_.add(sum, graph_.multiply(leaf(coefficient), leaf(variable)));
    }
    return sum;
  }

  /// An unknown constant is taken at the end that the rest of the condition uses.
  Id in_end_values(const Written& condition) {
    const bool uses_end = std::ranges::any_of(variables_in(graph_, condition.id),
                                              [&](Id id) { return graph_[id].op == Op::at_end; });
    const auto leaf = [&](Id id) {
      const Node node = graph_[id];
      if (node.has_end_value) {
        return at_end(node.op, node.left, condition);
      }
      return node.is_known() ? id : at_end(uses_end ? Op::at_end : Op::at_start, id, condition);
    };
    return Substitution(graph_, {[&](Id id) { return graph_[id].is_known() || is_variable(graph_[id].op); },
                                 leaf})(condition.id);
  }

  /// Of the value of an unknown at an end. Those at the end follow those at the start.
  [[nodiscard]] int position_of(Id end_value) const {
    return known_.at(graph_[end_value].left).column +
           (graph_[end_value].op == Op::at_start ? 0 : static_cast<int>(unknowns_.size()));
  }

  /// Beside x'', x' is the added unknown: a value is more accurate than a derivative.
  [[nodiscard]] std::optional<Column> column_of(Id variable, Id defined = no_id) const {
    const auto found = known_.find(variable);
    if (graph_[variable].op == Op::unknown ||
        (found != known_.end() && found->second.differentiated && variable != defined)) {
      return Column{found->second.column, false};
    }
    const auto operand = known_.find(graph_[variable].left);
    return operand != known_.end() && operand->second.differentiated
               ? std::optional(Column{operand->second.column, true})
               : std::nullopt;
  }

  void number_unknowns() {
    const auto is_differentiated = [&](Id id) { return known_.at(id).differentiated; };
    std::ranges::copy_if(unknowns_, std::back_inserter(form_.meanings), is_differentiated);
    form_.differentiated = static_cast<int>(form_.meanings.size());
    std::ranges::remove_copy_if(unknowns_, std::back_inserter(form_.meanings), is_differentiated);
    for (const Id id : form_.meanings) {
      known_.at(id).column = static_cast<int>(form_.names.size());
      form_.names.push_back(known_.at(id).name);
    }
    for (int i = 0; i < std::ssize(model_.unknowns); ++i) {
      (i < model_.shown ? form_.shown : form_.accumulators).push_back(known_.at(unknowns_[i]).column);
    }
  }

  void emit_row(int position) {
    const Row& row = rows_[position];
    for (const auto& [variable, coefficient] : row.form.terms) {
      const Column column = *column_of(variable, row.defines);
      (column.is_derivative ? form_.derivative_matrix : form_.value_matrix)
          .push_back({position, column.number, coefficient});
    }
    if (row.defines != no_id) {
      form_.value_matrix.push_back({position, known_.at(row.defines).column, graph_.constant(-1)});
    }
    form_.forcing.push_back({position, 0, graph_.negate(row.form.rest)});
  }

  void emit_nonlinear_rows() {
    std::vector<NonlinearRow> rows;
    rows.reserve(rows_.size());
    for (const Row& row : rows_) {
      rows.push_back(
          {row.formula, row.defines == no_id ? std::nullopt : std::optional(known_.at(row.defines).column)});
    }
    form_.nonlinear =
        nonlinear_form(model_, rows, form_.differentiated, [&](Id id) { return column_of(id); });
  }

  void emit_condition(Id formula, const Written& origin) {
    const int m = static_cast<int>(unknowns_.size());
    LinearForm form = linear_form(graph_, formula);
    std::ranges::sort(form.terms, {},
                      [&](const LinearForm::Term& term) { return position_of(term.variable); });
    SparseCondition precise{{}, Extended() - graph_[form.rest].number(), extended_rounding};
    Condition condition{.value = precise.value.high, .text = text_of(origin)};
    for (const auto& [variable, coefficient] : form.terms) {
      const int end = position_of(variable) / m;
      const int column = position_of(variable) % m;
      const Extended factor = graph_[coefficient].number();
      if (!std::isfinite(factor.high) || !std::isfinite(condition.value)) {
        refuse_condition(*origin.item, end);
      }
      std::vector<double>& factors = end == 0 ? condition.at_start : condition.at_end;
      // A larger problem gets initial values in place of these dense rows.
      if (m <= limits::unknowns) {
        factors.resize(m);
        factors[column] = factor.high;
      }
      precise.terms.push_back({(*model_.scope.ends)[end].time(), column, factor});
    }
    form_.precise_conditions.push_back(std::move(precise));
    form_.conditions.push_back(std::move(condition));
  }

  void emit_nonlinear_condition(Id formula, const Written& origin) {
    FormulaCondition& condition =
        form_.nonlinear_conditions.emplace_back(FormulaCondition{formula, {}, text_of(origin)});
    std::unordered_map<Id, Id> derivatives;
    for (const auto& [variable, derivative] : gradient(graph_, formula)) {
      derivatives.emplace(variable, derivative);
    }
    for (const Id variable : variables_in(graph_, formula)) {
      condition.variables.push_back({variable, position_of(variable),
                                     derivatives.try_emplace(variable, graph_.constant(0)).first->second});
    }
  }

  Model& model_;
  Graph& graph_;
  /// The user's, and then the added ones.
  std::vector<Id> unknowns_;
  std::unordered_map<Id, Unknown> known_;
  std::unordered_set<std::string> added_names_;
  std::vector<Row> rows_;
  std::size_t followed_ = 0;
  FirstOrder form_;
};

}  // namespace

FirstOrder first_order_form(Model& model) { return Reduction(model).run(); }

std::vector<Id> with_added_unknowns(Graph& graph, const FirstOrder& form, const std::vector<Written>& given) {
  const auto given_for = [&](std::size_t unknown) {
    return unknown < given.size() ? given[unknown].id : no_id;
  };
  Substitution solution_of(
      graph, {[&](Id id) { return graph[id].is_known() || graph[id].op == Op::unknown; },
              [&](Id id) {
                return graph[id].is_known() ? id : given_for(static_cast<std::size_t>(graph[id].value));
              },
              [&](Id id, Id left, Id right) {
                return graph[id].op == Op::prime ? graph.derivative(left)
                                                 : graph.like(graph, id, left, right);
              }});
  std::vector<Id> solutions(form.meanings.size());
  std::ranges::transform(form.meanings, solutions.begin(), std::ref(solution_of));
  return solutions;
}

}  // namespace lsdae::detail
