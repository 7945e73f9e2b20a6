#pragma once

#include <lsdae/problem.hpp>
#include <string>
#include <vector>

namespace bench {

/// The entries of a matrix or vector that are not identically zero, and one callback for all of them.
struct Entries {
  std::vector<lsdae::MatrixFunction::Position> positions;
  lsdae::MatrixFunction::Batched evaluate;
  bool is_constant = false;

  [[nodiscard]] lsdae::MatrixFunction function() const { return {positions, evaluate}; }
};

/// A problem whose callbacks every contestant can call. Its conditions are initial values of differentiated
/// unknowns.
struct Example {
  Entries derivative_matrix;
  Entries value_matrix;
  Entries forcing;
  lsdae::Problem problem;
  /// For each unknown, 1 and the number of times that it differentiates the data of the equations.
  std::vector<int> indices;
  /// The same problem as a file. Empty for the library's built-in ones.
  std::string file_text;

  /// Hands the entries to `problem`.
  void complete();
  /// Adds the condition that this unknown starts on the exact solution.
  void start_exactly(int unknown);
};

struct Entry {
  int row;
  int column;
  double value;
};
Entries constant_entries(const std::vector<Entry>& entries);

/// Reads the example's file, or the library's own for a built-in one.
lsdae::Problem read_from_file(const Example& example);

/// The exact solution at one time, and the derivatives of its differentiated unknowns.
std::vector<double> exact_values(const lsdae::Problem& problem, double t);
std::vector<double> exact_derivatives(const lsdae::Problem& problem, double t);

/// Masses in a row, joined by springs. An unknown force drives the first along a given path: index 3, with
/// 2 * masses + 1 unknowns.
Example chain(int masses);
/// The same with the path differentiated twice by hand: index 1.
Example reduced_chain(int masses);

/// index3, hessenberg2, campbell_moore, or chainM and reduced_chainM for an odd number M of unknowns. Throws
/// InvalidInput for any other name.
Example example_named(const std::string& name);

}  // namespace bench
