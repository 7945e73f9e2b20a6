#include <cmath>
#include <lsdae/error.hpp>
#include <numeric>

#include "polynomial/nodes.hpp"
#include "problem/vector_samples.hpp"
#include "space/local_evaluator.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

/// This rank's integrals of the squared error, and largest errors, for each unknown.
struct Deviations {
  std::vector<double> squares;
  std::vector<double> largest;
};

Deviations deviations(const SolutionData& solution, const MatrixFunction& exact, bool derivatives) {
  const Space& space = *solution.space;
  const int count = derivatives ? space.differentiated : space.unknowns;
  // Enough nodes for an error that is no polynomial. A derivative may be infinite at an end and still
  // square-integrable.
  const int nodes = 2 * space.degree + 4;
  const Rule rule = derivatives ? gauss_rule(nodes) : gauss_rule_with_ends(nodes);
  const std::size_t points = rule.nodes.size();
  // At the rounded times themselves. In a thin layer, their rounding would look like an error.
  const std::vector<int> unknowns = index_range(0, count);
  LocalEvaluator evaluator(solution, unknowns, derivatives);
  Deviations result{std::vector<double>(count), std::vector<double>(count)};
  std::vector<double> times;
  std::vector<double> computed;
  VectorSamples wanted;
  constexpr std::int64_t chunk = 32;
  for (std::int64_t first = 0; first < space.mesh.local_intervals(); first += chunk) {
    const std::int64_t length = std::min(chunk, space.mesh.local_intervals() - first);
    space.mesh.times(first, length, rule.nodes, times);
    const Coefficient function{exact, count, 1, derivatives ? "exact_derivative" : "exact"};
    // A formula in double may lose more digits than such a solution has lost.
    if (solution.summary.precision == Precision::extended) {
      wanted.take(function, std::vector<Extended>(times.begin(), times.end()));
    } else {
      wanted.take(function, times);
    }
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double weight =
          space.mesh.step(first + static_cast<std::int64_t>(i / points)) * rule.weights[i % points];
      computed.clear();
      evaluator.append(times[i], computed);
      for (int u = 0; u < count; ++u) {
        const double error = std::abs(computed[u] - wanted.of(u)[i]);
        result.squares[u] += weight * error * error;
        result.largest[u] = error <= result.largest[u] ? result.largest[u] : error;
      }
    }
  }
  return result;
}

double total(const Comm& comm, const std::vector<double>& squares) {
  return comm.sum(std::accumulate(squares.begin(), squares.end(), 0.0));
}

}  // namespace

Errors measure_errors(const SolutionData& solution, const Problem& problem) {
  const Space& space = *solution.space;
  // Stage solves keep only the shown unknowns, unless there is an exact solution.
  const bool may_differ = solution.summary.stage_solves && !problem.exact;
  if (!may_differ && (problem.unknowns != space.unknowns || problem.differentiated != space.differentiated)) {
    throw InvalidInput("the solution and the problem have different unknowns");
  }
  Errors errors;
  errors.max.resize(solution.shown.size());
  if (!problem.exact) {
    return errors;
  }
  const bool complete = problem.without_exact.empty();
  const bool with_derivatives = complete && (problem.exact_derivative || space.differentiated == 0);
  Deviations values;
  Deviations derivatives;
  space.comm().together([&] {
    values = deviations(solution, problem.exact, false);
    if (with_derivatives) {
      derivatives = deviations(solution, problem.exact_derivative, true);
    }
  });
  space.comm().max(values.largest);
  for (std::size_t i = 0; i < solution.shown.size(); ++i) {
    if (std::ranges::count(problem.without_exact, solution.shown[i]) == 0) {
      errors.max[i] = values.largest[solution.shown[i]];
    }
  }
  const double squares = total(space.comm(), values.squares);
  if (complete) {
    errors.l2 = std::sqrt(squares);
  }
  if (with_derivatives) {
    errors.h1 = std::sqrt(squares + total(space.comm(), derivatives.squares));
  }
  return errors;
}

}  // namespace lsdae::detail
