#include <fmt/format.h>

#include <algorithm>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>

#include "space/solution_data.hpp"
#include "support/nearest_name.hpp"

namespace lsdae {

std::vector<int> find_unknowns(std::span<const std::string> names, std::span<const std::string> wanted) {
  std::vector<int> positions;
  std::vector<bool> is_taken(names.size());
  for (const std::string& name : wanted) {
    bool is_known = false;
    for (int u = 0; u < std::ssize(names); ++u) {
      if (names[u] == name || names[u].starts_with(name + '[')) {
        is_known = true;
        if (!is_taken[u]) {
          positions.push_back(u);
        }
        is_taken[u] = true;
      }
    }
    if (!is_known) {
      throw InvalidInput(fmt::format("there is no unknown '{}'; the nearest is '{}'", name,
                                     detail::nearest_name(name, names)));
    }
  }
  return positions;
}

Solution select_unknowns(const Solution& solution, std::span<const std::string> wanted) {
  if (wanted.empty()) {
    return solution;
  }
  const detail::SolutionData& whole = detail::SolutionData::of(solution);
  detail::SolutionData part;
  whole.space->comm().together([&] {
    const std::vector<int> positions = find_unknowns(solution.names(), wanted);
    const auto select = [&](auto& list) {
      const auto all = list;
      list.resize(all.empty() ? 0 : positions.size());
      for (std::size_t i = 0; i < list.size(); ++i) {
        list[i] = all[positions[i]];
      }
    };
    part = whole;
    select(part.shown);
    select(part.summary.estimate);
    select(part.summary.sizes);
  });
  return detail::SolutionData::wrap(std::move(part));
}

}  // namespace lsdae
