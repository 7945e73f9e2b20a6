#include "reader/formula_residual.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>

#include "expression/program.hpp"
#include "problem/nonlinear_source.hpp"
#include "support/rounding.hpp"
#include "support/scratch.hpp"

namespace lsdae::detail {
namespace {

/// Its programs all have the same inputs: x, (Dx)', the locks of the switches, and the data.
class FormulaResidual final : public ResidualSource {
 public:
  FormulaResidual(FormulaSystem system, const std::shared_ptr<const Graph>& graph,
                  const std::vector<Switch>& switches)
      : m_(static_cast<int>(system.values.size())),
        k_(static_cast<int>(system.derivatives.size())),
        data_count_(system.data.rows) {
    std::vector<Id> inputs = system.values;
    inputs.insert(inputs.end(), system.derivatives.begin(), system.derivatives.end());
    std::vector<Id> arguments;
    for (auto& [argument, lock, text] : system.switches) {
      arguments.push_back(argument);
      inputs.push_back(lock);
      switch_texts_.push_back(std::move(text));
    }
    for (const FormulaEntry& entry : system.data.entries) {
      inputs.push_back(entry.formula);
    }
    std::vector<Id> varying;
    const auto list = [&](const std::vector<FormulaEntry>& formulas, Samples& matrix) {
      for (const auto& [row, column, formula] : formulas) {
        matrix.entries.push_back({row, column, graph->value_of(formula), (*graph)[formula].low});
        if (!matrix.entries.back().constant) {
          varying.push_back(formula);
        }
      }
      return varying.size();
    };
    varying_by_derivatives_ = list(system.by_derivatives, pattern_.by_derivatives);
    list(system.by_values, pattern_.by_values);
    residual_ = compile(*graph, system.residuals, inputs);
    jacobians_ = compile(*graph, varying, inputs);
    arguments_ = compile(*graph, arguments, inputs);
    data_ = compiled(std::move(system.data), graph, switches);
  }

  [[nodiscard]] std::unique_ptr<Equations> equations(int unknowns, int differentiated) const override {
    if (unknowns != m_ || differentiated != k_) {
      throw InvalidInput(
          fmt::format("equations from a problem file, with {} unknowns of which {} are differentiated, "
                      "stand in a problem with {} and {}",
                      m_, k_, unknowns, differentiated));
    }
    return std::make_unique<Evaluator>(*this);
  }

  bool taylor(double t, int order, States<double> curve, std::span<double> residual,
              Jacobians& jacobians) const override {
    const std::size_t length = order + 1;
    Samples data;
    Source::of(data_).taylor(data_count_, 1, t, order, data);
    std::vector<double> inputs(curve.values.begin(), curve.values.end());
    inputs.insert(inputs.end(), curve.derivatives.begin(), curve.derivatives.end());
    inputs.resize(inputs.size() + switch_texts_.size() * length);
    inputs.insert(inputs.end(), data.values.begin(), data.values.end());
    run_taylor(residual_, t, order, residual, inputs);
    std::vector<double> varying(jacobians_.outputs * length);
    run_taylor(jacobians_, t, order, varying, inputs);
    jacobians = pattern_;
    distribute(varying, length, jacobians);
    return true;
  }

  [[nodiscard]] std::vector<Feature> features(double start, double end) const override {
    return Source::of(data_).features(start, end);
  }

 private:
  void distribute(std::span<const double> varying, std::size_t count, Jacobians& jacobians) const {
    const auto middle = varying.begin() + varying_by_derivatives_ * count;
    jacobians.by_derivatives.times = jacobians.by_values.times = count;
    jacobians.by_derivatives.values.assign(varying.begin(), middle);
    jacobians.by_values.values.assign(middle, varying.end());
  }

  class Evaluator final : public Equations {
   public:
    explicit Evaluator(const FormulaResidual& source)
        : source_(source), locks_(source.switch_texts_.size()), jacobians_(source.pattern_) {}

    [[nodiscard]] bool is_linear() const override { return false; }
    [[nodiscard]] bool jacobians_vary() const override { return source_.jacobians_.outputs > 0; }
    [[nodiscard]] bool depends_on_time() const override { return source_.data_count_ > 0; }
    [[nodiscard]] bool has_extended_data() const override { return true; }

    void set_times(std::span<const double> times) override {
      Source::of(source_.data_).sample(source_.data_count_, 1, times, samples_);
      plain_.take(times, samples_);
    }
    void set_times(std::span<const Extended> times) override {
      Source::of(source_.data_).sample_extended(source_.data_count_, 1, times, samples_);
      plain_.take(times, samples_);
      extended_.take(times, samples_);
    }

    void residual(States<double> states, std::span<double> out) override {
      evaluate(source_.residual_, plain_, states, out);
    }
    void residual(States<Extended> states, std::span<Extended> out) override {
      evaluate(source_.residual_, extended_, states, out);
    }

    const Jacobians& jacobians(States<double> states) override {
      const Scratch<double> varying(source_.jacobians_.outputs * plain_.times.size());
      evaluate(source_.jacobians_, plain_, states, *varying);
      source_.distribute(*varying, plain_.times.size(), jacobians_);
      return jacobians_;
    }

    [[nodiscard]] int switch_count() const override { return static_cast<int>(locks_.size()); }
    [[nodiscard]] std::string describe_switch(int which) const override {
      return source_.switch_texts_[which];
    }
    void lock(int which, int side) override { locks_[which] = side; }
    void switch_arguments(States<double> states, std::span<double> out) override {
      evaluate(source_.arguments_, plain_, states, out);
    }
    void switch_arguments(States<Extended> states, std::span<Extended> out) override {
      evaluate(source_.arguments_, extended_, states, out);
    }

   private:
    /// The inputs that do not depend on the unknowns.
    template <class Real>
    struct Given {
      template <class Time>
      void take(std::span<const Time> at, const Samples& samples) {
        times.resize(at.size());
        std::ranges::transform(at, times.begin(), rounded<Real>);
        data.resize(samples.values.size());
        for (std::size_t i = 0; i < data.size(); ++i) {
          data[i] = rounded<Real>(samples.extended(i));
        }
        sides.resize(3 * at.size());
        for (int side = -1; side <= 1; ++side) {
          std::fill_n(sides.begin() + (side + 1) * at.size(), at.size(), side);
        }
      }

      std::vector<Real> times;
      std::vector<Real> data;
      /// A run of -1, one of 0 and one of 1, for the locks.
      std::vector<Real> sides;
    };

    template <class Real>
    void run_with(const Program& program, const Given<Real>& given, States<Real> states, bool locked,
                  std::span<Real> out) const {
      const std::size_t count = given.times.size();
      const Scratch<const Real*> inputs(program.inputs);
      const Real** next = inputs->data();
      const auto list = [&](const Real* first, int rows) {
        for (int row = 0; row < rows; ++row) {
          *next++ = first + row * count;
        }
      };
      list(states.values.data(), source_.m_);
      list(states.derivatives.data(), source_.k_);
      for (const int side : locks_) {
        list(given.sides.data() + (locked ? side + 1 : 1) * count, 1);
      }
      list(given.data.data(), source_.data_count_);
      run(program, given.times, out, *inputs);
    }

    template <class Real>
    void evaluate(const Program& program, const Given<Real>& given, States<Real> states,
                  std::span<Real> out) const {
      out = out.first(program.outputs * given.times.size());
      run_with(program, given, states, true, out);
      // A branch need not be defined beyond its switch, as that of max(x, 0)^1.5 is not.
      const auto is_undefined = [](Real value) { return std::isnan(nearest_double(value)); };
      if (!locks_.empty() && std::ranges::any_of(out, is_undefined)) {
        const Scratch<Real> free(out.size());
        run_with(program, given, states, false, *free);
        std::ranges::transform(out, *free, out.begin(),
                               [&](Real value, Real other) { return is_undefined(value) ? other : value; });
      }
    }

    const FormulaResidual& source_;
    std::vector<int> locks_;
    Samples samples_;
    Given<double> plain_;
    Given<Extended> extended_;
    Jacobians jacobians_;
  };

  int m_;
  int k_;
  int data_count_;
  MatrixFunction data_;
  std::vector<std::string> switch_texts_;
  /// The entries, without the values of those that vary.
  Jacobians pattern_;
  std::size_t varying_by_derivatives_ = 0;
  Program residual_;
  Program jacobians_;
  Program arguments_;
};

class CompiledCondition final : public ConditionSource {
 public:
  CompiledCondition(const FormulaCondition& condition, const Graph& graph, int unknowns)
      : unknowns_(unknowns) {
    std::vector<Id> inputs;
    std::vector<Id> outputs{condition.formula};
    for (const auto& [id, position, derivative] : condition.variables) {
      inputs.push_back(id);
      outputs.push_back(derivative);
      positions_.push_back(position);
    }
    program_ = compile(graph, outputs, inputs);
  }

  [[nodiscard]] Tangent tangent(std::span<const Extended> ends) const override {
    check_size(static_cast<int>(ends.size()) / 2);
    std::vector<const Extended*> inputs(positions_.size());
    std::ranges::transform(positions_, inputs.begin(), [&](int position) { return &ends[position]; });
    std::vector<Extended> outputs(program_.outputs);
    const Extended no_time;
    run(program_, {&no_time, 1}, outputs, inputs);
    Tangent result{outputs[0], std::vector<double>(ends.size()), extended_rounding};
    for (std::size_t i = 0; i < positions_.size(); ++i) {
      result.gradient[positions_[i]] += outputs[i + 1].high;
    }
    return result;
  }

  [[nodiscard]] EndsUsed ends_used(int unknowns) const override {
    check_size(unknowns);
    const auto at_start =
        std::ranges::count_if(positions_, [&](int position) { return position < unknowns; });
    return {at_start > 0, at_start < std::ssize(positions_)};
  }

 private:
  void check_size(int unknowns) const {
    if (unknowns != unknowns_) {
      throw InvalidInput(
          fmt::format("a condition from a problem file with {} unknowns stands in a problem with {}",
                      unknowns_, unknowns));
    }
  }

  int unknowns_;
  std::vector<int> positions_;
  Program program_;
};

}  // namespace

ResidualFunction compiled(FormulaSystem system, const std::shared_ptr<const Graph>& graph,
                          const std::vector<Switch>& switches) {
  return ResidualSource::wrap(std::make_shared<FormulaResidual>(std::move(system), graph, switches));
}

NonlinearCondition compiled(const FormulaCondition& condition, const Graph& graph, int unknowns) {
  return ConditionSource::wrap(std::make_shared<CompiledCondition>(condition, graph, unknowns),
                               condition.text);
}

}  // namespace lsdae::detail
