#include <algorithm>

#include "expression/program.hpp"
#include "support/fused.hpp"
#include "support/scratch.hpp"

namespace lsdae::detail {
namespace {

using Instruction = Program::Instruction;

// Long enough to hide the cost of an instruction, and short enough for the registers to stay in the cache.
constexpr std::size_t longest_block = 128;
constexpr std::size_t shortest_block = 8;
constexpr std::size_t cached_numbers = 1U << 16U;

// The compiler makes one call of the two.
std::pair<double, double> both_waves(double angle) { return {std::sin(angle), std::cos(angle)}; }
SineAndCosine both_waves(Extended angle) { return sin_cos(angle); }

template <class Real, class Function>
void loop(const Function& function, const Instruction& instruction, Real* const* registers,
          std::size_t count) {
  Real* __restrict result = registers[instruction.result];
  const Real* __restrict left = instruction.left.place < 0 ? nullptr : registers[instruction.left.place];
  const Real* __restrict right = instruction.right.place < 0 ? nullptr : registers[instruction.right.place];
  const Real a = rounded<Real>(instruction.left.number);
  const Real b = rounded<Real>(instruction.right.number);
  if (left != nullptr && right != nullptr) {
    std::transform(left, left + count, right, result, function);
  } else if (left != nullptr) {
    std::transform(left, left + count, result, [&](Real x) { return function(x, b); });
  } else if (right != nullptr) {
    std::transform(right, right + count, result, [&](Real y) { return function(a, y); });
  } else {
    std::fill_n(result, count, function(a, b));
  }
}

template <class Real>
void execute(std::span<const Instruction> instructions, std::span<const Real> times, Real* const* registers) {
  for (const Instruction& instruction : instructions) {
    if (instruction.op == Op::time) {
      std::ranges::copy(times, registers[instruction.result]);
    } else if (instruction.cosine >= 0) {
      for (std::size_t i = 0; i < times.size(); ++i) {
        const auto [sine, cosine] =
            both_waves(instruction.left.place < 0 ? rounded<Real>(instruction.left.number)
                                                  : registers[instruction.left.place][i]);
        registers[instruction.result][i] = sine;
        registers[instruction.cosine][i] = cosine;
      }
    } else if (is_spline(instruction.op)) {
      loop([&](Real a, Real b) { return instruction.spline.evaluate(instruction.op, a, b); }, instruction,
           registers, times.size());
    } else {
      with_function<Real>(instruction.op, [&](const auto& function) {
        loop(function, instruction, registers, times.size());
      });
    }
  }
}

LSDAE_ALSO_FUSED void run_block(std::span<const Instruction> instructions, std::span<const double> times,
                                double* const* registers) {
  execute(instructions, times, registers);
}

LSDAE_ALSO_FUSED void run_block(std::span<const Instruction> instructions, std::span<const Extended> times,
                                Extended* const* registers) {
  execute(instructions, times, registers);
}

template <class Real>
void run_blocks(const Program& program, std::span<const Real> times, std::span<Real> values,
                std::span<const Real* const> inputs) {
  const std::size_t first_temporary = program.outputs + program.inputs;
  const std::size_t temporaries = program.registers - first_temporary;
  const std::size_t block =
      std::min(times.size(), std::clamp(cached_numbers / (temporaries + 1), shortest_block, longest_block));
  const Scratch<Real> memory(temporaries * block);
  const Scratch<Real*> registers(program.registers);
  for (std::size_t r = 0; r < temporaries; ++r) {
    registers[first_temporary + r] = memory->data() + r * block;
  }
  for (std::size_t first = 0; first < times.size(); first += block) {
    for (int r = 0; r < program.outputs; ++r) {
      registers[r] = values.data() + r * times.size() + first;
    }
    for (int r = 0; r < program.inputs; ++r) {
      registers[program.outputs + r] = const_cast<Real*>(inputs[r]) + first;
    }
    run_block(program.instructions, times.subspan(first, std::min(block, times.size() - first)),
              registers->data());
  }
}

/// The value at the first of two times, on the branch that a switch has at the second.
template <class Real>
Real on_branch(const Instruction& instruction, Real* const* registers) {
  const auto at = [&](const Program::Operand& operand, int time) {
    return operand.place < 0 ? rounded<Real>(operand.number) : registers[operand.place][time];
  };
  const Real guided = registers[instruction.result][1];
  switch (instruction.op) {
    case Op::abs:
      return at(instruction.left, 1) < 0 ? -at(instruction.left, 0) : at(instruction.left, 0);
    case Op::min:
    case Op::max:
      return at(guided == at(instruction.left, 1) ? instruction.left : instruction.right, 0);
    case Op::atan2: {
      const Real angle = registers[instruction.result][0];
      const double turns = std::rint(nearest_double(guided - angle) / (2 * extended_pi.high));
      return angle + turns * rounded<Real>(2 * extended_pi);
    }
    case Op::table:
    case Op::patch: {
      const Real choice =
          at(SplineOperation::chooser(instruction.op, instruction.left, instruction.right), 1);
      return instruction.spline.on_piece(instruction.spline.spline->piece_at(choice), at(instruction.left, 0),
                                         at(instruction.right, 0));
    }
    default:
      return guided;
  }
}

}  // namespace

void run(const Program& program, std::span<const double> times, std::span<double> values,
         std::span<const double* const> inputs) {
  run_blocks(program, times, values, inputs);
}

void run(const Program& program, std::span<const Extended> times, std::span<Extended> values,
         std::span<const Extended* const> inputs) {
  run_blocks(program, times, values, inputs);
}

template <class Real>
void run_on_branch(const Program& program, Real t, Real guide, Real* values, std::size_t stride) {
  const std::array times{t, guide};
  const Scratch<Real> memory(times.size() * program.registers);
  const Scratch<Real*> registers(program.registers);
  for (int r = 0; r < program.registers; ++r) {
    registers[r] = &memory[r * times.size()];
  }
  for (const Instruction& instruction : program.instructions) {
    run_block({&instruction, 1}, times, registers->data());
    if (is_switch(instruction.op)) {
      registers[instruction.result][0] = on_branch(instruction, registers->data());
    }
  }
  for (int f = 0; f < program.outputs; ++f) {
    values[f * stride] = registers[f][0];
  }
}

template void run_on_branch(const Program&, double, double, double*, std::size_t);
template void run_on_branch(const Program&, Extended, Extended, Extended*, std::size_t);

}  // namespace lsdae::detail
