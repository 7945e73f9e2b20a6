#include <fmt/core.h>
#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>

#include <algorithm>
#include <filesystem>
#include <map>

#include "expression/hints.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"
#include "reader/descriptor.hpp"
#include "reader/first_order.hpp"
#include "reader/impulses.hpp"
#include "reader/load.hpp"
#include "reader/nonlinear_form.hpp"
#include "reader/regularity.hpp"
#include "reader/singular_ends.hpp"
#include "support/limits.hpp"
#include "support/rounding.hpp"

namespace lsdae {
namespace detail {
namespace {

/// What the messages of the finished problem need, when the document is gone.
struct Labels {
  std::string file;
  std::vector<std::string> rows;
  std::vector<std::string> names;
};

std::shared_ptr<const Labels> labels_of(const Model& model, const FirstOrder& form) {
  auto labels = std::make_shared<Labels>(Labels{.file = model.document.file.name(), .names = form.names});
  for (const Written& origin : form.origins) {
    const std::size_t row = labels->rows.size();
    const std::string kind = origin.purpose.empty() ? fmt::format("equation {}", row + 1) : origin.purpose;
    labels->rows.push_back(fmt::format("{} (\"{}\", {}:{})",
                                       row < model.equations.size() ? kind : "a bracket", origin.text(true),
                                       labels->file, origin.item->place.line));
  }
  return labels;
}

/// A, B and q.
std::array<FormulaMatrix, 3> matrices_of(FirstOrder& form, const std::shared_ptr<const Labels>& labels) {
  const auto m = static_cast<int>(form.names.size());
  const auto coefficient = [&](const char* prime) {
    return [labels, prime](int row, int column) {
      return fmt::format("the coefficient of {}{} in {}", labels->names[column], prime, labels->rows[row]);
    };
  };
  return {{{m, form.differentiated, std::move(form.derivative_matrix), coefficient("'")},
           {m, m, std::move(form.value_matrix), coefficient("")},
           {m, 1, std::move(form.forcing),
            [labels](int row, int /*column*/) { return "the forcing term of " + labels->rows[row]; }}}};
}

/// Checks that the data are finite and free of impulses, and returns their switches.
Roughness inspect(Model& model, const FirstOrder& form, const std::array<FormulaMatrix, 3>& matrices,
                  const Labels& labels) {
  if (form.nonlinear) {
    const auto term = [&](int row, int /*column*/) { return "a term of " + labels.rows[row]; };
    check_finite(model, {0, 0, unguarded_data(model.scope.graph, *form.nonlinear), term}, form.origins);
    return find_switches(model, form.nonlinear->data.formulas());
  }
  std::vector<Id> data;
  for (const FormulaMatrix& matrix : matrices) {
    check_finite(model, matrix, form.origins);
    const std::vector<Id> formulas = matrix.formulas();
    data.insert(data.end(), formulas.begin(), formulas.end());
  }
  return find_switches(model, data);
}

/// What [exact] or [guess] says about all unknowns.
struct GivenSolution {
  FormulaMatrix values;
  FormulaMatrix derivatives;
  std::vector<int> without;
};

GivenSolution given_solution(Model& model, const FirstOrder& form, const std::vector<Written>& given,
                             const std::shared_ptr<const Labels>& labels, const char* what,
                             const char* table) {
  const auto describe = [&](const char* prime) {
    return [=](int row, int /*column*/) {
      return fmt::format("{} {}{} (\"[{}]\", {})", what, labels->names[row], prime, table, labels->file);
    };
  };
  const auto m = static_cast<int>(form.names.size());
  GivenSolution solution{{m, 1, {}, describe("")}, {form.differentiated, 1, {}, describe("'")}};
  FormulaMatrix written = solution.values;
  std::vector<Written> origins(m);
  for (std::size_t i = 0; i < form.shown.size(); ++i) {
    if (given[i].id != no_id) {
      written.entries.push_back({form.shown[i], 0, given[i].id});
      origins[form.shown[i]] = given[i];
    }
  }
  if (written.entries.empty()) {
    return solution;
  }
  check_finite(model, written, origins);
  const std::vector<Id> formulas = with_added_unknowns(model.scope.graph, form, given);
  for (int i = 0; i < m; ++i) {
    if (formulas[i] == no_id) {
      solution.without.push_back(i);
      continue;
    }
    solution.values.entries.push_back({i, 0, formulas[i]});
    if (i < form.differentiated) {
      solution.derivatives.entries.push_back({i, 0, model.scope.graph.derivative(formulas[i])});
    }
  }
  return solution;
}

std::vector<double> all_breakpoints(const Model& model, const std::vector<Switch>& switches) {
  std::vector<double> times = model.breakpoints;
  for (const Switch& found : switches) {
    if (found.time > model.start.high && found.time < model.end.high) {
      times.push_back(found.time);
    }
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

/// A breakpoint at which nothing switches is a mere mesh point, and so is exact.
std::vector<FileFacts::Time> precise_times(const Model& model, const std::vector<Switch>& switches) {
  std::map<double, TimeRounding> times;
  for (const double time : model.breakpoints) {
    times[time] = {};
  }
  for (const Extended end : {model.start, model.end}) {
    times[end.high] = {end.low, end.low == 0 ? 0 : extended_rounding * std::abs(end.high)};
  }
  for (const Switch& found : switches) {
    TimeRounding& rounding = times[found.time];
    rounding = {found.offset, std::max(rounding.uncertainty, found.uncertainty)};
  }
  std::vector<FileFacts::Time> ascending;
  ascending.reserve(times.size());
  for (const auto& [time, rounding] : times) {
    ascending.push_back({time, rounding});
  }
  return ascending;
}

Problem problem_of(Model& model) {
  clear_poles_at_ends(model);
  absorb_impulses(model);
  FirstOrder form = first_order_form(model);
  const std::shared_ptr<const Labels> labels = labels_of(model, form);
  std::array<FormulaMatrix, 3> matrices = matrices_of(form, labels);
  const auto [switches, warnings] = inspect(model, form, matrices, *labels);
  GivenSolution exact = given_solution(model, form, model.exact, labels, "the exact solution", "exact");
  GivenSolution guess = given_solution(model, form, model.guess, labels, "the guess for", "guess");

  Problem problem{.name = std::filesystem::path(model.document.file.name()).stem().string(),
                  .start = model.start.high,
                  .end = model.end.high,
                  .unknowns = static_cast<int>(form.names.size()),
                  .differentiated = form.differentiated,
                  .conditions = std::move(form.conditions),
                  .breakpoints = all_breakpoints(model, switches),
                  .names = std::move(form.names),
                  .shown = std::move(form.shown),
                  .without_exact = std::move(exact.without),
                  .without_guess = std::move(guess.without)};
  const auto graph = std::make_shared<const Graph>(std::move(model.scope.graph));
  if (form.nonlinear) {
    problem.residual = compiled(std::move(*form.nonlinear), graph, switches);
  } else {
    problem.derivative_matrix = compiled(std::move(matrices[0]), graph, switches);
    problem.value_matrix = compiled(std::move(matrices[1]), graph, switches);
    problem.forcing = compiled(std::move(matrices[2]), graph, switches);
  }
  for (const FormulaCondition& condition : form.nonlinear_conditions) {
    problem.nonlinear_conditions.push_back(compiled(condition, *graph, problem.unknowns));
  }
  if (!exact.values.entries.empty()) {
    problem.exact = compiled(std::move(exact.values), graph);
    problem.exact_derivative = compiled(std::move(exact.derivatives), graph);
  }
  if (!guess.values.entries.empty()) {
    problem.guess = compiled(std::move(guess.values), graph);
  }
  if (problem.unknowns > limits::unknowns) {
    std::optional<std::vector<double>> values = initial_values_in(form.precise_conditions, problem);
    if (!values) {
      model.document.refuse(
          model.document.unknowns.place,
          "at this size the conditions must be one value at the start for each differentiated "
          "unknown; " +
              dense_cost_text(problem));
    }
    problem.initial_values = std::move(*values);
    problem.conditions.clear();
  }
  FileFacts facts{.times = precise_times(model, switches), .warnings = warnings, .equations = labels->rows};
  facts.variable = model.scope.variable;
  facts.accumulators = std::move(form.accumulators);
  for (const IndexRange& array : model.arrays) {
    facts.arrays.emplace_back(problem.shown.begin() + array.first, problem.shown.begin() + array.last + 1);
  }
  for (const Item& item : model.document.parameters.items) {
    if (const auto meaning = model.scope.names.find(item.key);
        meaning != model.scope.names.end() && (*graph)[meaning->second.id].op == Op::constant) {
      facts.parameters.emplace(item.key, (*graph)[meaning->second.id].value);
    }
  }
  facts.take_equations_of(problem);
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    facts.conditions.emplace(problem.conditions[i].text, std::move(form.precise_conditions[i]));
  }
  problem.file_facts = std::make_shared<const FileFacts>(std::move(facts));
  return problem;
}

}  // namespace

Problem problem_of(const Document& document, const TableFiles& files) {
  try {
    if (document.descriptor.place.line != 0) {
      Document inputs = document;
      state_inputs_as_equations(inputs);
      Model model(inputs, files);
      return descriptor_problem(document, problem_of(model));
    }
    Model model(document, files);
    return problem_of(model);
  } catch (const LimitExceeded& error) {
    throw InvalidInput(fmt::format("{}: {}", document.file.name(), error.what()));
  }
}

}  // namespace detail

double parameter_value(const Problem& problem, const std::string& name) {
  if (!problem.file_facts || !problem.file_facts->parameters.contains(name)) {
    throw InvalidInput(fmt::format("the problem has no parameter '{}' that is a number", name));
  }
  return problem.file_facts->parameters.at(name);
}

Problem parse_problem(std::string_view text, const Parameters& parameters, const std::string& name) {
  const detail::Document document(text, name, parameters);
  return detail::problem_of(document, detail::load_table_files(document));
}

Problem read_problem(const std::string& path, const Parameters& parameters) {
  return parse_problem(detail::load_problem_text(path), parameters, path);
}

}  // namespace lsdae
