#include "reader/csv.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <charconv>

#include "expression/hints.hpp"
#include "reader/cells.hpp"
#include "reader/decode.hpp"
#include "reader/limits.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

constexpr auto npos = std::string_view::npos;
// In the order of preference: a comma or a blank may also stand inside the cells of the others.
constexpr std::string_view delimiters = "\t;|, ";
// The delimiter is judged by so many rows, and the header must end within them.
constexpr int sampled_rows = 1000;

/// The rows of a text that hold anything.
class Rows {
 public:
  Rows(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  bool next() {
    do {
      if (text_.empty()) {
        return false;
      }
      line = next_line_;
      read_row();
    } while (cells.empty());
    return true;
  }

  /// Without their quotes and blanks, and without the empty ones at the end.
  std::vector<std::string_view> cells;
  std::size_t line = 0;
  bool is_comment = false;

 private:
  void skip_blanks() {
    text_.remove_prefix(std::min(text_.find_first_not_of(delimiter_ == '\t' ? " " : " \t"), text_.size()));
  }

  /// The position of the quote that closes the one at the start.
  [[nodiscard]] std::size_t closing_quote() const {
    std::size_t at = text_.find('"', 1);
    while (at != npos && text_.substr(at).starts_with("\"\"")) {
      at = text_.find('"', at + 2);
    }
    return at;
  }

  std::string_view read_cell() {
    const std::array ends{delimiter_, '\n', delimiter_ == ' ' ? '\t' : '\n'};
    const std::size_t quote = text_.starts_with('"') && !is_comment ? closing_quote() : npos;
    const auto* end = std::find_first_of(text_.begin() + (quote == npos ? 0 : quote), text_.end(),
                                         ends.begin(), ends.end());
    const std::string_view cell = trimmed({text_.begin(), end});
    text_ = {end, text_.end()};
    if (quote == npos) {
      return cell;
    }
    next_line_ += std::ranges::count(cell, '\n');
    return quote + 1 == cell.size() ? trimmed(cell.substr(1, quote - 1)) : cell;
  }

  void read_row() {
    cells.clear();
    skip_blanks();
    // A Markdown fence is a comment too.
    is_comment = text_.starts_with('#') || text_.starts_with("```");
    text_.remove_prefix(is_comment ? 1 : 0);
    for (bool more = true; more;) {
      skip_blanks();
      cells.push_back(read_cell());
      more = !text_.empty() && text_.front() != '\n';
      text_.remove_prefix(text_.empty() ? 0 : 1);
    }
    ++next_line_;
    while (!cells.empty() && cells.back().empty()) {
      cells.pop_back();
    }
  }

  std::string_view text_;
  char delimiter_;
  std::size_t next_line_ = 1;
};

bool is_number(std::string_view cell) { return number_in(cell, '.') || number_in(cell, ','); }
bool is_moment(std::string_view cell) { return moment_in(cell, true) || moment_in(cell, false); }
bool is_argument(std::string_view cell) { return is_number(cell) || is_moment(cell); }

/// A title may start with a year or a date too, but has no number beside it.
bool is_data(const Rows& rows) {
  return !rows.is_comment && is_argument(rows.cells[0]) &&
         std::any_of(rows.cells.begin() + 1, rows.cells.end(), is_number);
}

char delimiter_of(std::string_view text) {
  char best = ',';
  int most = 0;
  for (const char delimiter : delimiters) {
    Rows rows(text, delimiter);
    int count = 0;
    for (int i = 0; i < sampled_rows && rows.next(); ++i) {
      count += is_data(rows) ? 1 : 0;
    }
    // A few faulty rows must not hand the file to another delimiter, under which they look fine.
    if (count > 2 * most) {
      best = delimiter;
      most = count;
    }
  }
  return best;
}

class CsvReader {
 public:
  CsvReader(std::string_view text, const std::string& name, const CsvOptions& options)
      : name_(name), options_(options), delimiter_(delimiter_of(text)), rows_(text, delimiter_) {}

  Columns run() {
    read_head();
    read_rows();
    const bool has_numbers = is_number(records_.front().argument);
    const char mark = decimal_mark(has_numbers);
    Columns columns{has_numbers ? numbers(&Record::argument, mark) : moments(),
                    numbers(&Record::value, mark)};
    for (std::size_t i = 1; i < records_.size(); ++i) {
      if (columns.arguments[i].high <= columns.arguments[i - 1].high) {
        refuse(records_[i].line,
               fmt::format("the first column must increase, but '{}' follows '{}': sort the rows, and give "
                           "each argument once",
                           abbreviated(records_[i].argument), abbreviated(records_[i - 1].argument)));
      }
    }
    return columns;
  }

 private:
  struct Record {
    std::string_view argument;
    std::string_view value;
    std::size_t line = 0;
  };
  using Field = std::string_view Record::*;

  [[noreturn]] void refuse(std::size_t line, std::string_view text) const {
    throw InvalidInput(fmt::format("{}:{}: {}", name_, line, text));
  }

  /// Stops at the first row of data, and finds the column.
  void read_head() {
    std::vector<Rows> head;
    while (rows_.next() && !is_data(rows_)) {
      if (head.size() == sampled_rows) {
        break;
      }
      head.push_back(rows_);
    }
    if (rows_.cells.empty() || !is_data(rows_)) {
      refuse(1, "no row starts with a number, a date or a time, and has a number in another column");
    }
    // A faulty first row of data must not pass for a header.
    if (!head.empty() && !head.back().is_comment) {
      const std::vector<std::string_view>& cells = head.back().cells;
      const bool has_number = std::any_of(cells.begin() + 1, cells.end(), is_number);
      const bool has_header = head.size() > 1 && head[head.size() - 2].cells.size() >= rows_.cells.size();
      if ((has_number && (cells[0].empty() || has_header)) ||
          (is_argument(cells[0]) && (has_header || cells.size() == 1))) {
        refuse(head.back().line,
               "this row has an empty cell, or one that is no number: fill it in, or remove the row");
      }
    }
    std::erase_if(head, [](const Rows& row) { return row.cells.size() < 2; });
    const bool has_names = !head.empty() && !head.back().is_comment;
    width_ = std::max(rows_.cells.size(), has_names ? head.back().cells.size() : 0);
    // Decimal commas without quotes give more cells than the header has.
    width_ = has_names && delimiter_ == ',' ? head.back().cells.size() : width_;
    column_ = find_column(head);
  }

  [[nodiscard]] std::size_t find_column(const std::vector<Rows>& head) const {
    const std::string wanted(trimmed(options_.column));
    if (wanted.empty() && width_ == 2) {
      return 1;
    }
    for (const bool exactly : {true, false}) {
      const auto matches = [&](std::string_view cell) {
        return exactly ? cell == wanted : lower_case(cell) == lower_case(wanted);
      };
      for (auto row = head.rbegin(); row != head.rend() && !wanted.empty(); ++row) {
        if (const auto count = std::count_if(row->cells.begin() + 1, row->cells.end(), matches); count > 1) {
          refuse(row->line, fmt::format("{} columns are called '{}': give the number of one, counted from 1",
                                        count, abbreviated(wanted)));
        } else if (count == 1) {
          return std::find_if(row->cells.begin() + 1, row->cells.end(), matches) - row->cells.begin();
        }
      }
    }
    std::size_t number = 0;
    const char* end = wanted.data() + wanted.size();
    if (std::from_chars(wanted.data(), end, number).ptr == end && number >= 2 && number <= width_) {
      return number - 1;
    }
    refuse(head.empty() ? rows_.line : head.back().line,
           fmt::format(
               "{}: in the table, set column to {}a number from 2 to {}",
               wanted.empty() ? fmt::format("there are {} columns", width_)
                              : fmt::format("no column after the first is called '{}'", abbreviated(wanted)),
               head.empty()
                   ? ""
                   : fmt::format("one of '{}', or to ",
                                 abbreviated(fmt::format(
                                     "{}", fmt::join(std::span(head.back().cells).subspan(1), "', '")))),
               width_));
  }

  void read_rows() {
    do {
      const std::vector<std::string_view>& cells = rows_.cells;
      if (rows_.is_comment) {
        continue;
      }
      // Without delimiters of their own, missing cells would shift the others.
      if (cells.size() > width_ || (delimiter_ == ' ' && cells.size() != width_)) {
        refuse(rows_.line,
               fmt::format("this row has {} cells, but the file has {} columns{}", cells.size(), width_,
                           delimiter_ == ',' ? ": a number with a comma in it needs quotes" : ""));
      }
      if (cells.size() <= column_ || cells[0].empty() || cells[column_].empty()) {
        refuse(rows_.line, fmt::format("the cell in column {} is empty: fill it in, or remove the row",
                                       cells[0].empty() ? 1 : column_ + 1));
      }
      if (records_.size() == limits::table_rows) {
        refuse(rows_.line,
               fmt::format("there are more than {} rows, which is the limit", limits::table_rows));
      }
      records_.push_back({cells[0], cells[column_], rows_.line});
    } while (rows_.next());
    if (records_.size() < 2) {
      refuse(records_.front().line, "a table needs at least two rows");
    }
  }

  /// The first cell that can be read in only one way decides for all.
  [[nodiscard]] char decimal_mark(bool in_arguments_too) const {
    if (options_.decimal_mark) {
      return *options_.decimal_mark;
    }
    std::optional<Record> doubtful;
    for (const Record& record : records_) {
      for (const std::string_view cell : {in_arguments_too ? record.argument : "", record.value}) {
        if (cell.find_first_of(".,") == npos) {
          continue;
        }
        const bool with_point = number_in(cell, '.').has_value();
        if (with_point != number_in(cell, ',').has_value() ||
            (with_point && delimiter_ == ',' && cell.find(',') == npos)) {
          return with_point ? '.' : ',';
        }
        doubtful = doubtful || !with_point ? doubtful : Record{{}, cell, record.line};
      }
    }
    if (doubtful) {
      refuse(
          doubtful->line,
          fmt::format(
              R"('{}' is ambiguous, since its mark may start the decimals or group thousands: in the table, set decimal = "." or ",")",
              doubtful->value));
    }
    return '.';
  }

  [[nodiscard]] std::vector<Extended> numbers(Field field, char mark) const {
    std::vector<Extended> column;
    column.reserve(records_.size());
    for (const Record& record : records_) {
      const std::optional<Extended> number = number_in(record.*field, mark);
      if (!number) {
        refuse(record.line,
               fmt::format("'{}' is no number{}: correct it, or remove the row", abbreviated(record.*field),
                           is_number(record.*field)
                               ? fmt::format(" with the decimal mark '{}' of this table", mark)
                               : ""));
      }
      column.push_back(*number);
    }
    return column;
  }

  /// The first date that can be read in only one way decides for all.
  [[nodiscard]] bool is_day_first() const {
    if (options_.day_first) {
      return *options_.day_first;
    }
    const Record* doubtful = nullptr;
    const std::optional<Moment> first = moment_in(records_.front().argument, true);
    const std::optional<Moment> other_first = moment_in(records_.front().argument, false);
    for (const Record& record : records_) {
      const std::optional<Moment> one = moment_in(record.argument, true);
      const std::optional<Moment> other = moment_in(record.argument, false);
      if (one.has_value() != other.has_value()) {
        return one.has_value();
      }
      // Within one day the order makes no difference.
      if (doubtful == nullptr && one && first && other_first &&
          one->seconds - first->seconds != other->seconds - other_first->seconds) {
        doubtful = &record;
      }
    }
    if (doubtful != nullptr) {
      refuse(
          doubtful->line,
          fmt::format(
              R"('{}' is ambiguous, since the day or the month may come first: in the table, set dates = "day first" or "month first")",
              abbreviated(doubtful->argument)));
    }
    return true;
  }

  [[nodiscard]] std::vector<Extended> moments() const {
    const bool day_first = is_day_first();
    const std::optional<Moment> first = moment_in(records_.front().argument, day_first);
    std::vector<Extended> column;
    column.reserve(records_.size());
    for (const Record& record : records_) {
      const std::optional<Moment> moment = moment_in(record.argument, day_first);
      if (!first || !moment || moment->has_date != first->has_date || moment->has_zone != first->has_zone) {
        refuse(
            record.line,
            fmt::format(
                "'{}' is no date or time of the kind that the other rows have: correct it, or remove the row",
                abbreviated(record.argument)));
      }
      column.push_back(moment->seconds - first->seconds);
    }
    return column;
  }

  const std::string& name_;
  const CsvOptions& options_;
  char delimiter_;
  Rows rows_;
  std::size_t width_ = 0;
  std::size_t column_ = 0;
  std::vector<Record> records_;
};

}  // namespace

Columns read_csv(std::string_view bytes, const std::string& name, const CsvOptions& options) {
  return CsvReader(decode_with_code_page(bytes, options.column), name, options).run();
}

}  // namespace lsdae::detail
