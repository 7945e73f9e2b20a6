#include "expression/program.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

using Instruction = Program::Instruction;

// Long enough to hide the cost of an instruction, and short enough for the registers to stay in the cache.
constexpr std::size_t longest_block = 128;
constexpr std::size_t shortest_block = 8;
constexpr std::size_t cached_numbers = 1U << 16U;

class Compiler {
 public:
  Compiler(const Graph& graph, std::span<const Id> formulas) : graph_(graph) {
    program_.outputs = program_.registers = static_cast<int>(formulas.size());
    const std::vector<Id> order = graph.needed_by(formulas);
    for (const Id id : order) {
      note_uses(id);
    }
    for (int i = program_.outputs - 1; i >= 0; --i) {
      values_[values_[formulas[i]].same_as].place = i;
    }
    for (const Id id : order) {
      emit(id);
    }
    for (int i = 0; i < program_.outputs; ++i) {
      if (const Program::Operand value = operand(formulas[i]); value.place != i) {
        program_.instructions.push_back({Op::constant, i, value});
      }
    }
  }

  Program take() { return std::move(program_); }

 private:
  struct Value {
    /// Itself, or what a piecewise derivative stands for.
    Id same_as = no_id;
    int uses = 0;
    int place = -1;
    bool done = false;
    Id sine = no_id;
    Id cosine = no_id;
  };

  Value& value(Id id) { return values_[values_[id].same_as]; }

  void note_uses(Id id) {
    const Node node = graph_[id];
    const Id same_as = node.op == Op::piecewise ? values_[node.left].same_as : id;
    values_[id].same_as = same_as;
    for (const Id used : {node.left, node.right}) {
      if (used != no_id && same_as == id) {
        ++value(used).uses;
      }
    }
    if (node.op == Op::sin || node.op == Op::cos) {
      (node.op == Op::sin ? values_[node.left].sine : values_[node.left].cosine) = id;
    }
  }

  Program::Operand operand(Id id) {
    if (id == no_id) {
      return {};
    }
    const auto number = graph_.value_of(values_[id].same_as);
    return number ? Program::Operand{-1, *number} : Program::Operand{value(id).place};
  }

  int allocate(Id id) {
    Value& result = values_[id];
    if (result.place < 0 && free_.empty()) {
      result.place = program_.registers++;
    } else if (result.place < 0) {
      result.place = free_.back();
      free_.pop_back();
    }
    result.done = true;
    return result.place;
  }

  void emit(Id id) {
    const Node node = graph_[id];
    if (node.op == Op::constant || node.op == Op::piecewise) {
      return;
    }
    if (!values_[id].done) {
      Instruction instruction{node.op, 0, operand(node.left), operand(node.right)};
      const Value argument = node.op == Op::sin || node.op == Op::cos ? values_[node.left] : Value{};
      if (argument.sine != no_id && argument.cosine != no_id) {
        instruction.op = Op::sin;
        instruction.result = allocate(argument.sine);
        instruction.cosine = allocate(argument.cosine);
      } else {
        instruction.result = allocate(id);
      }
      program_.instructions.push_back(instruction);
    }
    for (const Id used : {node.left, node.right}) {
      if (used != no_id && --value(used).uses == 0 && value(used).place >= program_.outputs) {
        free_.push_back(value(used).place);
      }
    }
  }

  const Graph& graph_;
  Program program_;
  std::unordered_map<Id, Value> values_;
  std::vector<int> free_;
};

template <class Function>
void loop(const Function& function, const Instruction& instruction, std::span<double* const> registers,
          std::size_t count) {
  double* __restrict result = registers[instruction.result];
  const auto [left, right] = std::pair(instruction.left, instruction.right);
  if (left.place >= 0 && right.place >= 0) {
    std::transform(registers[left.place], registers[left.place] + count, registers[right.place], result,
                   function);
  } else if (left.place >= 0) {
    std::transform(registers[left.place], registers[left.place] + count, result,
                   [&, b = right.number](double a) { return function(a, b); });
  } else if (right.place >= 0) {
    std::transform(registers[right.place], registers[right.place] + count, result,
                   [&, a = left.number](double b) { return function(a, b); });
  } else {
    std::fill_n(result, count, function(left.number, right.number));
  }
}

void run_block(const Program& program, std::span<const double> times, std::span<double* const> registers) {
  for (const Instruction& instruction : program.instructions) {
    if (instruction.op == Op::time) {
      std::ranges::copy(times, registers[instruction.result]);
    } else if (instruction.cosine >= 0) {
      for (std::size_t i = 0; i < times.size(); ++i) {
        // The compiler makes one call of the two.
        const double angle =
            instruction.left.place < 0 ? instruction.left.number : registers[instruction.left.place][i];
        const auto [sine, cosine] = std::pair(std::sin(angle), std::cos(angle));
        registers[instruction.result][i] = sine;
        registers[instruction.cosine][i] = cosine;
      }
    } else {
      with_function(instruction.op,
                    [&](const auto& function) { loop(function, instruction, registers, times.size()); });
    }
  }
}

}  // namespace

Program compile(const Graph& graph, std::span<const Id> formulas) { return Compiler(graph, formulas).take(); }

void run(const Program& program, std::span<const double> times, std::span<double> values) {
  const std::size_t temporaries = program.registers - program.outputs;
  const std::size_t block =
      std::min(times.size(), std::clamp(cached_numbers / (temporaries + 1), shortest_block, longest_block));
  std::vector<double> memory(temporaries * block);
  std::vector<double*> registers(program.registers);
  for (std::size_t r = 0; r < temporaries; ++r) {
    registers[program.outputs + r] = memory.data() + r * block;
  }
  for (std::size_t first = 0; first < times.size(); first += block) {
    for (int r = 0; r < program.outputs; ++r) {
      registers[r] = values.data() + r * times.size() + first;
    }
    run_block(program, times.subspan(first, std::min(block, times.size() - first)), registers);
  }
}

}  // namespace lsdae::detail
