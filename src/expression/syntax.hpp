#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "expression/operation.hpp"

namespace lsdae::detail {

/// A range of bytes in the text of a formula.
struct Extent {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::string_view in(std::string_view text) const { return text.substr(begin, end - begin); }
};

/// A fault in a formula. The caller knows where the formula stands, and adds that.
class FormulaError : public std::runtime_error {
 public:
  FormulaError(Extent where, const std::string& message) : std::runtime_error(message), extent(where) {}

  Extent extent;
};

/// One step of a formula in postfix order.
struct Token {
  /// A call is the callee, `open`, the arguments with a `comma` between them, any loops, and `close`. An
  /// element is the same with `index`. A loop is `loop`, which is its counter, and the ends of its range.
  /// `bracket` follows the bracket's content.
  enum class Kind : std::uint8_t {
    number,
    name,
    operation,
    prime,
    open,
    index,
    comma,
    loop,
    close,
    bracket,
    equals,
    less,
    at_most,
    greater,
    at_least
  };

  Kind kind = Kind::number;
  Op op = Op::constant;
  Extended number;
  Extent extent;
  /// For open, index, comma and loop: the distance to the next comma, loop or close that belongs to it, or
  /// to the end.
  std::size_t to_next = 0;
};

/// Parses a formula, or two with = between them, and any loops. Throws FormulaError.
std::vector<Token> parse_formula(std::string_view text);

/// Parses the ranges of an array, as in [0:n, 1:3], which start at `begin`. Throws FormulaError.
std::vector<Token> parse_ranges(std::string_view text, std::size_t begin);

/// Whether formulas would read all of `text` as one name.
bool is_name(std::string_view text);

}  // namespace lsdae::detail
