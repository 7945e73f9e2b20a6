#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "expression/program.hpp"
#include "expression/range.hpp"

namespace lsdae::detail {

/// Bounds the work of searches, whose cost the length of a formula does not tell.
class SearchBudget {
 public:
  explicit SearchBudget(std::size_t operations) : left_(operations) {}
  void spend(std::size_t operations) { left_ -= std::min(left_, operations); }
  [[nodiscard]] bool is_spent() const { return left_ == 0; }

 private:
  std::size_t left_;
};

/// Evaluates formulas at single times and over ranges of time, for searches. Not for several threads.
class Probe {
 public:
  Probe(const Graph& graph, std::span<const Id> formulas, SearchBudget& budget);
  Probe(const Graph& graph, Id formula, SearchBudget& budget) : Probe(graph, {&formula, 1}, budget) {}

  /// The first formula's value.
  double at(double t);
  /// Encloses each formula. The result lasts until the next call.
  std::span<const Range> over(Range times);
  /// Whether a step, a sign or a pole may have broken the continuity in the last call of `over`.
  [[nodiscard]] bool may_jump() const { return may_jump_; }
  /// Encloses what the first formula could be at t if rounding had gone differently, but the switches
  /// had not.
  Range with_rounding(double t);

 private:
  [[nodiscard]] double value_of(const Program::Operand& operand) const;
  [[nodiscard]] Range range_of(const Program::Operand& operand) const;
  void keep_to_one_piece(const Program::Instruction& instruction);
  void step_value(const Program::Instruction& instruction, double t);
  void step_range(const Program::Instruction& instruction, Range times);

  Program program_;
  SearchBudget* budget_;
  std::vector<double> values_;
  std::vector<Range> ranges_;
  bool may_jump_ = false;
};

/// Where to divide a range of time. It is off the middle, so that the points of a search fall on no
/// round numbers and in step with no period.
inline double split_point(Range times) { return times.low + 0.4812118250596034 * (times.high - times.low); }

}  // namespace lsdae::detail
