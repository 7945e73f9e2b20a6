#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case.hpp"

namespace bench {

/// The command line.
struct Settings {
  std::vector<std::string> sections;
  std::optional<std::string> problem;
  std::optional<int> degree;
  std::optional<std::int64_t> intervals;
  std::optional<int> repeats;
  std::optional<std::string> report;
  /// The command that starts ranks, up to their number.
  std::string launcher;
  int most_ranks = 16;
  std::int64_t periods = 10'000;
  bool with_mumps = true;
  /// Set in the processes that the benchmark starts itself: what they are to measure.
  std::optional<std::string> probe;

  /// A section's own cases with the overrides applied, each once.
  [[nodiscard]] std::vector<Case> cases(const std::vector<Case>& defaults) const;
  /// The powers of two from 1 to `most_ranks`.
  [[nodiscard]] std::vector<int> rank_counts() const;
  [[nodiscard]] int rounds(int usual) const { return repeats.value_or(usual); }
};

/// Throws InvalidInput for a bad value or an unknown option.
Settings read_settings(const std::vector<std::string>& words);

/// The lines of -help on the options.
extern const char* const options_help;

}  // namespace bench
