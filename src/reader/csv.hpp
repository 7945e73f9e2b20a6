#pragma once

#include <lsdae/extended.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lsdae::detail {

/// What the problem file says about a CSV file. The rest is found from the file, where that is certain.
struct CsvOptions {
  /// Its name, or its number from 1. It may be empty if there are two columns.
  std::string column;
  std::optional<char> decimal_mark;
  std::optional<bool> day_first;
};

struct Columns {
  /// They increase. Dates and times count as seconds from the first row.
  std::vector<Extended> arguments;
  std::vector<Extended> values;
};

/// The first column and one other, with at least two rows. Throws InvalidInput with `name` and the line.
Columns read_csv(std::string_view bytes, const std::string& name, const CsvOptions& options);

}  // namespace lsdae::detail
