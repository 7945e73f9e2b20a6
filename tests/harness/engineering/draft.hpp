#pragma once

#include <string>
#include <vector>

#include "harness/precise.hpp"

namespace lsdae::test {

/// A number as it stands in a file.
struct Decimal {
  /// Rounded to three digits, as on a data sheet.
  Decimal(double wanted);
  explicit Decimal(const std::string& digits) : text(digits), value(digits), rounded(value.rounded()) {}

  std::string text;
  Precise value;
  double rounded;
};

/// The parts of a problem file.
struct Draft {
  std::string comment{};
  Decimal start = 0;
  Decimal end = 1;
  std::vector<std::string> unknowns{};
  std::vector<std::string> equations{};
  std::vector<std::string> conditions{};

  [[nodiscard]] std::string text() const;
};

}  // namespace lsdae::test
