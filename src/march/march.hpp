#pragma once

#include <optional>

#include "estimate/prepared_problem.hpp"
#include "march/first_window.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

enum class Direction { forward, backward };

/// Away from the end at which all conditions stand. None if they use both ends.
std::optional<Direction> marching_direction(const Problem& problem);

/// The lowest degree at which the estimate of a march means something. It compares with two degrees less,
/// and each index costs an order.
constexpr int lowest_marching_degree(int index) { return 4 + (index > 1 ? index : 1); }

/// Solves an initial-value problem window by window, and again with other settings until the tolerance is
/// met or that ceases to help. The problem must have a direction, and exactly the conditions that it needs.
/// A nonlinear one needs its first window. Collective.
Attempt march(const PreparedProblem& prepared, Budget& budget, const FirstWindow& first = {});

}  // namespace lsdae::detail
