#pragma once

#include <lsdae/problem.hpp>

#include <string>
#include <string_view>
#include <vector>

#include "support/text.hpp"

namespace lsdae::detail {

/// "a", "a and b" or "a, b and c". Of a long list, the first few and the number of the others.
std::string listed(const std::vector<std::string>& items, std::string_view conjunction = "and");
/// A time to about seven digits of the interval, so that a located zero reads as 0 and not as 1e-17.
std::string time_text(const Problem& problem, double time);
/// Its text in quotes, or its position.
std::string condition_text(const Problem& problem, int condition);
/// The unknowns in the order in which messages offer them: differentiated before the others, and
/// within each kind the shown ones first.
std::vector<int> unknowns_by_preference(const Problem& problem);

}  // namespace lsdae::detail
