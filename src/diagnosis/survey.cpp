#include "diagnosis/survey.hpp"

#include <algorithm>
#include <tuple>

#include "scaling/sizes.hpp"

namespace lsdae::detail {
namespace {

/// The one that most others agree with. Among equals, a regular one with the most free parameters.
Snapshot most_common(const std::vector<Snapshot>& snapshots) {
  return *std::ranges::max_element(snapshots, {}, [&](const Snapshot& candidate) {
    const auto agrees = [&](const Snapshot& other) { return same_structure(candidate, other); };
    return std::tuple(std::ranges::count_if(snapshots, agrees), candidate->regular(),
                      candidate->free_parameters());
  });
}

}  // namespace

Survey survey(LocalDae& dae, const Piece& piece, int samples, std::span<const double> further) {
  std::vector<Snapshot> inner;
  inner.reserve(samples);
  for (int i = 0; i < samples; ++i) {
    inner.push_back(dae.at(piece, generic_time(piece.start, piece.end, i, samples)));
  }
  Survey result{.typical = most_common(inner)};
  if (!result.typical->regular()) {
    return result;
  }
  result.first = dae.at(piece, piece.start);
  result.last = dae.at(piece, piece.end);
  if (dae.constant()) {
    return result;
  }
  for (const double t : further) {
    if (t > piece.start && t < piece.end) {
      inner.push_back(dae.at(piece, t));
    }
  }
  std::ranges::sort(inner, {}, &Snapshot::time);
  inner.insert(inner.begin(), result.first);
  inner.push_back(result.last);
  result.changes = find_changes(dae, result.typical, inner);
  return result;
}

}  // namespace lsdae::detail
