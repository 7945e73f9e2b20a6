#include "stages/stage_solver.hpp"

#include <algorithm>

#include "stages/constants.hpp"

namespace lsdae::detail {

bool StageSolver::Factors::serve(double other) const {
  return std::abs(other - step) <= stages::same_step * step;
}

bool StageSolver::has_factors(double step) const {
  return std::ranges::any_of(kept_, [&](const Factors& factors) { return factors.serve(step); });
}

void StageSolver::forget() {
  for (Factors& factors : kept_) {
    factors.step = 0;
  }
}

ShiftedSolver::Outcome StageSolver::use(double step, const Pencil& pencil) {
  const auto found = std::ranges::find_if(kept_, [&](const Factors& factors) { return factors.serve(step); });
  if (found != kept_.end()) {
    kept_.splice(kept_.begin(), kept_, found);
    return ShiftedSolver::Outcome::factored;
  }
  if (kept_.empty() || (std::ssize(kept_) < capacity_ && kept_.back().step != 0)) {
    kept_.emplace_back();
  }
  kept_.splice(kept_.begin(), kept_, std::prev(kept_.end()));
  Factors& factors = kept_.front();
  factors.step = 0;
  const Timed timed("LSDAEStageFactor", seconds_);
  for (std::size_t i = 0; i < radau_.shifts.size(); ++i) {
    if (factors.solvers.size() == i) {
      factors.solvers.emplace_back(comm_, prefix_);
    }
    ++factorizations_;
    if (const auto outcome = factors.solvers[i].factor(pencil, radau_.shifts[i] / step);
        outcome != ShiftedSolver::Outcome::factored) {
      return outcome;
    }
  }
  factors.step = step;
  KSPType type = nullptr;
  PC pc = nullptr;
  PCType pc_type = nullptr;
  check(KSPGetType(factors.solvers[0].ksp(), &type));
  check(KSPGetPC(factors.solvers[0].ksp(), &pc));
  check(PCGetType(pc, &pc_type));
  summary_.type = type;
  summary_.pc = pc_type;
  return ShiftedSolver::Outcome::factored;
}

void StageSolver::solve(std::span<Matrix> sides) {
  const int count = static_cast<int>(sides.size());
  const int unknowns = sides.front().columns();
  if (kept_.front().step == 0) {
    for (Matrix& side : sides) {
      side = std::move(side) * std::numeric_limits<double>::quiet_NaN();
    }
    return;
  }
  for (Matrix& side : sides) {
    side = radau_.inverse_vectors * side;
  }
  for (int i = 0, row = 0; i < std::ssize(radau_.shifts); ++i) {
    const int width = radau_.shifts[i].imag() == 0 ? 1 : 2;
    Matrix interleaved(count, width * unknowns);
    const auto swap_in_or_out = [&] {
      for (int side = 0; side < count; ++side) {
        for (int part = 0; part < width; ++part) {
          for (int u = 0; u < unknowns; ++u) {
            std::swap(interleaved(side, width * u + part), sides[side](row + part, u));
          }
        }
      }
    };
    swap_in_or_out();
    kept_.front().solvers[i].solve(interleaved);
    swap_in_or_out();
    row += width;
  }
  for (Matrix& side : sides) {
    side = radau_.vectors * side;
  }
  summary_.iterations += count;
}

}  // namespace lsdae::detail
