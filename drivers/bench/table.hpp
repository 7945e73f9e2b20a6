#pragma once

#include <string>
#include <vector>

namespace bench {

using Cells = std::vector<std::string>;

/// These print Markdown, and flush it so that a long run shows its progress.
void print_heading(const std::string& title);
void print_paragraph(const std::string& text);
void print_header(const Cells& names);
void print_row(const Cells& cells);

/// Three significant digits.
std::string number(double value);
/// With the unit that suits it, from ns to s.
std::string duration(double seconds);
/// With the unit that suits it, in powers of 1,000.
std::string size(double bytes);
/// Two significant digits and an exponent.
std::string scientific(double value);
/// With commas between the thousands.
std::string grouped(long long value);

/// A figure beside its target.
struct Verdict {
  std::string what;
  std::string target;
  std::string measured;
  bool is_met;
};
void print_verdicts(const std::vector<Verdict>& verdicts);

}  // namespace bench
