#include <fmt/core.h>

#include <algorithm>

#include "problem/file_facts.hpp"
#include "problem/nonlinear_source.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

// In a row whose q is zero, the terms of A x' + B x - F cancel to this many rounding units.
constexpr double cancelled = 8;

/// Calls use(entry, i, value) for each entry of a matrix and each of its times.
template <class Use>
void for_each_value(const Samples& matrix, const Use& use) {
  const double* varying = matrix.values.data();
  for (const Entry& entry : matrix.entries) {
    for (std::size_t i = 0; i < matrix.times; ++i) {
      use(entry, i, entry.constant ? Extended(*entry.constant, entry.low) : Extended(*varying++));
    }
  }
}

/// A, B and q along a curve. It keeps the last of them, since all three are asked for at the same times.
class Linearization {
 public:
  enum class Part { derivative_matrix, value_matrix, forcing };

  Linearization(const Problem& nonlinear, std::shared_ptr<const Curve> curve)
      : problem(nonlinear), equations(equations_of(problem)), curve_(std::move(curve)) {}

  const Samples& sample(Part part, std::span<const Extended> times, bool extended) {
    if (asked_ != Request{extended ? Kind::extended : Kind::plain} || !std::ranges::equal(times, times_)) {
      start(times, times.size());
      std::vector<double> nearest(times.size());
      std::ranges::transform(times, nearest.begin(), &Extended::high);
      curve_->evaluate(nearest, values_, derivatives_);
      extended ? evaluate(times) : evaluate(nearest);
      jacobians_ = equations->jacobians(States<double>{values_, derivatives_});
      add_products([](std::size_t i, const auto& add) { add(i, i); });
      finish({extended ? Kind::extended : Kind::plain});
    }
    return samples_of(part);
  }

  /// Null if the residual has no derivatives.
  const Samples* taylor(Part part, Extended t, int order) {
    if (asked_ != Request{Kind::series, order} || times_.front() != t) {
      const std::size_t length = order + 1;
      start({&t, 1}, length);
      std::vector<double> longer(problem.unknowns * (length + 1));
      curve_->taylor(t.high, order + 1, longer);
      for (std::size_t i = 0; i < values_.size(); ++i) {
        values_[i] = longer[i + i / length];
      }
      for (std::size_t i = 0; i < derivatives_.size(); ++i) {
        derivatives_[i] = (i % length + 1) * longer[i + i / length + 1];
      }
      std::vector<double> residual(values_.size());
      if (!ResidualSource::of(problem.residual)
               ->taylor(t.high, order, {values_, derivatives_}, residual, jacobians_)) {
        return nullptr;
      }
      std::ranges::copy(residual, excess_.begin());
      // A constant entry has only its first coefficient.
      add_products(
          [&](std::size_t i, const auto& add) {
            for (std::size_t j = i; j < length; ++j) {
              add(j, j - i);
            }
          },
          true);
      finish({Kind::series, order});
    }
    return &samples_of(part);
  }

  const Problem problem;
  const std::unique_ptr<Equations> equations;

 private:
  enum class Kind { none, plain, extended, series };
  struct Request {
    Kind kind = Kind::none;
    int order = 0;
    bool operator==(const Request&) const = default;
  };

  void start(std::span<const Extended> times, std::size_t count) {
    asked_ = {};
    times_.assign(times.begin(), times.end());
    forcing_.times = count;
    values_.resize(problem.unknowns * count);
    derivatives_.resize(problem.differentiated * count);
    excess_.resize(values_.size());
    sizes_.assign(values_.size(), 0);
  }

  void evaluate(const std::vector<double>& times) {
    std::vector<double> residual(values_.size());
    equations->set_times(times);
    equations->residual(States<double>{values_, derivatives_}, residual);
    std::ranges::copy(residual, excess_.begin());
  }

  // The rounding of the curve and of the Jacobians only moves the point of contact, to first order.
  void evaluate(std::span<const Extended> times) {
    const std::vector<Extended> values(values_.begin(), values_.end());
    const std::vector<Extended> derivatives(derivatives_.begin(), derivatives_.end());
    equations->set_times(times);
    equations->residual(States<Extended>{values, derivatives}, excess_);
  }

  /// Subtracts A x' + B x from F. For value i of an entry, `pair` calls add(position in F, position in x).
  template <class Pair>
  void add_products(const Pair& pair, bool is_series = false) {
    const std::size_t count = forcing_.times;
    const auto subtract = [&](const Samples& matrix, std::span<const double> x) {
      for_each_value(matrix, [&](const Entry& entry, std::size_t i, Extended value) {
        if (!is_series || !entry.constant || i == 0) {
          pair(i, [&](std::size_t to, std::size_t from) {
            const Extended term = value * x[entry.column * count + from];
            excess_[entry.row * count + to] -= term;
            sizes_[entry.row * count + to] += std::abs(term.high);
          });
        }
      });
    };
    subtract(jacobians_.by_derivatives, derivatives_);
    subtract(jacobians_.by_values, values_);
  }

  void finish(Request request) {
    const bool extended = request.kind == Kind::extended;
    const double rounding =
        extended && equations->has_extended_data() ? extended_rounding : cancelled * double_rounding;
    forcing_.entries.resize(problem.unknowns);
    for (int row = 0; row < problem.unknowns; ++row) {
      forcing_.entries[row].row = row;
    }
    forcing_.values.resize(excess_.size());
    forcing_.lows.resize(extended ? excess_.size() : 0);
    for (std::size_t i = 0; i < excess_.size(); ++i) {
      const Extended q = std::abs(excess_[i].high) <= rounding * sizes_[i] ? 0 : -excess_[i];
      forcing_.values[i] = q.high;
      if (extended) {
        forcing_.lows[i] = q.low;
      }
    }
    asked_ = request;
  }

  [[nodiscard]] const Samples& samples_of(Part part) const {
    if (part == Part::forcing) {
      return forcing_;
    }
    return part == Part::value_matrix ? jacobians_.by_values : jacobians_.by_derivatives;
  }

  std::shared_ptr<const Curve> curve_;
  Request asked_;
  std::vector<Extended> times_;
  std::vector<double> values_;
  std::vector<double> derivatives_;
  /// F, then F - A x' - B x, and the sum of the sizes of those products.
  std::vector<Extended> excess_;
  std::vector<double> sizes_;
  Jacobians jacobians_;
  Samples forcing_;
};

class LinearizedSource final : public Source {
 public:
  using Part = Linearization::Part;
  LinearizedSource(std::shared_ptr<Linearization> whole, Part part) : whole_(std::move(whole)), part_(part) {}

  void sample(int /*rows*/, int /*columns*/, std::span<const double> times, Samples& out) const override {
    out = whole_->sample(part_, std::vector<Extended>(times.begin(), times.end()), false);
  }

  [[nodiscard]] bool is_extended() const override { return whole_->equations->has_extended_data(); }

  void sample_extended(int /*rows*/, int /*columns*/, std::span<const Extended> times,
                       Samples& out) const override {
    out = whole_->sample(part_, times, true);
  }

  [[nodiscard]] bool has_fixed_entries() const override {
    return part_ == Part::forcing || whole_->equations->has_fixed_entries();
  }

  bool taylor(int /*rows*/, int /*columns*/, double t, int order, Samples& out) const override {
    const Samples* series = whole_->taylor(part_, t, order);
    if (series != nullptr) {
      out = *series;
    }
    return series != nullptr;
  }

  [[nodiscard]] std::vector<Feature> features(double start, double end) const override {
    return part_ == Part::forcing ? ResidualSource::of(whole_->problem.residual)->features(start, end)
                                  : std::vector<Feature>();
  }

  [[nodiscard]] std::string describe(int row, int /*column*/) const override {
    return fmt::format("{}{}, along the present solution,", part_ == Part::forcing ? "" : "a derivative of ",
                       describe_equation(whole_->problem, row));
  }

 private:
  std::shared_ptr<Linearization> whole_;
  Part part_;
};

std::vector<Extended> values_at(const Curve& curve, double t, int unknowns) {
  std::vector<double> values(unknowns);
  curve.taylor(t, 0, values);
  return {values.begin(), values.end()};
}

Condition dense_condition(const Problem& problem, const SparseCondition& sparse, const std::string& text) {
  Condition condition{.value = sparse.value.high, .text = text};
  for (const auto& [time, unknown, factor] : sparse.terms) {
    std::vector<double>& factors = time == problem.start ? condition.at_start : condition.at_end;
    factors.resize(problem.unknowns);
    factors[unknown] = factor.high;
  }
  return condition;
}

}  // namespace

void Curve::evaluate(std::span<const double> times, std::span<double> values,
                     std::span<double> derivatives) const {
  const std::size_t count = times.size();
  std::vector<double> series(count == 0 ? 0 : 2 * values.size() / count);
  for (std::size_t p = 0; p < count; ++p) {
    taylor(times[p], 1, series);
    for (std::size_t u = 0; u * count < values.size(); ++u) {
      values[u * count + p] = series[2 * u];
      if (u * count < derivatives.size()) {
        derivatives[u * count + p] = series[2 * u + 1];
      }
    }
  }
}

Problem linearized(const Problem& problem, const std::shared_ptr<const Curve>& curve) {
  Problem linear = problem;
  const auto facts =
      problem.file_facts ? std::make_shared<FileFacts>(*problem.file_facts) : std::make_shared<FileFacts>();
  if (problem.residual) {
    using Part = Linearization::Part;
    const auto whole = std::make_shared<Linearization>(problem, curve);
    const auto function = [&](Part part) {
      return Source::wrap(std::make_shared<LinearizedSource>(whole, part));
    };
    linear.derivative_matrix = function(Part::derivative_matrix);
    linear.value_matrix = function(Part::value_matrix);
    linear.forcing = function(Part::forcing);
    linear.residual = {};
    if (facts->has_equations_of(problem)) {
      facts->take_equations_of(linear);
    }
  }
  if (!problem.nonlinear_conditions.empty()) {
    const std::vector<SparseCondition> conditions =
        linearized_conditions(problem, values_at(*curve, problem.start, problem.unknowns),
                              values_at(*curve, problem.end, problem.unknowns));
    for (const NonlinearCondition& condition : problem.nonlinear_conditions) {
      const SparseCondition& tangent = conditions[linear.conditions.size()];
      linear.conditions.push_back(dense_condition(problem, tangent, condition.text()));
      facts->conditions[condition.text()] = tangent;
    }
    linear.nonlinear_conditions.clear();
  }
  linear.file_facts = facts;
  return linear;
}

}  // namespace lsdae::detail
