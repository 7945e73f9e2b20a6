#pragma once

#include <cstdint>
#include <lsdae/problem_file.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// The values of the program's own options. A bad one gives InvalidInput, with the option and its rule.
namespace program {

[[noreturn]] void refuse_value(std::string_view name, std::string_view value, std::string_view rule);

std::optional<double> number_option(const std::string& name);
std::optional<std::int64_t> count_option(const std::string& name, std::int64_t least, std::int64_t most);
std::optional<bool> flag_option(const std::string& name);

/// From lists such as 0,0.5,1.
std::vector<double> to_numbers(std::string_view name, std::span<const std::string> lists);
/// From lists such as eta=-7,top=max(1,2). The last value of a name counts.
lsdae::Parameters to_parameters(std::span<const std::string> lists);

}  // namespace program
