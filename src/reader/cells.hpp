#pragma once

#include <lsdae/extended.hpp>

#include <optional>
#include <string_view>

/// Numbers, dates and times as spreadsheets write them.
namespace lsdae::detail {

/// The value of a cell if `decimal_mark` is '.' or ','. The other, a blank or an apostrophe may group
/// thousands. None if it is no number in that notation.
std::optional<Extended> number_in(std::string_view cell, char decimal_mark);

/// A date, a time of day or both.
struct Moment {
  /// From an arbitrary origin. A time zone is taken off.
  Extended seconds;
  bool has_date = false;
  bool has_zone = false;
};

/// `day_first` says how to read 01/02/2024. None if it is no valid date or time in that order.
std::optional<Moment> moment_in(std::string_view cell, bool day_first);

}  // namespace lsdae::detail
