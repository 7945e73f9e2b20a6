#include "expression/program.hpp"

namespace lsdae::detail {
namespace {

using Instruction = Program::Instruction;

class Compiler {
 public:
  Compiler(const Graph& graph, std::span<const Id> formulas, std::span<const Id> inputs) : graph_(graph) {
    program_.outputs = program_.registers = static_cast<int>(formulas.size());
    program_.inputs = static_cast<int>(inputs.size());
    for (const Id id : inputs) {
      values_[id] = {.same_as = id, .place = program_.registers++, .done = true};
    }
    const std::vector<Id> order = graph.walk(formulas, [&](Id id) {
      if (!inputs.empty() && values_.contains(id)) {
        return Graph::Visit::skip;
      }
      return graph[id].op == Op::piecewise ? Graph::Visit::left : Graph::Visit::all;
    });
    for (const Id id : order) {
      note_uses(id);
    }
    for (int i = program_.outputs - 1; i >= 0; --i) {
      if (Value& output = value(formulas[i]); !output.done) {
        output.place = i;
      }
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
    const Node node = graph_[values_[id].same_as];
    return node.op == Op::constant ? Program::Operand{-1, node.number()} : Program::Operand{value(id).place};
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
      if (is_spline(node.op)) {
        instruction.spline = {program_.splines.emplace_back(graph_.spline_of(id)).get(), node.order};
      }
      program_.instructions.push_back(instruction);
    }
    const int first_temporary = program_.outputs + program_.inputs;
    for (const Id used : {node.left, node.right}) {
      if (used != no_id && --value(used).uses == 0 && value(used).place >= first_temporary) {
        free_.push_back(value(used).place);
      }
    }
  }

  const Graph& graph_;
  Program program_;
  std::unordered_map<Id, Value> values_;
  std::vector<int> free_;
};

}  // namespace

Program compile(const Graph& graph, std::span<const Id> formulas, std::span<const Id> inputs) {
  return Compiler(graph, formulas, inputs).take();
}

}  // namespace lsdae::detail
