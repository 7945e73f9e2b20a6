#include "kernel/ordering.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

/// Sets of rows, the elements, by the unknowns that they hold. At first each equation is one, and
/// eliminating an unknown merges all that hold it.
class Elements {
 public:
  Elements(const BlockPattern& pattern, std::vector<int> interior_counts)
      : pattern_(pattern),
        interior_(std::move(interior_counts)),
        members_(pattern.unknowns),
        holders_(pattern.unknowns),
        seen_(pattern.unknowns, -1) {
    for (const BlockPattern::Block& block : pattern.blocks) {
      members_[block.equation].push_back(block.unknown);
      holders_[block.unknown].push_back(block.equation);
    }
  }

  [[nodiscard]] bool is_open(int unknown) const { return interior_[unknown] > 0; }

  /// The columns of the front that would eliminate it. The end variables stay after an elimination.
  int front_width(int unknown) {
    int width = 0;
    for (const int other : neighbours(unknown)) {
      width += interior_[other] + (other < pattern_.differentiated ? 2 : 0);
    }
    return width;
  }

  /// Returns it and the unknowns that occur only in the same rows. `affected` are the open ones of the front.
  std::vector<int> eliminate(int unknown, std::vector<int>& affected) {
    const std::vector<int> merged = holders_[unknown];
    const int element = static_cast<int>(members_.size());
    members_.push_back(neighbours(unknown));
    for (const int old : merged) {
      members_[old] = {};
    }
    std::vector<int> group{unknown};
    interior_[unknown] = 0;
    affected.clear();
    for (const int other : members_[element]) {
      if (is_open(other)) {
        std::erase_if(holders_[other], [&](int holder) { return members_[holder].empty(); });
        (holders_[other].empty() ? group : affected).push_back(other);
        interior_[other] = holders_[other].empty() ? 0 : interior_[other];
        holders_[other].push_back(element);
      }
    }
    return group;
  }

 private:
  std::vector<int> neighbours(int unknown) {
    std::vector<int> found;
    ++visit_;
    for (const int element : holders_[unknown]) {
      for (const int other : members_[element]) {
        if (seen_[other] != visit_) {
          seen_[other] = visit_;
          found.push_back(other);
        }
      }
    }
    return found;
  }

  const BlockPattern& pattern_;
  std::vector<int> interior_;
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<int>> holders_;
  std::vector<long> seen_;
  long visit_ = 0;
};

}  // namespace

std::vector<std::vector<int>> elimination_order(const BlockPattern& pattern,
                                                const std::vector<int>& interior_counts) {
  Elements elements(pattern, interior_counts);
  std::vector<int> widths(pattern.unknowns);
  std::vector<int> open;
  for (int u = 0; u < pattern.unknowns; ++u) {
    if (elements.is_open(u)) {
      open.push_back(u);
    }
  }
  std::vector<std::vector<int>> order;
  for (std::vector<int> affected = open; !open.empty();) {
    for (const int u : affected) {
      widths[u] = elements.front_width(u);
    }
    order.push_back(
        elements.eliminate(std::ranges::min(open, {}, [&](int u) { return widths[u]; }), affected));
    std::erase_if(open, [&](int u) { return !elements.is_open(u); });
  }
  return order;
}

}  // namespace lsdae::detail
