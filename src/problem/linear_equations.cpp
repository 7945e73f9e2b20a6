#include <algorithm>

#include "problem/equations.hpp"
#include "problem/nonlinear_source.hpp"
#include "problem/validate.hpp"
#include "support/fused.hpp"

namespace lsdae::detail {
namespace {

/// out += M x, at each time.
void add_products(const Samples& matrix, std::span<const double> x, std::span<double> out) {
  const std::size_t count = matrix.times;
  const double* varying = matrix.values.data();
  for (const Entry& entry : matrix.entries) {
    const double* __restrict factor = x.data() + entry.column * count;
    double* __restrict sum = out.data() + entry.row * count;
    if (entry.constant) {
      const double constant = *entry.constant;
      for (std::size_t p = 0; p < count; ++p) {
        sum[p] += constant * factor[p];
      }
      continue;
    }
    for (std::size_t p = 0; p < count; ++p) {
      sum[p] += varying[p] * factor[p];
    }
    varying += count;
  }
}

LSDAE_ALSO_FUSED void add_products(const Samples& matrix, std::span<const Extended> x,
                                   std::span<Extended> out) {
  const std::size_t count = matrix.times;
  std::size_t next = 0;
  for (const Entry& entry : matrix.entries) {
    const Extended* __restrict factor = x.data() + entry.column * count;
    Extended* __restrict sum = out.data() + entry.row * count;
    if (entry.constant) {
      const Extended constant(*entry.constant, entry.low);
      for (std::size_t p = 0; p < count; ++p) {
        sum[p] += constant * factor[p];
      }
      continue;
    }
    for (std::size_t p = 0; p < count; ++p) {
      sum[p] += matrix.extended(next + p) * factor[p];
    }
    next += count;
  }
}

/// F = A(t) (Dx)' + B(t) x - q(t).
class LinearEquations final : public Equations {
 public:
  explicit LinearEquations(const Problem& problem)
      : derivative_matrix_(derivative_matrix_of(problem)),
        value_matrix_(value_matrix_of(problem)),
        forcing_(forcing_of(problem)) {
    const double t = just_inside(problem.start, problem.end);
    jacobians_vary_ = !derivative_matrix_.is_constant(t) || !value_matrix_.is_constant(t);
    depends_on_time_ = jacobians_vary_ || !forcing_.is_constant(t);
  }

  [[nodiscard]] bool is_linear() const override { return true; }
  [[nodiscard]] bool jacobians_vary() const override { return jacobians_vary_; }
  [[nodiscard]] bool depends_on_time() const override { return depends_on_time_; }
  [[nodiscard]] bool has_extended_data() const override {
    return Source::of(derivative_matrix_.function).is_extended() &&
           Source::of(value_matrix_.function).is_extended() && Source::of(forcing_.function).is_extended();
  }

  [[nodiscard]] bool has_fixed_entries() const override {
    return Source::of(derivative_matrix_.function).has_fixed_entries() &&
           Source::of(value_matrix_.function).has_fixed_entries();
  }

  void set_times(std::span<const double> times) override { sample(times); }
  void set_times(std::span<const Extended> times) override { sample(times); }

  void residual(States<double> states, std::span<double> out) override {
    const std::size_t count = forcing_samples_.times;
    std::ranges::fill(out, 0.0);
    const double* varying = forcing_samples_.values.data();
    for (const Entry& entry : forcing_samples_.entries) {
      for (double& value : out.subspan(entry.row * count, count)) {
        value = entry.constant ? -*entry.constant : -*varying++;
      }
    }
    add_products(jacobians_.by_derivatives, states.derivatives, out);
    add_products(jacobians_.by_values, states.values, out);
  }

  void residual(States<Extended> states, std::span<Extended> out) override {
    const std::size_t count = forcing_samples_.times;
    std::ranges::fill(out, Extended());
    std::size_t next = 0;
    for (const Entry& entry : forcing_samples_.entries) {
      for (Extended& value : out.subspan(entry.row * count, count)) {
        value = entry.constant ? -Extended(*entry.constant, entry.low) : -forcing_samples_.extended(next++);
      }
    }
    add_products(jacobians_.by_derivatives, states.derivatives, out);
    add_products(jacobians_.by_values, states.values, out);
  }

  const Jacobians& jacobians(States<double> /*states*/) override { return jacobians_; }

 private:
  template <class Real>
  void sample(std::span<const Real> times) {
    derivative_matrix_.sample(times, jacobians_.by_derivatives);
    value_matrix_.sample(times, jacobians_.by_values);
    forcing_.sample(times, forcing_samples_);
  }

  Coefficient derivative_matrix_;
  Coefficient value_matrix_;
  Coefficient forcing_;
  bool jacobians_vary_ = true;
  bool depends_on_time_ = true;
  Jacobians jacobians_;
  Samples forcing_samples_;
};

}  // namespace

std::unique_ptr<Equations> equations_of(const Problem& problem) {
  if (const ResidualSource* source = ResidualSource::of(problem.residual)) {
    return source->equations(problem.unknowns, problem.differentiated);
  }
  return std::make_unique<LinearEquations>(problem);
}

}  // namespace lsdae::detail
