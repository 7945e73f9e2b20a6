#pragma once

#include <optional>
#include <vector>

#include "fit/round.hpp"

namespace lsdae::detail {

/// One round's solution, with what is known of it.
struct Candidate {
  Layout layout;
  SolutionData solution;
  std::vector<double> estimate;
  std::vector<double> sizes;
  double excess;
};

/// The largest error of a shown unknown over what the tolerance allows it.
double excess_of(const Task& task, const std::vector<double>& errors, const std::vector<double>& sizes);

/// Takes a round whose estimate is below that of `best`. An estimate may be far above the true error, so near
/// the rounding floor the old solution stays if the new one misses the tolerance and hardly differs from it.
/// The new one then sharpens the old one's estimate. Collective.
void improve(const Task& task, const Layout& layout, const Round& round, std::optional<Candidate>& best);

}  // namespace lsdae::detail
