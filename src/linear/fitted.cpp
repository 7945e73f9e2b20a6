#include "linear/fitted.hpp"

#include "linear/constants.hpp"
#include "linear/correction.hpp"
#include "space/comparison.hpp"
#include "system/extended_residual.hpp"

namespace lsdae::detail {
namespace {

std::vector<double> residual_of(const SystemData& system, KktInput result) {
  std::vector<double> residual;
  system.discretization.space()->comm().together([&] {
    for (const double entry : result.residual) {
      residual.push_back(entry * system.options.kkt_alpha);
    }
  });
  return residual;
}

}  // namespace

Fitted fit_in_double(SystemData& system) {
  const KktInput rhs{.residual = system.discretization.rhs()};
  const KktInput result =
      system.solver.has_structured_qr() ? system.solver.try_solve(rhs) : system.solver.solve(rhs);
  return {system.to_solution(result), residual_of(system, result)};
}

void correct_in_extended(SystemData& system, const Problem& problem, Fitted& fitted) {
  const Space& space = *fitted.solution.space;
  const Comm& comm = space.comm();
  const Sampler sampler(space, space.degree);
  std::vector<double>& stored = fitted.solution.coefficients;
  ExtendedResidual residual(system.discretization, problem);
  std::vector<Extended> coefficients;
  comm.together([&] { coefficients.assign(stored.begin(), stored.end()); });

  // The sizes stay those of the solution in double, so that an unknown that is zero converges too.
  const std::vector<double> sizes = sampler.largest(stored);
  KktInput result;
  std::vector<double> change;
  double first = 0;
  const auto step = [&] {
    const auto [rows, jumps] = residual.at(coefficients);
    result = system.solver.solve_roughly({.residual = rows, .multipliers = jumps});
    std::ranges::transform(coefficients, result.coefficients, coefficients.begin(), std::plus());
    change = sampler.largest(result.coefficients);
    double size = 0;
    for (std::size_t u = 0; u < sizes.size(); ++u) {
      size = Table::larger(size, sizes[u] > 0 ? change[u] / (linear::extended_target * sizes[u]) : 0);
    }
    first = first > 0 ? first : size;
    return size;
  };
  const Corrected corrected = correct(step, linear::most_extended_corrections);
  if (corrected.end != Corrected::End::converged &&
      !(corrected.size <= linear::convincing_contraction * first)) {
    return;
  }
  fitted.residual = residual_of(system, result);
  fitted.last_correction = change;
  comm.together([&] { fitted.lows.resize(stored.size()); });
  std::ranges::transform(coefficients, stored.begin(), &Extended::high);
  std::ranges::transform(coefficients, fitted.lows.begin(), &Extended::low);
  fitted.solution.summary.precision = Precision::extended;
}

}  // namespace lsdae::detail
