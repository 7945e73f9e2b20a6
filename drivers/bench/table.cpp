#include "table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace bench {
namespace {

/// Each unit is a thousand times the one before.
std::string with_unit(double value, const std::array<const char*, 4>& units) {
  std::size_t unit = 0;
  for (; std::abs(value) >= 999.5 && unit + 1 < units.size(); ++unit) {
    value /= 1000;
  }
  return fmt::format("{} {}", number(value), units[unit]);
}

}  // namespace

void print_heading(const std::string& title) { print_paragraph("### " + title); }

void print_paragraph(const std::string& text) {
  fmt::print("\n{}\n", text);
  std::fflush(stdout);
}

void print_header(const Cells& names) {
  fmt::print("\n");
  print_row(names);
  for (std::size_t i = 0; i < names.size(); ++i) {
    fmt::print("|---");
  }
  fmt::print("|\n");
}

void print_row(const Cells& cells) {
  for (const std::string& cell : cells) {
    fmt::print("| {} ", cell);
  }
  fmt::print("|\n");
  std::fflush(stdout);
}

std::string number(double value) {
  const double magnitude = std::abs(value);
  return fmt::format("{:.{}f}", value, magnitude >= 99.95 ? 0 : magnitude >= 9.995 ? 1 : 2);
}

std::string duration(double seconds) { return with_unit(seconds * 1e9, {"ns", "µs", "ms", "s"}); }

std::string size(double bytes) { return with_unit(bytes, {"B", "KB", "MB", "GB"}); }

std::string scientific(double value) { return fmt::format("{:.1e}", value); }

std::string grouped(long long value) {
  return value < 1000 ? std::to_string(value) : fmt::format("{},{:03}", grouped(value / 1000), value % 1000);
}

void print_verdicts(const std::vector<Verdict>& verdicts) {
  print_header({"What", "Target", "Measured", "Met"});
  for (const Verdict& verdict : verdicts) {
    print_row({verdict.what, verdict.target, verdict.measured, verdict.is_met ? "yes" : "**no**"});
  }
}

}  // namespace bench
