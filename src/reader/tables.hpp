#pragma once

#include <functional>

#include "expression/scope.hpp"
#include "reader/document.hpp"
#include "reader/load.hpp"

namespace lsdae::detail {

/// What an entry under [tables] stands for. Throws InvalidInput.
Table read_table(const Document& document, const TableEntry& entry, const TableFiles& files,
                 const std::function<Extended(const Item&)>& number_of);

}  // namespace lsdae::detail
