#include <lsdae/distributed.h>
#include <lsdae/distributed.hpp>

#include "c_interface/object.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

void replace_problem(LsdaeObject& self, DistributedDae dae) {
  dae.start = self.problem.start;
  dae.end = self.problem.end;
  dae.breakpoints = self.problem.breakpoints;
  self.problem = make_problem(dae);
}

}  // namespace

LsdaeErrorCode LsdaeSetDistributedLinear(Lsdae dae, Vec initial_values, Mat derivative_matrix,
                                         Mat value_matrix, LsdaeDistributedForcing forcing, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    DistributedDae given{.initial_values = initial_values,
                         .derivative_matrix = derivative_matrix,
                         .value_matrix = value_matrix};
    if (forcing != nullptr) {
      given.forcing = [=](double t, Vec q) { check_code(forcing(t, q, context), "q", t); };
    }
    replace_problem(self, given);
  });
}

LsdaeErrorCode LsdaeSetDistributedNonlinear(Lsdae dae, Vec initial_values, Mat by_x, Mat by_dx,
                                            LsdaeDistributedResidual residual,
                                            LsdaeDistributedJacobians jacobians, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    require_pointer(reinterpret_cast<const void*>(residual), "residual");
    require_pointer(reinterpret_cast<const void*>(jacobians), "jacobians");
    replace_problem(self, {.initial_values = initial_values,
                           .derivative_matrix = by_dx,
                           .value_matrix = by_x,
                           .residual = [=](double t, Vec x, Vec dx,
                                           Vec f) { check_code(residual(t, x, dx, f, context), "F", t); },
                           .jacobians =
                               [=](double t, Vec x, Vec dx, Mat first, Mat second) {
                                 check_code(jacobians(t, x, dx, first, second, context), "the Jacobians", t);
                               }});
  });
}
