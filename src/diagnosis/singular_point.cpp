#include "diagnosis/singular_point.hpp"

#include <algorithm>
#include <cmath>

#include "diagnosis/echelon.hpp"

namespace lsdae::detail {
namespace {

/// The trace of M in the reduced ODE x' = M x.
double trace_of(const Reduction& reduction, ErrorSampler& sampler) {
  const int m = static_cast<int>(reduction.rows.size());
  Echelon ode(sampler);
  for (const auto& [equation, unknown] : reduction.differential) {
    ode.add({values_of(reduction.rows[equation]), {}}, m + unknown, m + unknown + 1);
  }
  double trace = 0;
  for (const Pivot& pivot : reduction.differential) {
    Relation derivative;
    derivative.row.append(m + pivot.unknown, std::array{StochasticReal{1}});
    const Row rest = ode.remainder(derivative).row;
    if (const int place = rest.find(pivot.unknown); place >= 0) {
      trace += rest.value(place).value;
    }
  }
  return trace;
}

}  // namespace

int unbounded_solutions(LocalDae& dae, const Piece& piece, double time) {
  const double step = (time - piece.start < piece.end - time ? 1e-5 : -1e-5) * piece.length();
  const Snapshot near = dae.at(piece, time + step);
  const Snapshot far = dae.at(piece, time + 2 * step);
  // The residue c of c / (t - time) + constant, from its values at the two times.
  const auto residue = [&](double at_near, double at_far) {
    return (at_near - at_far) * 2 * step / dae.scaling().time;
  };
  const double order = residue(near->determinant.slope, far->determinant.slope);
  if (!near->regular() || near->rounds != far->rounds || !(std::abs(order - 1) < 0.1)) {
    return order > 1 ? static_cast<int>(std::min(order + 0.5, 1.0 * dae.problem().unknowns)) : 1;
  }
  return residue(trace_of(*near.reduction, dae.sampler()), trace_of(*far.reduction, dae.sampler())) < -1e-3
             ? 1
             : 0;
}

}  // namespace lsdae::detail
