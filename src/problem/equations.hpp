#pragma once

#include <lsdae/extended.hpp>
#include <lsdae/problem.hpp>

#include <memory>
#include <span>
#include <string>

#include "problem/source.hpp"

namespace lsdae::detail {

/// x and (Dx)' at several times. Entry [u * times + p] is unknown u at time p.
template <class Real>
struct States {
  std::span<const Real> values;
  std::span<const Real> derivatives;
};

/// The derivatives of F by (Dx)' and by x. For a linear DAE they are A and B.
struct Jacobians {
  Samples by_derivatives;
  Samples by_values;
};

/// The residual F(t, x, (Dx)') of a DAE and its sparse Jacobians, at many times at once. It keeps what
/// depends on the times alone, and reuses its memory, so each user needs an object of their own.
class Equations {
 public:
  virtual ~Equations() = default;

  [[nodiscard]] virtual bool is_linear() const = 0;
  /// False only if they are known to be constant.
  [[nodiscard]] virtual bool jacobians_vary() const = 0;
  [[nodiscard]] virtual bool depends_on_time() const = 0;
  /// Whether an extended residual is right to `extended_rounding`. Callbacks in double are not.
  [[nodiscard]] virtual bool has_extended_data() const = 0;

  /// Whether the Jacobians list the same entries in each call. A callback's show only what has been nonzero.
  [[nodiscard]] virtual bool has_fixed_entries() const { return true; }

  /// The times of the calls below. Linear equations throw InvalidInput if data are not finite there.
  /// Nonlinear ones never throw for a value, and give a NaN outside a function's domain.
  virtual void set_times(std::span<const double> times) = 0;
  virtual void set_times(std::span<const Extended> times) = 0;

  /// Sets out[e * times + p] to equation e at time p. The extended one needs extended times.
  virtual void residual(States<double> states, std::span<double> out) = 0;
  virtual void residual(States<Extended> states, std::span<Extended> out) = 0;
  /// The result lasts until the next call of this or of `set_times`.
  virtual const Jacobians& jacobians(States<double> states) = 0;

  /// The switches on unknowns: abs, sign, step, min and max. Each has two branches, between which the
  /// sign of its argument chooses. Those with the same argument are one.
  [[nodiscard]] virtual int switch_count() const { return 0; }
  [[nodiscard]] virtual std::string describe_switch(int /*which*/) const { return {}; }
  /// With a side of 1 or -1, all later calls take the branch of that sign, so that F is smooth, except
  /// where that branch is undefined. With 0, as at first, the argument chooses.
  virtual void lock(int /*which*/, int /*side*/) {}
  /// Sets out[s * times + p] to the argument of switch s at time p. Inner switches come first.
  virtual void switch_arguments(States<double> /*states*/, std::span<double> /*out*/) {}
  virtual void switch_arguments(States<Extended> /*states*/, std::span<Extended> /*out*/) {}
};

/// The problem must be valid, and outlive the result.
std::unique_ptr<Equations> equations_of(const Problem& problem);

}  // namespace lsdae::detail
