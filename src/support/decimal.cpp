#include <fmt/core.h>
#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace lsdae {
namespace {

// An int64 takes 18 digits, and two of them take more than an Extended holds.
constexpr int digits_in_a_word = 18;
// Nearer to underflow, the further digits would not be normal numbers.
constexpr double smallest_extended = 1e-290;

Extended from_word(std::int64_t word) {
  const auto nearest = static_cast<double>(word);
  return {nearest, static_cast<double>(word - static_cast<std::int64_t>(nearest))};
}

/// By squaring. Unlike the powers of ten, none that is needed overflows.
Extended power_of_five(int exponent) {
  Extended product = 1;
  for (Extended base = 5; exponent != 0; exponent /= 2, base *= base) {
    product = exponent % 2 == 1 ? product * base : product;
  }
  return product;
}

/// What a valid decimal without a sign has beyond its nearest double.
double further_digits(std::string_view decimal, double nearest) {
  const std::size_t mark = std::min(decimal.find_first_of("eE"), decimal.size());
  int exponent = 0;
  if (mark < decimal.size()) {
    std::from_chars(&decimal[mark + (decimal[mark + 1] == '+' ? 2 : 1)], decimal.data() + decimal.size(),
                    exponent);
  }
  std::int64_t first = 0;
  std::int64_t second = 0;
  std::int64_t second_scale = 1;
  int count = 0;
  bool after_point = false;
  for (const char letter : decimal.substr(0, mark)) {
    if (letter == '.') {
      after_point = true;
      continue;
    }
    exponent -= after_point ? 1 : 0;
    count += count > 0 || letter != '0' ? 1 : 0;
    if (count <= digits_in_a_word) {
      first = 10 * first + (letter - '0');
    } else if (count <= 2 * digits_in_a_word) {
      second = 10 * second + (letter - '0');
      second_scale *= 10;
    } else {
      ++exponent;
    }
  }
  const Extended digits = from_word(first) * from_word(second_scale) + from_word(second);
  const Extended fives = power_of_five(std::abs(exponent));
  const Extended scaled = exponent < 0 ? digits / fives : digits * fives;
  return std::ldexp((scaled - std::ldexp(nearest, -exponent)).high, exponent);
}

}  // namespace

Extended to_extended(std::string_view decimal) {
  const bool negative = decimal.starts_with('-');
  const std::string_view size = decimal.substr(negative || decimal.starts_with('+') ? 1 : 0);
  double nearest = 0;
  const auto [end, error] = std::from_chars(size.data(), size.data() + size.size(), nearest);
  if (error != std::errc() || end != size.data() + size.size() || !std::isfinite(nearest) || size[0] == '-') {
    throw InvalidInput(fmt::format("'{}' is no decimal number in the range of a double", decimal));
  }
  const Extended value(nearest, nearest < smallest_extended ? 0 : further_digits(size, nearest));
  return negative ? -value : value;
}

}  // namespace lsdae
