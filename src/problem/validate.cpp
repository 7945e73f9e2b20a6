#include "problem/validate.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "problem/nonlinear.hpp"
#include "support/index_range.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

void validate_sizes(const Problem& problem) {
  const int m = problem.unknowns;
  if (m < 1 || m > limits::sparse_unknowns) {
    throw InvalidInput(
        fmt::format("the problem has {} unknowns, but the limits are 1 and {}", m, limits::sparse_unknowns));
  }
  if (problem.differentiated < 0 || problem.differentiated > m) {
    throw InvalidInput(fmt::format("the problem has {} differentiated unknowns, but only 0 to {} can be",
                                   problem.differentiated, m));
  }
  if (const std::vector<double>& values = problem.initial_values; !values.empty()) {
    if (std::ssize(values) != problem.differentiated ||
        !std::ranges::all_of(values, [](double x) { return std::isfinite(x); })) {
      throw InvalidInput(
          fmt::format("the initial values must be {} finite numbers, one for each differentiated "
                      "unknown",
                      problem.differentiated));
    }
    if (!problem.conditions.empty() || !problem.nonlinear_conditions.empty()) {
      throw InvalidInput("the problem has both initial values and conditions: give only one");
    }
  }
  if (!problem.names.empty() && std::ssize(problem.names) != m) {
    throw InvalidInput(fmt::format("the problem has {} names for {} unknowns", problem.names.size(), m));
  }
  for (const std::vector<int>* list : {&problem.shown, &problem.without_exact, &problem.without_guess}) {
    for (const int unknown : *list) {
      if (unknown < 0 || unknown >= m) {
        throw InvalidInput(fmt::format("the problem lists unknown {}, but has only 0 to {}", unknown, m - 1));
      }
    }
  }
}

void validate_condition(const Condition& condition, std::size_t position, int unknowns) {
  bool finite = std::isfinite(condition.value);
  for (const std::vector<double>* factors : {&condition.at_start, &condition.at_end}) {
    if (!factors->empty() && std::ssize(*factors) != unknowns) {
      throw InvalidInput(fmt::format("condition {} has {} factors at one end, but there are {} unknowns",
                                     position + 1, factors->size(), unknowns));
    }
    finite = finite && std::ranges::all_of(*factors, [](double x) { return std::isfinite(x); });
  }
  if (!finite) {
    throw InvalidInput(fmt::format("condition {} holds a number that is not finite", position + 1));
  }
}

}  // namespace

std::string dense_cost_text(const Problem& problem) {
  constexpr double usual_degree = 8;
  const double columns = usual_degree * problem.unknowns;
  return fmt::format(
      "a QR of its {} unknowns would need up to {:.3g} GB for each interval, and the limit for that is {} "
      "unknowns",
      problem.unknowns, 1e-9 * sizeof(double) * columns * columns, limits::unknowns);
}

void validate(const Problem& problem) {
  validate_at_any_size(problem);
  if (problem.unknowns > limits::unknowns) {
    throw InvalidInput("the problem is too large for anything but a solve: " + dense_cost_text(problem));
  }
  if (problem.host_dae || !problem.initial_values.empty()) {
    throw InvalidInput(
        "a descriptor system, or a problem with initial_values or PETSc objects, can only be "
        "checked and solved; state it with conditions");
  }
}

void validate_at_any_size(const Problem& problem) {
  validate_sizes(problem);
  if (problem.residual && (problem.derivative_matrix || problem.value_matrix || problem.forcing)) {
    throw InvalidInput("the problem has both a residual and A, B or q: give the equations in one form");
  }

  if (!std::isfinite(problem.end - problem.start) || problem.start >= problem.end) {
    throw InvalidInput(
        fmt::format("the interval [{}, {}] must be finite and increase", problem.start, problem.end));
  }
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    validate_condition(problem.conditions[i], i, problem.unknowns);
  }
  for (const double t : problem.breakpoints) {
    if (std::isnan(t) || t < problem.start || t > problem.end) {
      throw InvalidInput(
          fmt::format("the breakpoint {} is outside the interval [{}, {}]", t, problem.start, problem.end));
    }
  }
}

void require_linear(const Problem& problem, std::string_view task) {
  if (!is_linear(problem)) {
    throw InvalidInput(
        fmt::format("the problem is not linear in the unknowns, but {} needs a linear one", task));
  }
}

std::vector<std::string> names_of(const Problem& problem) {
  std::vector<std::string> names = problem.names;
  for (int i = static_cast<int>(names.size()); i < problem.unknowns; ++i) {
    names.push_back(fmt::format("x{}", i + 1));
  }
  return names;
}

std::vector<int> shown_of(const Problem& problem) {
  return problem.shown.empty() ? index_range(0, problem.unknowns) : problem.shown;
}

std::vector<double> breakpoints_of(const Problem& problem) {
  std::vector<double> sorted = problem.breakpoints;
  std::ranges::sort(sorted);
  std::vector<double> inner;
  double previous = problem.start;
  for (const double t : sorted) {
    // Two spellings of one time, such as 0.3 and 0.1 + 0.2, must not leave a sliver between them.
    if (t > just_inside(previous, problem.end) && t < just_inside(problem.end, problem.start)) {
      inner.push_back(t);
      previous = t;
    }
  }
  return inner;
}

double just_inside(double t, double towards) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  const double distance = towards - t;
  // The second term serves t = 0.
  const double step = std::max(4 * epsilon * std::abs(t), epsilon * epsilon * std::abs(distance));
  return t + std::copysign(std::min(step, std::abs(distance) / 2), distance);
}

}  // namespace lsdae::detail
