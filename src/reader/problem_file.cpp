#include <fmt/core.h>
#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>

#include <algorithm>
#include <filesystem>
#include <map>

#include "expression/hints.hpp"
#include "problem/file_facts.hpp"
#include "reader/first_order.hpp"
#include "reader/load.hpp"
#include "reader/regularity.hpp"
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
    labels->rows.push_back(
        fmt::format("{} (\"{}\", {}:{})",
                    row < model.equations.size() ? fmt::format("equation {}", row + 1) : "a bracket",
                    abbreviated(origin.item->text), labels->file, origin.item->place.line));
  }
  return labels;
}

struct Matrices {
  FormulaMatrix derivative;
  FormulaMatrix value;
  FormulaMatrix forcing;
  FormulaMatrix exact;
  FormulaMatrix exact_derivative;
};

Matrices matrices_of(Model& model, const FirstOrder& form, const std::vector<Id>& exact) {
  const auto m = static_cast<int>(form.names.size());
  const int k = form.differentiated;
  const std::shared_ptr<const Labels> labels = labels_of(model, form);
  const auto coefficient = [&](const char* prime) {
    return [labels, prime](int row, int column) {
      return fmt::format("the coefficient of {}{} in {}", labels->names[column], prime, labels->rows[row]);
    };
  };
  const auto solution = [&](const char* prime) {
    return [labels, prime](int row, int /*column*/) {
      return fmt::format("the exact solution {}{} (\"[exact]\", {})", labels->names[row], prime,
                         labels->file);
    };
  };
  Matrices matrices{
      {m, k, form.derivative_matrix, coefficient("'")},
      {m, m, form.value_matrix, coefficient("")},
      {m, 1, form.forcing,
       [labels](int row, int /*column*/) { return "the forcing term of " + labels->rows[row]; }},
      {m, 1, {}, solution("")},
      {k, 1, {}, solution("'")}};
  for (int i = 0; i < m; ++i) {
    if (exact[i] != no_id) {
      matrices.exact.entries.push_back({i, 0, exact[i]});
    }
    if (exact[i] != no_id && i < k) {
      matrices.exact_derivative.entries.push_back({i, 0, model.scope.graph.derivative(exact[i])});
    }
  }
  return matrices;
}

/// Checks that the data are finite and free of impulses, and returns their switches.
Roughness inspect(Model& model, const FirstOrder& form, const Matrices& matrices) {
  std::vector<Id> data;
  for (const FormulaMatrix* matrix : {&matrices.derivative, &matrices.value, &matrices.forcing}) {
    check_finite(model, *matrix, form.origins);
    const std::vector<Id> formulas = matrix->formulas();
    data.insert(data.end(), formulas.begin(), formulas.end());
  }
  std::vector<Written> solutions(form.names.size());
  for (std::size_t i = 0; i < form.shown.size(); ++i) {
    solutions[form.shown[i]] = model.exact[i];
  }
  FormulaMatrix written = matrices.exact;
  std::erase_if(written.entries,
                [&](const FormulaEntry& entry) { return solutions[entry.row].item == nullptr; });
  check_finite(model, written, solutions);
  return find_switches(model, data);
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
  FirstOrder form = first_order_form(model);
  const std::vector<Id> exact = exact_solutions(model, form);
  Matrices matrices = matrices_of(model, form, exact);
  const auto [switches, warnings] = inspect(model, form, matrices);

  Problem problem{.name = std::filesystem::path(model.document.file.name()).stem().string(),
                  .start = model.start.high,
                  .end = model.end.high,
                  .unknowns = static_cast<int>(form.names.size()),
                  .differentiated = form.differentiated,
                  .conditions = std::move(form.conditions),
                  .breakpoints = all_breakpoints(model, switches),
                  .names = std::move(form.names),
                  .shown = std::move(form.shown)};
  const auto graph = std::make_shared<const Graph>(std::move(model.scope.graph));
  problem.derivative_matrix = compiled(std::move(matrices.derivative), graph, switches);
  problem.value_matrix = compiled(std::move(matrices.value), graph, switches);
  problem.forcing = compiled(std::move(matrices.forcing), graph, switches);
  if (!matrices.exact.entries.empty()) {
    problem.exact = compiled(std::move(matrices.exact), graph);
    problem.exact_derivative = compiled(std::move(matrices.exact_derivative), graph);
    for (int i = 0; i < problem.unknowns; ++i) {
      if (exact[i] == no_id) {
        problem.without_exact.push_back(i);
      }
    }
  }
  FileFacts facts{.times = precise_times(model, switches),
                  .warnings = warnings,
                  .matrices = {problem.derivative_matrix, problem.value_matrix, problem.forcing}};
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    facts.conditions.emplace(problem.conditions[i].text, std::move(form.precise_conditions[i]));
  }
  problem.file_facts = std::make_shared<const FileFacts>(std::move(facts));
  return problem;
}

}  // namespace
}  // namespace detail

Problem parse_problem(std::string_view text, const Parameters& parameters, const std::string& name) {
  try {
    const detail::Document document(text, name, parameters);
    detail::Model model(document);
    return detail::problem_of(model);
  } catch (const detail::LimitExceeded& error) {
    throw InvalidInput(fmt::format("{}: {}", name, error.what()));
  }
}

Problem read_problem(const std::string& path, const Parameters& parameters) {
  return parse_problem(detail::load_problem_text(path), parameters, path);
}

}  // namespace lsdae
