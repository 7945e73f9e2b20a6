#pragma once

#include <lsdae/output.hpp>
#include <optional>
#include <string>
#include <vector>

#include "run.hpp"

namespace program {

/// The files that -output and -plot ask for.
struct ResultFiles {
  /// What -output can hold for a command.
  enum class Data { none, table, solution };

  /// Reads the options, and finds now what could not be written later.
  ResultFiles(Run& run, Data data);

  /// Refuses -at, -points and -show unless they suit the interval and the names.
  void check_against(const lsdae::Problem& problem) const;
  /// Writes all that it can before it throws for one that it cannot.
  void write(Run& run, const lsdae::Solution& solution, const std::string& title) const;

  std::vector<std::string> csv;
  std::vector<std::string> hdf5;
  std::optional<std::string> plot;
  lsdae::Times times;
  /// The names after -show.
  std::vector<std::string> shown;
};

}  // namespace program
