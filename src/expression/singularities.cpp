#include "expression/singularities.hpp"

#include <limits>

#include "expression/probe.hpp"

namespace lsdae::detail {
namespace {

constexpr std::size_t search_work = 30'000'000;
constexpr std::size_t most_pieces = 256;

/// Whether the size keeps growing on the way to t, over six decades of distance. The factor is low enough
/// for a logarithm.
bool grows_towards(Probe& probe, double t, double nearest, Range interval) {
  constexpr double growth = 1.15;
  if (const double farthest = t + 1e6 * nearest; farthest < interval.low || farthest > interval.high) {
    return false;
  }
  double size = 0;
  for (const double factor : {1e6, 1e4, 1e2, 1.0}) {
    const double nearer = std::abs(probe.at(t + factor * nearest));
    if (nearer <= growth * size) {
      return false;
    }
    size = nearer;
  }
  return true;
}

/// Narrows down on the pieces over which the formula cannot be shown to be finite.
std::optional<double> singular_time(Probe& probe, Range interval, const SearchBudget& budget) {
  const double resolution = std::max({1e-14 * (interval.high - interval.low),
                                      8 * std::numeric_limits<double>::epsilon() * interval.largest_size(),
                                      std::numeric_limits<double>::min()});
  std::vector<Range> pieces{interval};
  while (!pieces.empty() && !budget.is_spent()) {
    std::vector<Range> finer;
    for (const Range piece : pieces) {
      if (finer.size() >= most_pieces || probe.over(piece).front().is_finite()) {
        continue;
      }
      const double t = split_point(piece);
      if (piece.high - piece.low <= resolution) {
        if (grows_towards(probe, t, 1e3 * resolution, interval) ||
            grows_towards(probe, t, -1e3 * resolution, interval)) {
          return std::abs(t) <= 2 * resolution ? 0 : t;
        }
      } else if (!std::isfinite(probe.at(t))) {
        return piece.low == interval.low && !std::isfinite(probe.at(piece.low)) ? piece.low : t;
      } else {
        finer.insert(finer.end(), {{piece.low, t}, {t, piece.high}});
      }
    }
    pieces = std::move(finer);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Singularity> find_singularity(const Graph& graph, std::span<const Id> formulas,
                                            Range interval) {
  SearchBudget unused(0);
  Probe all(graph, formulas, unused);
  const std::span<const Range> ranges = all.over(interval);
  SearchBudget budget(search_work);
  for (std::size_t i = 0; i < formulas.size() && !budget.is_spent(); ++i) {
    if (!ranges[i].is_finite()) {
      Probe probe(graph, formulas[i], budget);
      if (const auto time = singular_time(probe, interval, budget)) {
        return Singularity{i, *time};
      }
    }
  }
  return std::nullopt;
}

}  // namespace lsdae::detail
