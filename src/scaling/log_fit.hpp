#pragma once

#include <optional>
#include <vector>

namespace lsdae::detail {

/// A term of an equation. The fit seeks logarithmic sizes for the nodes that make every term near 1.
struct Term {
  /// The node that it multiplies, and the one that it is measured against.
  int unknown = 0;
  int equation = 0;
  double log_size = 0;
  /// Whether it is divided by the time scale, which is the last node.
  bool derivative = false;
  double weight = 1;
  /// A factor on the weight, far below 1 for a term that is negligible.
  double relevance = 1;
  /// Whether it keeps its relevance, however small it comes out.
  bool indispensable = false;

  /// Its logarithm after scaling.
  [[nodiscard]] double scaled(const std::vector<double>& nodes) const {
    return log_size + nodes[unknown] - nodes[equation] - (derivative ? nodes.back() : 0);
  }
};

struct LogFit {
  std::vector<Term> terms;
  /// The number of nodes, without that of time.
  int nodes = 0;
  /// The last node. If it is not given, it is fitted, pulled weakly to 0, and at most 0.
  std::optional<double> time{};
  /// Forces on the nodes that break ties. Empty, or of sum zero over each group.
  std::vector<double> forces{};

  /// For each node, the first node that terms connect it to.
  [[nodiscard]] std::vector<int> groups() const;
  /// The weighted least-squares fit, with the first node of each group at zero.
  [[nodiscard]] std::vector<double> solve() const;
  /// A term may be negligible but never dominant, so those far below 1 lose relevance from fit to fit.
  std::vector<double> solve_robustly();
  /// Makes one relevant term indispensable in each equation, each on another unknown, as far as possible.
  void protect_transversal(double weight);
};

}  // namespace lsdae::detail
