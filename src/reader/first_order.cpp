#include "reader/first_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <unordered_set>

#include "expression/hints.hpp"
#include "expression/linear_form.hpp"
#include "support/limits.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

class Reduction {
 public:
  explicit Reduction(Model& model) : model_(model), graph_(model.scope.graph) {}

  FirstOrder run() {
    for (int i = 0; i < std::ssize(model_.unknowns); ++i) {
      unknowns_.push_back(graph_.unknown(i));
      known_[unknowns_.back()].name = model_.unknowns[i];
    }
    for (const Written& equation : model_.equations) {
      rows_.push_back({linear_form(graph_, equation.id), equation});
    }
    follow_primes();
    std::vector<std::array<LinearForm, 2>> conditions;
    conditions.reserve(model_.conditions.size());
    for (const Written& condition : model_.conditions) {
      conditions.push_back(split_by_ends(condition));
    }
    follow_primes();
    number_unknowns();
    for (int row = 0; row < std::ssize(rows_); ++row) {
      emit_row(row);
    }
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      emit_condition(conditions[i], *model_.conditions[i].item);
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
    LinearForm form;
    Written origin;
    Id defines = no_id;
  };

  [[nodiscard]] std::string name_of(Id id) const {
    std::string primes;
    for (; graph_[id].op == Op::prime; id = graph_[id].left) {
      primes += '\'';
    }
    const Node node = graph_[id];
    return (node.op == Op::unknown ? model_.unknowns[static_cast<std::size_t>(node.value)]
                                   : model_.scope.brackets.at(id)) +
           primes;
  }

  Unknown& require(Id id, const Written& origin) {
    const auto [entry, added] = known_.try_emplace(id);
    if (added) {
      if (known_.size() > limits::unknowns) {
        model_.document.refuse(*origin.item,
                               fmt::format("with those added for derivatives and brackets, there are more "
                                           "than {} unknowns, which is the limit",
                                           limits::unknowns));
      }
      // Long brackets are cut short, and so may look alike.
      entry->second.name = name_of(id);
      if (!added_names_.insert(entry->second.name).second) {
        entry->second.name += fmt::format(" #{}", known_.size());
      }
      unknowns_.push_back(id);
      rows_.push_back({linear_form(graph_, id), origin, id});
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

  /// The terms at each end. A condition can only hold values, so a derivative in it becomes an unknown.
  std::array<LinearForm, 2> split_by_ends(const Written& condition) {
    const LinearForm whole = linear_form(graph_, condition.id);
    std::array<LinearForm, 2> ends{{{.rest = whole.rest}, {.rest = graph_.constant(0)}}};
    for (const auto& [end_value, factor] : whole.terms) {
      LinearForm& end = ends[graph_[end_value].op == Op::at_start ? 0 : 1];
      const Id operand = graph_[end_value].left;
      const LinearForm inner = known_.contains(operand)
                                   ? LinearForm{{{operand, graph_.constant(1)}}, graph_.constant(0)}
                                   : linear_form(graph_, operand);
      for (const auto& [variable, coefficient] : inner.terms) {
        require(variable, condition);
        end.terms.push_back({variable, graph_.multiply(factor, coefficient)});
      }
      end.rest = graph_.add(end.rest, graph_.multiply(factor, inner.rest));
    }
    return ends;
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
    for (std::size_t i = 0; i < model_.unknowns.size(); ++i) {
      form_.shown.push_back(known_.at(unknowns_[i]).column);
    }
  }

  void emit_row(int position) {
    const Row& row = rows_[position];
    for (const auto& [variable, coefficient] : row.form.terms) {
      // Beside x'', x' is the added unknown: a value is more accurate than a derivative.
      const auto found = known_.find(variable);
      const bool is_added = found != known_.end() && found->second.differentiated && variable != row.defines;
      if (graph_[variable].op == Op::unknown || is_added) {
        form_.value_matrix.push_back({position, found->second.column, coefficient});
      } else {
        form_.derivative_matrix.push_back({position, known_.at(graph_[variable].left).column, coefficient});
      }
    }
    if (row.defines != no_id) {
      form_.value_matrix.push_back({position, known_.at(row.defines).column, graph_.constant(-1)});
    }
    form_.forcing.push_back({position, 0, graph_.negate(row.form.rest)});
    form_.origins.push_back(row.origin);
  }

  void emit_condition(const std::array<LinearForm, 2>& ends, const Item& item) {
    Condition condition{.text = item.text};
    SparseCondition precise{.rounding = extended_rounding};
    for (const int end : {0, 1}) {
      ValuesAt& value_of = (*model_.scope.ends)[end];
      std::map<int, Extended> sums;
      for (const auto& [variable, coefficient] : ends[end].terms) {
        Extended& sum = sums[known_.at(variable).column];
        sum = fold(Op::add, sum, value_of(coefficient));
      }
      precise.value = fold(Op::subtract, precise.value, value_of(ends[end].rest));
      bool finite = std::isfinite(precise.value.high);
      std::vector<double>& factors = end == 0 ? condition.at_start : condition.at_end;
      for (const auto& [column, factor] : sums) {
        factors.resize(unknowns_.size());
        factors[column] = factor.high;
        finite = finite && std::isfinite(factor.high);
        if (factor != 0) {
          precise.terms.push_back({value_of.time(), column, factor});
        }
      }
      if (!finite) {
        model_.document.refuse(item, fmt::format("this condition is not finite at t = {}", value_of.time()));
      }
    }
    condition.value = precise.value.high;
    form_.precise_conditions.push_back(std::move(precise));
    form_.conditions.push_back(std::move(condition));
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

std::vector<Id> exact_solutions(Model& model, const FirstOrder& form) {
  Graph& graph = model.scope.graph;
  std::unordered_map<Id, Id> solved;
  const auto solution_of = [&](Id id) { return id == no_id || graph[id].is_known() ? id : solved.at(id); };
  for (const Id id : graph.walk(form.meanings, [&](Id next) {
         return graph[next].is_known() ? Graph::Visit::skip : Graph::Visit::all;
       })) {
    const Node node = graph[id];
    const Id left = solution_of(node.left);
    const Id right = solution_of(node.right);
    if (node.op == Op::unknown) {
      solved[id] = model.exact[static_cast<std::size_t>(node.value)].id;
    } else if (left == no_id || (right == no_id && node.right != no_id)) {
      solved[id] = no_id;
    } else {
      solved[id] = node.op == Op::prime ? graph.derivative(left) : graph.like(graph, id, left, right);
    }
  }
  std::vector<Id> solutions(form.meanings.size());
  std::ranges::transform(form.meanings, solutions.begin(), solution_of);
  return solutions;
}

}  // namespace lsdae::detail
