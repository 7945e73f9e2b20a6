#pragma once

#include <lsdae/solution.hpp>

namespace bench {

/// The solution, or the best one if the tolerance is not met. Collective.
lsdae::Solution best_solution(MPI_Comm comm, const lsdae::Problem& problem, const lsdae::Options& options);

/// The largest error against the exact solution, with each unknown's relative to its size. Collective.
double relative_error(const lsdae::Solution& solution, const lsdae::Problem& problem);

inline bool is_met(const lsdae::Solution& solution) {
  return solution.summary().accuracy == lsdae::Accuracy::met;
}

}  // namespace bench
