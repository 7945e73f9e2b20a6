#pragma once

#include <algorithm>
#include <lsdae/lsdae.hpp>
#include <optional>
#include <string>

namespace lsdae::test {

/// A solve, whether or not it met the tolerance. The true and the estimated error are the largest over the
/// unknowns, each relative to the size that the tolerance refers to.
struct Outcome {
  Outcome(const Problem& problem, const Options& options) {
    std::optional<Solution> x;
    try {
      x = solve(MPI_COMM_WORLD, problem, options);
    } catch (const ToleranceNotMet& failure) {
      x = failure.best();
      message = failure.what();
    }
    const Summary& summary = x->summary();
    met = summary.accuracy == Accuracy::met;
    const Errors errors = x->errors(problem);
    for (std::size_t u = 0; u < errors.max.size(); ++u) {
      if (summary.estimate[u] > 0 || errors.max[u].value() > 0) {
        error = std::max(error, *errors.max[u] / summary.sizes[u]);
        estimate = std::max(estimate, summary.estimate[u] / summary.sizes[u]);
      }
    }
  }

  bool met = false;
  std::string message;
  double error = 0;
  double estimate = 0;
};

}  // namespace lsdae::test
