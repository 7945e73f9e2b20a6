#include <lsdae/error.hpp>

#include <limits>

#include "problem/differences.hpp"
#include "problem/nonlinear_source.hpp"

namespace lsdae {
namespace detail {
namespace {

template <class To>
To converted(Extended x) {
  if constexpr (std::is_same_v<To, double>) {
    return x.high;
  } else {
    return x;
  }
}

/// F from a callback in double or in Extended.
template <class Real, class View>
class CallbackResidual final : public ResidualSource {
 public:
  using Callback = std::function<void(Real, std::span<const Real>, std::span<const Real>, View)>;

  CallbackResidual(Callback callback, ResidualFunction::Jacobians jacobians)
      : callback_(std::move(callback)), jacobians_(std::move(jacobians)) {
    if (!callback_) {
      throw InvalidInput("the callback for a residual is empty");
    }
  }

  [[nodiscard]] std::unique_ptr<Equations> equations(int unknowns, int differentiated) const override {
    return std::make_unique<Evaluator>(*this, unknowns, differentiated);
  }

 private:
  class Evaluator final : public Equations {
   public:
    Evaluator(const CallbackResidual& source, int m, int k)
        : source_(source),
          m_(m),
          k_(k),
          point_(m + k),
          plain_point_(m + k),
          result_(m),
          sizes_(m + k),
          dense_(m * (m + k)),
          is_listed_(dense_.size()) {}

    [[nodiscard]] bool is_linear() const override { return false; }
    [[nodiscard]] bool jacobians_vary() const override { return true; }
    [[nodiscard]] bool depends_on_time() const override { return true; }
    [[nodiscard]] bool has_extended_data() const override { return std::is_same_v<Real, Extended>; }
    [[nodiscard]] bool has_fixed_entries() const override { return false; }

    void set_times(std::span<const double> times) override { times_.assign(times.begin(), times.end()); }
    void set_times(std::span<const Extended> times) override { times_.assign(times.begin(), times.end()); }

    void residual(States<double> states, std::span<double> out) override { evaluate(states, out); }
    void residual(States<Extended> states, std::span<Extended> out) override { evaluate(states, out); }

    const Jacobians& jacobians(States<double> states) override {
      const std::size_t count = times_.size();
      std::ranges::fill(sizes_, 0.0);
      for (std::size_t p = 0; p < count && !source_.jacobians_; ++p) {
        gather(states, p, std::span(plain_point_));
        std::ranges::transform(sizes_, plain_point_, sizes_.begin(),
                               [](double size, double x) { return std::max(size, std::abs(x)); });
      }
      for (Samples* matrix : {&jacobians_.by_values, &jacobians_.by_derivatives}) {
        matrix->times = count;
        matrix->values.assign(matrix->entries.size() * count, 0);
      }
      for (std::size_t p = 0; p < count; ++p) {
        if (source_.jacobians_) {
          gather(states, p, std::span(plain_point_));
          std::ranges::fill(dense_, 0.0);
          const std::span<const double> x = plain_point_;
          source_.jacobians_(times_[p].high, x.first(m_), x.last(k_), Values(dense_.data(), m_, m_),
                             Values(dense_.data() + m_ * m_, m_, k_));
          collect(jacobians_.by_values, p, 0, m_, m_);
          collect(jacobians_.by_derivatives, p, m_ * m_, k_, k_);
        } else {
          gather(states, p, std::span(point_));
          differences_.take([&](std::span<const Real> x, std::span<Real> f) { call(p, x, f); }, point_,
                            sizes_, dense_);
          collect(jacobians_.by_values, p, 0, m_, m_ + k_);
          collect(jacobians_.by_derivatives, p, m_, k_, m_ + k_);
        }
      }
      return jacobians_;
    }

   private:
    template <class From, class To>
    void gather(States<From> states, std::size_t p, std::span<To> point) const {
      for (int i = 0; i < m_ + k_; ++i) {
        point[i] = converted<To>(i < m_ ? states.values[i * times_.size() + p]
                                        : states.derivatives[(i - m_) * times_.size() + p]);
      }
    }

    void call(std::size_t p, std::span<const Real> point, std::span<Real> out) const {
      std::ranges::fill(out, Real());
      source_.callback_(converted<Real>(times_[p]), point.first(m_), point.last(k_), View(out.data(), m_, 1));
    }

    template <class Number>
    void evaluate(States<Number> states, std::span<Number> out) {
      for (std::size_t p = 0; p < times_.size(); ++p) {
        gather(states, p, std::span(point_));
        call(p, point_, result_);
        for (int e = 0; e < m_; ++e) {
          out[e * times_.size() + p] = converted<Number>(result_[e]);
        }
      }
    }

    /// Takes a block of the dense matrix. An entry that has once been nonzero stays listed.
    void collect(Samples& matrix, std::size_t p, int first, int columns, int stride) {
      for (int row = 0; row < m_; ++row) {
        for (int column = 0, place = first + row * stride; column < columns; ++column, ++place) {
          if (dense_[place] != 0 && !is_listed_[place]) {
            is_listed_[place] = true;
            matrix.entries.push_back({row, column, std::nullopt});
            matrix.values.resize(matrix.values.size() + matrix.times);
          }
        }
      }
      for (std::size_t e = 0; e < matrix.entries.size(); ++e) {
        matrix.values[e * matrix.times + p] =
            dense_[first + matrix.entries[e].row * stride + matrix.entries[e].column];
      }
    }

    const CallbackResidual& source_;
    int m_;
    int k_;
    std::vector<Extended> times_;
    /// x and then (Dx)', at one time.
    std::vector<Real> point_;
    std::vector<double> plain_point_;
    std::vector<Real> result_;
    std::vector<double> sizes_;
    std::vector<double> dense_;
    std::vector<bool> is_listed_;
    Differences<Real> differences_;
    Jacobians jacobians_;
  };

  Callback callback_;
  ResidualFunction::Jacobians jacobians_;
};

class CallbackCondition final : public ConditionSource {
 public:
  CallbackCondition(NonlinearCondition::Callback callback, NonlinearCondition::Gradient gradient)
      : callback_(std::move(callback)), gradient_(std::move(gradient)) {
    if (!callback_) {
      throw InvalidInput("the callback for a condition is empty");
    }
  }

  [[nodiscard]] Tangent tangent(std::span<const Extended> ends) const override {
    const int m = static_cast<int>(ends.size()) / 2;
    std::vector<double> x(ends.size());
    std::ranges::transform(ends, x.begin(), &Extended::high);
    Tangent result{value_at(x), std::vector<double>(x.size()), double_rounding};
    if (gradient_) {
      gradient_(std::span(x).first(m), std::span(x).last(m), Values(result.gradient.data(), m, 1),
                Values(result.gradient.data() + m, m, 1));
    } else {
      std::vector<double> sizes(x.size());
      std::ranges::transform(x, sizes.begin(), [](double value) { return std::abs(value); });
      Differences<double>().take(
          [&](std::span<const double> at, std::span<double> g) { g[0] = value_at(at); }, x, sizes,
          result.gradient);
    }
    return result;
  }

  // An end is not used if other values there, NaN among them, change nothing.
  [[nodiscard]] EndsUsed ends_used(int unknowns) const override {
    std::vector<double> x(2 * unknowns);
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = 0.5 + 0.25 * std::sin(i + 1.0);
    }
    const auto changes = [&](int first) {
      return std::ranges::any_of(std::array{std::numeric_limits<double>::quiet_NaN(), 1e3, -1e3},
                                 [&](double other) {
                                   std::vector<double> changed = x;
                                   std::fill_n(changed.begin() + first, unknowns, other);
                                   return value_at(changed) != value_at(x);
                                 });
    };
    return {changes(0), changes(unknowns)};
  }

 private:
  [[nodiscard]] double value_at(std::span<const double> ends) const {
    return callback_(ends.first(ends.size() / 2), ends.last(ends.size() / 2));
  }

  NonlinearCondition::Callback callback_;
  NonlinearCondition::Gradient gradient_;
};

}  // namespace
}  // namespace detail

ResidualFunction::ResidualFunction(Callback callback, Jacobians jacobians)
    : source_(std::make_shared<detail::CallbackResidual<double, Values>>(std::move(callback),
                                                                         std::move(jacobians))) {}

ResidualFunction ResidualFunction::extended(ExtendedCallback callback, Jacobians jacobians) {
  return detail::ResidualSource::wrap(std::make_shared<detail::CallbackResidual<Extended, ExtendedValues>>(
      std::move(callback), std::move(jacobians)));
}

NonlinearCondition::NonlinearCondition(Callback callback, Gradient gradient, std::string text)
    : source_(std::make_shared<detail::CallbackCondition>(std::move(callback), std::move(gradient))),
      text_(std::move(text)) {}

}  // namespace lsdae
