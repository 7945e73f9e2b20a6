#pragma once

#include <cmath>
#include <vector>

#include "estimate/prepared_problem.hpp"
#include "space/comparison.hpp"

namespace lsdae::detail {

/// How the solution's size varies over time, where a mode of the DAE grows. Intervals are weighted by its
/// inverse, or else the fit would give up the initial value rather than follow the growth.
struct Envelope {
  /// For each local interval, the logarithm of the size at its larger end, and the rise across it.
  std::vector<double> levels;
  std::vector<double> rises;

  [[nodiscard]] double size(std::int64_t j) const { return std::exp(levels[j]); }
};

/// All that one round is free to choose: the mesh and the degree, and what the weights come from.
struct HpMesh {
  Mesh mesh;
  /// Of the lower of the two solutions that are compared.
  int degree;
  Envelope envelope;
  /// At level 0 of the envelope.
  Scaling scaling;
  /// The nodes are this many times N + 1.
  int oversampling = 1;
  bool is_extended = false;

  /// The envelope's highest level. Collective.
  [[nodiscard]] double growth() const;
};

/// On exactly this mesh, with a flat envelope and the problem's scaling. Collective.
HpMesh plain_hp_mesh(const PreparedProblem& prepared, Mesh mesh, int degree);
/// The first round's: the given mesh or a coarse one, graded towards narrow features of the data. Collective.
HpMesh first_hp_mesh(const PreparedProblem& prepared);

/// How an interval is cut: into `count + 1` equal parts, or geometrically towards one side. One cut halves
/// it.
struct Cuts {
  int count = 0;
  Side towards = Side::both;
};

/// Whether an interval is long enough to be cut.
bool can_be_cut(const Mesh& mesh, std::int64_t j);
/// With each local interval cut as far as it can be, and all rebalanced across the ranks. Collective.
HpMesh cut(const HpMesh& hp, const std::vector<Cuts>& cuts);

}  // namespace lsdae::detail
