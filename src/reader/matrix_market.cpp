#include "reader/matrix_market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/error.hpp>
#include <sstream>

#include "expression/hints.hpp"
#include "reader/decode.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace lsdae::detail {
namespace {

/// No line of numbers or of comment is longer. A file without line ends is refused before it fills the
/// memory.
constexpr std::size_t longest_line = std::size_t{1} << 24U;
constexpr std::string_view banner = "%%MatrixMarket matrix coordinate real general";

class Reader {
 public:
  Reader(std::istream& in, const std::string& name) : in_(*in.rdbuf()), name_(name) {}

  MarketMatrix read() {
    read_banner();
    read_sizes();
    if (is_array_) {
      read_array();
    } else {
      read_coordinates();
    }
    if (next_data()) {
      refuse(fmt::format("there are more entries than the {} that the sizes announce", count_));
    }
    add_up();
    return std::move(matrix_);
  }

 private:
  [[noreturn]] void refuse(std::string_view text) const {
    throw InvalidInput(fmt::format("{}:{}: {}", name_, std::max<std::int64_t>(line_number_, 1), text));
  }

  /// Splits it into words. False at the end of the file.
  bool next_line() {
    constexpr int end = std::char_traits<char>::eof();
    if (in_.sgetc() == end) {
      return false;
    }
    ++line_number_;
    line_.clear();
    int c = in_.sbumpc();
    for (; c != end && c != '\n' && c != '\r'; c = in_.sbumpc()) {
      line_.push_back(static_cast<char>(c));
      if (line_.size() > longest_line) {
        refuse("the line has no end: this is no Matrix Market file");
      }
    }
    if (c == '\r' && in_.sgetc() == '\n') {
      in_.sbumpc();
    }
    if (std::ranges::any_of(line_, [](unsigned char byte) { return byte > 127; }) &&
        !line_.starts_with("\x1f\x8b")) {
      line_ = decode(line_);
    }
    constexpr std::string_view blanks = " \t\f\v\x1a";
    const std::string_view text =
        std::string_view(line_).substr(0, line_number_ > 1 ? line_.find('%') : line_.size());
    words_.clear();
    for (std::size_t at = text.find_first_not_of(blanks); at < text.size();
         at = text.find_first_not_of(blanks, at)) {
      words_.push_back(text.substr(at, text.find_first_of(blanks, at) - at));
      at += words_.back().size();
    }
    return true;
  }

  bool next_data() {
    while (next_line()) {
      if (!words_.empty()) {
        return true;
      }
    }
    return false;
  }

  void read_banner() {
    if (!next_line()) {
      refuse("the file is empty");
    }
    if (line_.starts_with("\x1f\x8b")) {
      refuse("the file is compressed: unpack it with gunzip");
    }
    std::vector<std::string> words;
    std::ranges::transform(words_, std::back_inserter(words), lower_case);
    if (words.size() < 4 || words.size() > 5 || !words[0].ends_with("%matrixmarket") ||
        words[1] != "matrix") {
      refuse(fmt::format("a Matrix Market file begins with a line like '{}'", banner));
    }
    words.resize(5, "general");
    const auto require = [&](const std::string& word, std::initializer_list<std::string_view> known,
                             const char* list) {
      if (std::ranges::count(known, word) == 0) {
        refuse(fmt::format("'{}' cannot be read: the matrix must be {}", abbreviated(word), list));
      }
    };
    require(words[2], {"coordinate", "array"}, "coordinate or array");
    require(words[3], {"real", "double", "integer", "unsigned-integer", "pattern"},
            "real, integer or pattern");
    require(words[4], {"general", "symmetric", "hermitian", "skew-symmetric", "skew"},
            "general, symmetric or skew-symmetric");
    is_array_ = words[2] == "array";
    is_pattern_ = words[3] == "pattern";
    mirror_ = words[4] == "general" ? 0 : words[4].starts_with("skew") ? -1 : 1;
    if (is_array_ && is_pattern_) {
      refuse("an array cannot be a pattern");
    }
  }

  [[nodiscard]] double number(std::string_view word) const {
    std::optional<double> value = to_number(word);
    // Fortran drops the letter of an exponent with three digits.
    if (const std::size_t sign = word.find_last_of("+-");
        !value && sign > 0 && sign + 4 == word.size() && word.find('.') < sign) {
      value = to_number(fmt::format("{}e{}", word.substr(0, sign), word.substr(sign)));
    }
    if (!value) {
      refuse(fmt::format(
          "'{}' is not a finite number{}", abbreviated(word),
          word.find(',') < word.size() ? ": write a decimal point, and blanks between numbers" : ""));
    }
    return *value;
  }

  [[nodiscard]] std::int64_t whole(std::string_view word, const char* what, double least, double most) const {
    const double value = number(word);
    if (value != std::floor(value) || value < least || value > most) {
      refuse(fmt::format("the {} is {}, but must be a whole number from {:.0f} to {:.0f}", what,
                         abbreviated(word), least, most));
    }
    return static_cast<std::int64_t>(value);
  }

  void read_sizes() {
    if (!next_data()) {
      refuse("the file is cut off before the sizes");
    }
    if (words_.size() != (is_array_ ? 2 : 3)) {
      refuse(is_array_ ? "the sizes of an array are two numbers: rows and columns"
                       : "the sizes are three numbers: rows, columns and entries");
    }
    matrix_.place = fmt::format("{}:{}", name_, line_number_);
    const std::int64_t rows = whole(words_[0], "number of rows", 1, limits::sparse_unknowns);
    const std::int64_t columns = whole(words_[1], "number of columns", 1, limits::sparse_unknowns);
    if (mirror_ != 0 && rows != columns) {
      refuse(fmt::format("a matrix of {} by {} cannot be symmetric or skew-symmetric", rows, columns));
    }
    matrix_.rows = static_cast<int>(rows);
    matrix_.columns = static_cast<int>(columns);
    count_ = !is_array_     ? whole(words_[2], "number of entries", 0, std::numeric_limits<int>::max())
             : mirror_ == 0 ? rows * columns
                            : rows * (rows + mirror_) / 2;
  }

  void require_data(std::int64_t read) {
    if (!next_data()) {
      refuse(fmt::format("the file is cut off after {} of its {} entries", read, count_));
    }
  }

  void add(int row, int column, double value) {
    if (value != 0) {
      matrix_.entries.push_back({row, column, value});
    }
    if (value != 0 && mirror_ != 0 && row != column) {
      matrix_.entries.push_back({column, row, mirror_ * value});
    }
  }

  /// Column by column, with any number of values on a line.
  void read_array() {
    std::int64_t read = 0;
    std::size_t next = words_.size();
    for (int column = 0; column < matrix_.columns; ++column) {
      for (int row = mirror_ == 0  ? 0
                     : mirror_ > 0 ? column
                                   : column + 1;
           row < matrix_.rows; ++row, ++read) {
        if (next == words_.size()) {
          require_data(read);
          next = 0;
        }
        add(row, column, number(words_[next++]));
      }
    }
    if (next < words_.size()) {
      refuse(fmt::format("there are more entries than the {} that the sizes announce", count_));
    }
  }

  void read_coordinates() {
    int side = 0;
    for (std::int64_t read = 0; read < count_; ++read) {
      require_data(read);
      if (words_.size() != (is_pattern_ ? 2 : 3)) {
        refuse(fmt::format("an entry is {}, but the line has {}",
                           is_pattern_ ? "a row and a column" : "a row, a column and a value",
                           counted(std::ssize(words_), "word")));
      }
      const auto row = static_cast<int>(whole(words_[0], "row", 1, matrix_.rows) - 1);
      const auto column = static_cast<int>(whole(words_[1], "column", 1, matrix_.columns) - 1);
      const double value = is_pattern_ ? 1 : number(words_[2]);
      if (mirror_ < 0 && row == column && value != 0) {
        refuse("a skew-symmetric matrix has no entry on its diagonal");
      }
      // Both triangles could mean their sum, or the same entries twice.
      if (const int own = row > column ? 1 : -1;
          mirror_ != 0 && row != column && std::exchange(side, own) == -own) {
        refuse("the file has entries on both sides of the diagonal: list one triangle, or call it general");
      }
      add(row, column, value);
    }
  }

  void add_up() {
    std::vector<SparseEntry>& entries = matrix_.entries;
    const auto position = [](const SparseEntry& entry) { return std::pair(entry.row, entry.column); };
    // By value too, so that repeated entries add up in one order everywhere.
    std::ranges::sort(entries, {},
                      [&](const SparseEntry& entry) { return std::pair(position(entry), entry.value); });
    for (std::size_t i = 1; i < entries.size(); ++i) {
      if (position(entries[i]) == position(entries[i - 1])) {
        entries[i].value += std::exchange(entries[i - 1].value, 0);
      }
    }
    std::erase_if(entries, [](const SparseEntry& entry) { return entry.value == 0; });
  }

  std::streambuf& in_;
  const std::string& name_;
  std::int64_t line_number_ = 0;
  std::string line_;
  std::vector<std::string_view> words_;
  bool is_array_ = false;
  bool is_pattern_ = false;
  /// The factor from an entry to that across the diagonal, if only one triangle is stored.
  int mirror_ = 0;
  std::int64_t count_ = 0;
  MarketMatrix matrix_;
};

}  // namespace

MarketMatrix read_matrix_market(std::istream& in, const std::string& name) {
  // UTF-16, as Windows PowerShell writes it, begins with one of these bytes.
  if (const int first = in.peek(); first == 0xff || first == 0xfe) {
    std::istringstream decoded(decode(std::string(std::istreambuf_iterator<char>(in), {})));
    return Reader(decoded, name).read();
  }
  return Reader(in, name).read();
}

}  // namespace lsdae::detail
