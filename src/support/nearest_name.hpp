#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lsdae::detail {

/// The known name that the fewest edits reach from `name`. Swapping two neighbours is one edit, and
/// changing the case half of one. Empty if none is known.
std::string nearest_name(std::string_view name, std::span<const std::string> known);

}  // namespace lsdae::detail
