#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lsdae::detail {

/// The known name that the fewest edits reach from `name`. Swapping two neighbours is one edit, and
/// changing the case half of one. Empty if none is known.
std::string nearest_name(std::string_view name, std::span<const std::string> known);

/// Whether at most one such edit turns one word into the other.
bool within_one_edit(std::string_view a, std::string_view b);

}  // namespace lsdae::detail
