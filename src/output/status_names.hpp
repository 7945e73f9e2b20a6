#pragma once

#include <array>
#include <lsdae/error.hpp>
#include <lsdae/summary.hpp>

#include "support/option_names.hpp"

namespace lsdae::detail {

template <>
inline constexpr std::array<std::string_view, 5> spellings<Status>{"ok", "failed", "invalid_input",
                                                                   "ill_posed", "tolerance_not_met"};
template <>
inline constexpr std::array<std::string_view, 3> spellings<Accuracy>{"unchecked", "met", "not_met"};

template <class Enum>
std::string spelling_of(Enum value) {
  return std::string(spellings<Enum>.at(static_cast<std::size_t>(value)));
}

}  // namespace lsdae::detail
