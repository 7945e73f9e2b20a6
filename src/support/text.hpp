#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Reading and writing words and numbers, whatever the locale. The program uses these too.
namespace lsdae::detail {

/// In ASCII.
std::string lower_case(std::string_view text);
/// Without the white space at both ends.
std::string_view trimmed(std::string_view text);
/// "1 rank", "2 ranks".
std::string counted(std::int64_t count, std::string_view noun);

/// None unless the whole text is a finite number. Fortran's 1d-3 is one.
std::optional<double> to_number(std::string_view text);
/// In PETSc's spellings of true and false. An empty text is true.
std::optional<bool> to_flag(std::string_view text);

/// Throws InvalidInput, with an option, its value and the rule that it breaks.
[[noreturn]] void refuse_value(std::string_view name, std::string_view value, std::string_view rule);

}  // namespace lsdae::detail
