#pragma once

#include <lsdae/problem_file.hpp>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "problem/source.hpp"

namespace lsdae::test {

using Numbers = std::vector<double>;

/// The matrix at time t, row by row.
inline Numbers value_at(const MatrixFunction& function, int rows, int columns, double t) {
  Numbers values(rows * columns);
  function(t, Values(values.data(), rows, columns));
  return values;
}
inline Numbers a_at(const Problem& p, double t) {
  return value_at(p.derivative_matrix, p.unknowns, p.differentiated, t);
}
inline Numbers b_at(const Problem& p, double t) {
  return value_at(p.value_matrix, p.unknowns, p.unknowns, t);
}
inline Numbers q_at(const Problem& p, double t) { return value_at(p.forcing, p.unknowns, 1, t); }
inline Numbers x_at(const Problem& p, double t) { return value_at(p.exact, p.unknowns, 1, t); }

/// The value of a function with one entry.
inline Extended extended_at(const MatrixFunction& function, Extended t) {
  detail::Samples samples;
  detail::Source::of(function).sample_extended(1, 1, {&t, 1}, samples);
  const detail::Entry& entry = samples.entries.at(0);
  return entry.constant ? Extended(*entry.constant, entry.low) : samples.extended(0);
}

/// A file on [0, 2] from the insides of its lists. The equations are on line 3.
inline std::string file_of(const std::string& unknowns, const std::string& equations,
                           const std::string& rest = "") {
  return "interval = [0, 2]\nunknowns = [" + unknowns + "]\nequations = [" + equations + "]\n" + rest;
}

/// A file in the unknown x alone. Its equation starts in column 15.
inline std::string scalar_file(const std::string& equation, const std::string& rest = "") {
  return file_of("'x'", '"' + equation + '"', rest);
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Works in a new, empty directory while it lives.
class ScratchDirectory {
 public:
  ScratchDirectory() {
    std::filesystem::create_directory(path_);
    std::filesystem::current_path(path_);
  }
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory() {
    std::error_code ignored;
    std::filesystem::current_path(previous_, ignored);
    std::filesystem::remove_all(path_, ignored);
  }

 private:
  std::filesystem::path previous_ = std::filesystem::current_path();
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("lsdae-" + std::to_string(std::random_device()()));
};

}  // namespace lsdae::test
