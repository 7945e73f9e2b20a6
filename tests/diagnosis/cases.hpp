#pragma once

#include <fmt/core.h>
#include <lsdae/problem_file.hpp>

#include <array>
#include <string>

#include "diagnosis/analysis.hpp"

namespace lsdae::test {

/// A problem from lists whose items are separated by semicolons.
inline Problem dae(const std::string& interval, const std::string& unknowns, const std::string& equations,
                   const std::string& conditions = "") {
  const auto quoted = [](const std::string& list) {
    std::string text;
    for (std::size_t i = 0; i < list.size(); ++i) {
      text += list[i] == ';' ? "\",\"" : list[i] == ' ' && list[i - 1] == ';' ? "" : list.substr(i, 1);
    }
    return list.empty() ? text : '"' + text + '"';
  };
  return parse_problem(fmt::format("interval = [{}]\nunknowns = [{}]\nequations = [{}]\nconditions = [{}]\n",
                                   quoted(interval), quoted(unknowns), quoted(equations),
                                   quoted(conditions)));
}

/// The problem as it is, and behind callbacks that give no derivatives.
inline std::array<Problem, 2> both_forms(const Problem& problem) {
  std::array forms{problem, problem};
  forms[0].name += " as a file";
  forms[1].name += " as callbacks";
  for (MatrixFunction* function : {&forms[1].derivative_matrix, &forms[1].value_matrix, &forms[1].forcing}) {
    *function = [inner = *function](double t, Values out) { inner(t, out); };
  }
  return forms;
}

inline detail::Analysis analysed(const Problem& problem) {
  return analyse(problem, detail::fit_scaling(problem));
}

/// All that a diagnosis says, such as "index 2, free 1".
inline std::string verdict(const Problem& problem) {
  const Diagnosis diagnosis = diagnose(problem);
  std::string text = diagnosis.index
                         ? fmt::format("index {}, free {}", *diagnosis.index, *diagnosis.free_parameters)
                         : "no index";
  for (const std::string& warning : diagnosis.warnings) {
    text += "; warning: " + warning;
  }
  return diagnosis.objection.empty() ? text : text + "; objection: " + diagnosis.objection;
}

}  // namespace lsdae::test

/// Checks, in both forms, the whole verdict or a part of it.
#define CHECK_VERDICT(problem, expected)                                      \
  for (const lsdae::Problem& form : lsdae::test::both_forms(problem)) {       \
    BOOST_CHECK_MESSAGE(lsdae::test::verdict(form) == (expected),             \
                        form.name + " gives: " + lsdae::test::verdict(form)); \
  }
#define CHECK_SAYS(problem, part)                                                   \
  for (const lsdae::Problem& form : lsdae::test::both_forms(problem)) {             \
    BOOST_CHECK_MESSAGE(lsdae::test::verdict(form).find(part) != std::string::npos, \
                        form.name + " gives: " + lsdae::test::verdict(form));       \
  }
