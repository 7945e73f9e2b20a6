#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "expression/syntax.hpp"
#include "support/text.hpp"

/// Messages that guess what the writer of a faulty formula meant.
namespace lsdae::detail {

/// `text` on one line, cut short if it is too long for a message.
std::string abbreviated(std::string_view text);

/// Whether a byte of UTF-8 starts a character.
constexpr bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

struct Scope;

/// What to do in place of an infinite interval.
inline constexpr std::string_view cut_off_advice =
    "an interval must be finite: cut it off where the solution has settled, and check that a longer one "
    "gives the same";

/// The first comma between digits that lies in `within`, as a fault.
std::optional<FormulaError> decimal_comma(std::string_view text, Extent within);

FormulaError missing_operand(std::string_view text, Extent found);
/// `found` follows the tokens `before` with nothing between them.
FormulaError missing_operator(std::string_view text, std::span<const Token> before, Extent found);
FormulaError stray_character(std::string_view text, Extent found);
FormulaError unclosed_bracket(std::string_view text);
FormulaError unknown_name(std::string_view text, Extent name, const Scope& scope);
FormulaError not_finite(std::string_view text, Extent constant);
FormulaError wrong_arguments(std::string_view text, Extent callee, Extent brackets, std::size_t needed,
                             bool is_users);

}  // namespace lsdae::detail
