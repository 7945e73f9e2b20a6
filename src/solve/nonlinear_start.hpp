#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "diagnosis/analysis.hpp"
#include "march/first_window.hpp"

namespace lsdae::detail {

/// What a nonlinear solve starts from: a curve, the linearization there, and what its diagnosis finds.
struct Start {
  std::shared_ptr<const Curve> guess{};
  Problem linear{};
  Scaling scaling{};
  Analysis analysis{};
  /// For a march. The linearization is then along this window, and covers no more.
  FirstWindow window{};
};

/// Solves the first window of an initial-value problem, which finds the values that the conditions leave
/// open. It starts from `guess` if that is given, then from the problem's own, filled up with a few plain
/// ones. Only a solution's linearization can raise an objection, and only if no guess leads to one without.
/// None if no guess leads to a solution. The conditions must stand at one end. Collective.
std::optional<Start> start_of_march(const Comm& comm, const Problem& problem, const Options& options,
                                    const std::shared_ptr<const Curve>& guess);

/// Of the linear conditions and the nonlinear ones after them.
int condition_count(const Problem& problem);
Problem with_conditions(const Problem& problem, const std::vector<int>& positions);

}  // namespace lsdae::detail
