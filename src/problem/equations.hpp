#pragma once

#include <lsdae/extended.hpp>
#include <lsdae/problem.hpp>

#include <memory>
#include <span>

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

  /// The times of the calls below. Throws InvalidInput if data are not finite there.
  virtual void set_times(std::span<const double> times) = 0;
  virtual void set_times(std::span<const Extended> times) = 0;

  /// Sets out[e * times + p] to equation e at time p. The extended one needs extended times.
  virtual void residual(States<double> states, std::span<double> out) = 0;
  virtual void residual(States<Extended> states, std::span<Extended> out) = 0;
  /// The result lasts until the next call of this or of `set_times`.
  virtual const Jacobians& jacobians(States<double> states) = 0;
};

/// The problem must be valid, and outlive the result.
std::unique_ptr<Equations> equations_of(const Problem& problem);

}  // namespace lsdae::detail
