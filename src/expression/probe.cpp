#include "expression/probe.hpp"

#include <limits>

namespace lsdae::detail {
namespace {

// What compiling an operation and enclosing it cost, in evaluations.
constexpr std::size_t compile_cost = 40;
constexpr std::size_t range_cost = 4;

bool is_stepped(Op op) { return op == Op::step || op == Op::sign || op == Op::floor; }

Range widened(Range range) {
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  return {range.low - rounding * std::abs(range.low), range.high + rounding * std::abs(range.high)};
}

}  // namespace

Probe::Probe(const Graph& graph, std::span<const Id> formulas, SearchBudget& budget)
    : program_(compile(graph, formulas)),
      budget_(&budget),
      values_(program_.registers),
      ranges_(program_.registers) {
  budget.spend(compile_cost * program_.instructions.size());
}

double Probe::value_of(const Program::Operand& operand) const {
  return operand.place < 0 ? operand.number.high : values_[operand.place];
}

Range Probe::range_of(const Program::Operand& operand) const {
  return operand.place < 0 ? Range{operand.number.high, operand.number.high} : ranges_[operand.place];
}

void Probe::step_value(const Program::Instruction& instruction, double t) {
  const double left = value_of(instruction.left);
  const double right = value_of(instruction.right);
  if (is_spline(instruction.op)) {
    values_[instruction.result] = instruction.spline.evaluate(instruction.op, left, right);
  } else {
    values_[instruction.result] = instruction.op == Op::time ? t : evaluate(instruction.op, left, right);
  }
  if (instruction.cosine >= 0) {
    values_[instruction.cosine] = std::cos(left);
  }
}

void Probe::step_range(const Program::Instruction& instruction, Range times) {
  const Op op = instruction.op;
  Range left = range_of(instruction.left);
  Range right = range_of(instruction.right);
  if (is_spline(op)) {
    const Range choice = SplineOperation::chooser(op, left, right);
    const std::size_t further =
        instruction.spline.spline->piece_at(choice.high) - instruction.spline.spline->piece_at(choice.low);
    budget_->spend(op == Op::table ? further : 0);
    may_jump_ = may_jump_ || further > 0;
    ranges_[instruction.result] = instruction.spline.enclose(op, left, right);
    return;
  }
  if ((op == Op::multiply || op == Op::gate) && instruction.left.place >= 0 &&
      instruction.left.place == instruction.right.place) {
    left = right = enclose(Op::abs, left);
  }
  const Range result = op == Op::time ? times : enclose(op, left, right);
  ranges_[instruction.result] = result;
  if (instruction.cosine >= 0) {
    ranges_[instruction.cosine] = enclose(Op::cos, left);
  }
  const bool through_pole = std::isinf(result.low) && std::isinf(result.high) && result.low < result.high;
  may_jump_ = may_jump_ || through_pole || (is_stepped(op) && result.low != result.high) ||
              (op == Op::atan2 && result.high - result.low > extended_pi.high);
}

double Probe::at(double t) {
  budget_->spend(program_.instructions.size());
  for (const Program::Instruction& instruction : program_.instructions) {
    step_value(instruction, t);
  }
  return values_[0];
}

std::span<const Range> Probe::over(Range times) {
  budget_->spend(range_cost * program_.instructions.size());
  may_jump_ = false;
  for (const Program::Instruction& instruction : program_.instructions) {
    step_range(instruction, times);
  }
  return std::span(ranges_).first(program_.outputs);
}

void Probe::keep_to_one_piece(const Program::Instruction& instruction) {
  const auto& [spline, order] = instruction.spline;
  const std::size_t piece = spline->piece_at(
      value_of(SplineOperation::chooser(instruction.op, instruction.left, instruction.right)));
  if (spline->is_gap(piece)) {
    ranges_[instruction.result] = range_of(instruction.right);
    return;
  }
  const Range range = spline->enclose(piece, order, range_of(instruction.left));
  const double rounding = spline->rounding(piece, order);
  ranges_[instruction.result] = {range.low - rounding, range.high + rounding};
}

Range Probe::with_rounding(double t) {
  budget_->spend(range_cost * program_.instructions.size());
  for (const Program::Instruction& instruction : program_.instructions) {
    step_value(instruction, t);
    step_range(instruction, {t, t});
    if (is_spline(instruction.op)) {
      keep_to_one_piece(instruction);
    }
    for (const int place : {instruction.result, instruction.cosine}) {
      if (place >= 0) {
        const bool as_computed =
            is_stepped(instruction.op) || instruction.op == Op::atan2 || !ranges_[place].is_finite();
        ranges_[place] = as_computed ? Range{values_[place], values_[place]} : widened(ranges_[place]);
      }
    }
  }
  return ranges_[0];
}

}  // namespace lsdae::detail
