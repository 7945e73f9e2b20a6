#pragma once

#include <span>
#include <vector>

#include "plot/svg.hpp"
#include "space/solution_data.hpp"

/// What a picture needs of a solution. Every interval is sampled, however short, and only the extremes in
/// each of a fixed number of bins are kept. All functions are collective.
namespace lsdae::detail {

/// A stretch of time, in equal bins.
struct Window {
  double start = 0;
  double end = 1;
  int bins = 1;

  [[nodiscard]] int bin(double t) const;
};

/// The curves in one window, as (t, value). They are on the first rank only.
struct Traces {
  Window window;
  std::vector<std::vector<Point>> unknowns{};
  /// The length of the intervals.
  std::vector<Point> steps{};
  /// Empty where they would be too close to tell apart.
  std::vector<double> mesh_points{};
};

/// For the first `count` of the shown unknowns.
Traces trace(const SolutionData& solution, int count, const Window& window);

/// Up to two windows, each around a change that is too fast to see in the `whole`. The same on all ranks.
std::vector<Window> find_layers(const SolutionData& solution, const Traces& whole, int bins);

}  // namespace lsdae::detail
