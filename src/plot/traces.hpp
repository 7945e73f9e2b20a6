#pragma once

#include <optional>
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
  /// If present, the bins are equal in log(t - origin).
  std::optional<double> origin{};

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

/// A window on a logarithmic time axis, if `layer` lies at the start and the solution goes on changing over
/// several decades of time that neither it nor the `whole` shows. The same on all ranks.
std::optional<Window> find_decades(const SolutionData& solution, const Traces& whole, const Window& layer);

}  // namespace lsdae::detail
