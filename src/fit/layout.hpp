#pragma once

#include <cmath>

#include <vector>

#include "fit/units.hpp"
#include "space/mesh.hpp"

namespace lsdae::detail {

/// How the solution's size varies over time, where a mode of the DAE grows. Intervals are weighted by its
/// inverse, or else the fit would give up the initial value rather than follow the growth.
struct Envelope {
  /// For each local interval, the logarithm of the size, and its rise across the interval.
  std::vector<double> levels;
  std::vector<double> rises;

  [[nodiscard]] double size(std::int64_t j) const { return std::exp(levels[j]); }
};

/// The choices of one round. Its units are those at level 0 of the envelope.
struct Layout {
  Mesh mesh;
  /// Of the lower of the two solutions that are compared.
  int degree;
  Envelope envelope;
  Units units;
  /// The nodes are this many times N + 1. More of them average out rounding errors.
  int oversampling = 1;

  /// The difference between the envelope's highest and lowest level. Collective.
  [[nodiscard]] double growth() const;
  /// The size of an equation's terms once weighted. It centres the weights, so that their squares stay in
  /// range. Collective.
  [[nodiscard]] double row_size() const { return std::exp(growth() / 2); }
};

/// On exactly this mesh, with the fitted units.
Layout plain_layout(const Task& task, Mesh mesh, int degree);
/// The first round's: the given mesh or a coarse one, graded towards narrow features of the data. Collective.
Layout first_layout(const Task& task);

/// With the marked local intervals halved, and all rebalanced across the ranks. Collective.
Layout bisect(const Layout& layout, const std::vector<bool>& marked);

}  // namespace lsdae::detail
