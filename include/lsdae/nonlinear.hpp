#pragma once

#include <lsdae/api.h>
#include <lsdae/extended.hpp>
#include <lsdae/matrix_function.hpp>

#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>

/// The callbacks of a nonlinear problem. Each rank calls them for the arguments that it needs, in any
/// order, so they must not communicate. For arguments outside their domain they give a NaN, which
/// shortens the step. Derivatives that are not given come from differences. No member is collective.
namespace lsdae {

namespace detail {
class ResidualSource;
class ConditionSource;
}  // namespace detail

/// F in the DAE F(t, x, (Dx)') = 0. `x` has m values, `dx` the derivatives of the first k, and `out` m.
class LSDAE_API ResidualFunction {
 public:
  using Callback =
      std::function<void(double t, std::span<const double> x, std::span<const double> dx, Values out)>;
  using ExtendedCallback = std::function<void(Extended t, std::span<const Extended> x,
                                              std::span<const Extended> dx, ExtendedValues out)>;
  /// Fills the derivatives of F by x (m by m) and by dx (m by k).
  using Jacobians = std::function<void(double t, std::span<const double> x, std::span<const double> dx,
                                       Values by_x, Values by_dx)>;

  /// None: the equations are linear.
  ResidualFunction() = default;
  template <std::invocable<double, std::span<const double>, std::span<const double>, Values> Function>
  ResidualFunction(Function callback) : ResidualFunction(std::move(callback), nullptr) {}
  ResidualFunction(Callback callback, Jacobians jacobians);
  /// From a callback that is right to about 30 digits, which extended precision needs.
  static ResidualFunction extended(ExtendedCallback callback, Jacobians jacobians = nullptr);

  /// Whether it was given at all.
  explicit operator bool() const { return source_ != nullptr; }

 private:
  friend class detail::ResidualSource;

  std::shared_ptr<const detail::ResidualSource> source_;
};

/// The condition g(x(a), x(b)) = 0.
class LSDAE_API NonlinearCondition {
 public:
  using Callback = std::function<double(std::span<const double> at_start, std::span<const double> at_end)>;
  /// Fills the derivatives of g by x(a) and by x(b), m of each.
  using Gradient = std::function<void(std::span<const double> at_start, std::span<const double> at_end,
                                      Values by_start, Values by_end)>;

  /// Messages quote `text`.
  explicit NonlinearCondition(Callback callback, Gradient gradient = nullptr, std::string text = {});

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  friend class detail::ConditionSource;
  NonlinearCondition() = default;

  std::shared_ptr<const detail::ConditionSource> source_;
  std::string text_;
};

}  // namespace lsdae
