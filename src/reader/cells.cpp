#include "reader/cells.hpp"

#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <string>

#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

constexpr std::string_view digits = "0123456789";
// A year of two digits below this is after 2000, as in POSIX.
constexpr int century_pivot = 69;

/// The rest of a cell.
struct Scanner {
  std::string_view text;

  std::string_view take_any(std::string_view letters) {
    const std::string_view taken = text.substr(0, text.find_first_not_of(letters));
    text.remove_prefix(taken.size());
    return taken;
  }
  bool take(std::string_view word) {
    const bool found = text.starts_with(word);
    text.remove_prefix(found ? word.size() : 0);
    return found;
  }
  bool take_minus() { return take("-") || take("−") || take("–"); }
  /// A number of so many digits.
  std::optional<int> take_number(std::size_t fewest, std::size_t most) {
    const std::string_view taken = take_any(digits);
    int number = 0;
    std::from_chars(taken.data(), taken.data() + taken.size(), number);
    return taken.size() >= fewest && taken.size() <= most ? std::optional(number) : std::nullopt;
  }
  /// The position of the English name, whole or cut to at least three letters, that comes next.
  template <std::size_t Count>
  std::optional<int> take_name(const std::array<std::string_view, Count>& names) {
    Scanner ahead = *this;
    const std::string_view word = ahead.take_any("abcdefghijklmnopqrstuvwxyz");
    const auto* found =
        std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(word); });
    if (word.size() < 3 || found == names.end()) {
      return std::nullopt;
    }
    *this = ahead;
    return found - names.begin();
  }
};

constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                  "may",       "june",     "july",     "august",
                                                  "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> weekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"};

/// In days.
std::optional<int> take_date(Scanner& in, bool day_first) {
  if (in.take_name(weekdays)) {
    in.take_any(", ");
  }
  std::array<int, 3> parts{};
  std::array<std::size_t, 3> lengths{};
  int named_month = -1;
  bool has_dots = false;
  for (int i = 0; i < 3; ++i) {
    const std::string_view separator = i == 0 ? "" : in.take_any("-/., ");
    has_dots = has_dots || separator.starts_with('.');
    const std::size_t before = in.text.size();
    if (const auto month = in.take_name(months); month && named_month < 0) {
      parts[named_month = i] = *month + 1;
    } else if (const auto number = in.take_number(1, 4); number && !month && (i == 0 || !separator.empty())) {
      parts[i] = *number;
      lengths[i] = before - in.text.size();
    } else {
      return std::nullopt;
    }
  }
  // The parts are put in the order day, month, year. Those who write dots put the day first.
  const bool year_first = lengths[0] == 4;
  if (year_first) {
    std::swap(parts[0], parts[2]);
  } else if (named_month == 0 || (named_month < 0 && !day_first && !has_dots)) {
    std::swap(parts[0], parts[1]);
  }
  if (!year_first && lengths[2] == 2) {
    parts[2] += parts[2] < century_pivot ? 2000 : 1900;
  }
  const std::chrono::year_month_day date = std::chrono::year(parts[2]) / parts[1] / parts[0];
  if (parts[0] > 31 || parts[1] > 12 || !date.ok() || named_month == 2 ||
      (!year_first && lengths[2] != 2 && lengths[2] != 4)) {
    return std::nullopt;
  }
  return std::chrono::sys_days(date).time_since_epoch().count();
}

/// In seconds. Without a date it is a duration, whose hours may go beyond a day.
std::optional<Extended> take_time(Scanner& in, bool has_date) {
  int hours = in.take_number(1, has_date ? 2 : 6).value_or(-1);
  const int minutes = in.take(":") ? in.take_number(2, 2).value_or(-1) : -1;
  const bool has_seconds = in.take(":");
  const int seconds = has_seconds ? in.take_number(2, 2).value_or(-1) : 0;
  if (std::min({hours, minutes, seconds}) < 0 || minutes > 59 || seconds > 60 || (has_date && hours > 24)) {
    return std::nullopt;
  }
  const bool has_fraction = has_seconds && (in.take(".") || in.take(","));
  const Extended fraction =
      has_fraction ? to_extended("0." + std::string(in.take_any(digits).substr(0, 30))) : 0;
  in.take_any(" ");
  if (const bool is_late = in.take("pm") || in.take("p.m."); is_late || in.take("am") || in.take("a.m.")) {
    if (hours > 12) {
      return std::nullopt;
    }
    hours = hours % 12 + (is_late ? 12 : 0);
  }
  return fraction + (hours * 3600.0 + minutes * 60 + seconds);
}

/// How many seconds the zone is ahead of UTC. The scanner stays where it is if there is none.
std::optional<int> take_zone(Scanner& in) {
  Scanner ahead = in;
  ahead.take_any(" ");
  const bool is_named = ahead.take("z") || ahead.take("utc") || ahead.take("gmt");
  const int sign = ahead.take("+") ? 1 : (ahead.take_minus() ? -1 : 0);
  int minutes = 0;
  if (sign != 0) {
    const std::size_t length = std::min(ahead.text.find_first_not_of(digits), ahead.text.size());
    const std::optional<int> number = ahead.take_number(1, 4);
    const std::optional<int> further = ahead.take(":") ? ahead.take_number(2, 2) : 0;
    if (!number || !further) {
      return std::nullopt;
    }
    minutes = length > 2 ? *number / 100 * 60 + *number % 100 : *number * 60 + *further;
  } else if (!is_named) {
    return std::nullopt;
  }
  in = ahead;
  return sign * minutes * 60;
}

}  // namespace

std::optional<Extended> number_in(std::string_view cell, char decimal_mark) {
  Scanner in{cell};
  std::string plain = !in.take("+") && in.take_minus() ? "-" : "";
  const std::string_view first = in.take_any(digits);
  plain += first;
  const bool may_group = !first.empty() && first.size() <= 3 && first[0] != '0';
  while (may_group &&
         (in.take(decimal_mark == '.' ? "," : ".") || in.take(" ") || in.take("'") || in.take("’"))) {
    const std::string_view group = in.take_any(digits);
    if (group.size() != 3) {
      return std::nullopt;
    }
    plain += group;
  }
  const std::string_view fraction = in.take({&decimal_mark, 1}) ? in.take_any(digits) : "";
  plain.append(".").append(fraction);
  if (in.take("e") || in.take("E") || in.take("d") || in.take("D")) {
    plain += !in.take("+") && in.take_minus() ? "e-" : "e";
    plain += in.take_any(digits);
  }
  if (!in.text.empty() || (first.empty() && fraction.empty())) {
    return std::nullopt;
  }
  try {
    return to_extended(plain);
  } catch (const InvalidInput&) {
    return std::nullopt;
  }
}

std::optional<Moment> moment_in(std::string_view cell, bool day_first) {
  const std::string text = lower_case(cell);
  Scanner in{text};
  Moment moment;
  Scanner after_date = in;
  if (const auto days = take_date(after_date, day_first)) {
    in = after_date;
    moment = {*days * 86400.0, true};
    if (in.text.empty()) {
      return moment;
    }
    in.take_any("t, _");
  }
  const std::optional<Extended> time = take_time(in, moment.has_date);
  const std::optional<int> zone = take_zone(in);
  if (!time || !in.text.empty()) {
    return std::nullopt;
  }
  return Moment{moment.seconds + *time - zone.value_or(0), moment.has_date, zone.has_value()};
}

}  // namespace lsdae::detail
