#pragma once

#include <lsdae/problem.hpp>

#include <string>
#include <vector>

#include "problem/source.hpp"

namespace lsdae::detail {

/// Throws InvalidInput unless the sizes, the interval, the conditions and the breakpoints make sense.
void validate_at_any_size(const Problem& problem);
/// The same for all that works with dense blocks, which needs conditions and a moderate size.
void validate(const Problem& problem);
/// What such work would cost.
std::string dense_cost_text(const Problem& problem);
/// Throws InvalidInput, which names the task, for a nonlinear problem.
void require_linear(const Problem& problem, std::string_view task);

/// The names and the shown unknowns, with their defaults filled in.
std::vector<std::string> names_of(const Problem& problem);
std::vector<int> shown_of(const Problem& problem);
/// The breakpoints strictly inside the interval: ascending, and each once.
std::vector<double> breakpoints_of(const Problem& problem);

inline Coefficient derivative_matrix_of(const Problem& problem) {
  return {problem.derivative_matrix, problem.unknowns, problem.differentiated, "A"};
}
inline Coefficient value_matrix_of(const Problem& problem) {
  return {problem.value_matrix, problem.unknowns, problem.unknowns, "B"};
}
inline Coefficient forcing_of(const Problem& problem) { return {problem.forcing, problem.unknowns, 1, "q"}; }

/// The time next to t, in the direction of `towards`, at which data have their one-sided limit. It is a
/// few rounding units away, since the argument of a step is itself rounded.
double just_inside(double t, double towards);

}  // namespace lsdae::detail
