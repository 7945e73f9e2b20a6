#pragma once

#include <cstdint>
#include <lsdae/problem_file.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/text.hpp"

/// The values of the program's own options. A bad one gives InvalidInput, with the option and its rule.
namespace program {

using lsdae::detail::refuse_value;

std::optional<double> number_option(const std::string& name);
std::optional<std::int64_t> count_option(const std::string& name, std::int64_t least, std::int64_t most);
std::optional<bool> flag_option(const std::string& name);

/// From lists such as 0,0.5,1.
std::vector<double> to_numbers(std::string_view name, std::span<const std::string> lists);
/// From lists such as x,T[3,4].
std::vector<std::string> to_names(std::string_view name, std::span<const std::string> lists);
/// From lists such as eta=-7,top=max(1,2). The last value of a name counts.
lsdae::Parameters to_parameters(std::span<const std::string> lists);

}  // namespace program
