#pragma once

#include <cstdint>
#include <lsdae/diagnosis.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "run.hpp"

/// Pieces of the text that the commands print.
namespace program {

using lsdae::detail::counted;

/// Three digits and an exponent, or "-" for no value.
std::string scientific(std::optional<double> value);
/// "degree 8 on 64 intervals".
std::string discretization(int degree, std::int64_t intervals);
/// The problem's name, its unknowns and interval, and its index if that is known.
std::string headline(const lsdae::Problem& problem, const std::optional<lsdae::Diagnosis>& diagnosis);

using Row = std::vector<std::string>;
/// In aligned columns. A row of one cell is a heading, and widens no column.
void print_table(Run& run, const std::vector<Row>& rows);

}  // namespace program
