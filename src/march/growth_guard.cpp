#include "march/growth_guard.hpp"

#include <algorithm>
#include <limits>

#include "diagnosis/modes.hpp"
#include "march/constants.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {

Modes Modes::of(std::span<const std::complex<double>> rates, double duration) {
  // The real part of an undamped mode is rounding noise of about this size.
  constexpr double uncertain = 200 * double_rounding;
  // A mode that loses less of its exponent in one radian rings for long.
  constexpr double light_damping = 0.01;
  Modes modes;
  for (const std::complex<double> rate : rates) {
    const double speed = std::abs(rate);
    const double growth = duration > 0 ? rate.real() : -rate.real();
    const bool grows = growth * std::abs(duration) > marching::notable_growth && growth > uncertain * speed;
    modes.merge({speed, grows ? speed : 0, growth > -light_damping * speed ? speed : 0, grows ? growth : 0});
  }
  return modes;
}

void Modes::merge(const Modes& other) {
  fastest = std::max(fastest, other.fastest);
  fastest_growing = std::max(fastest_growing, other.fastest_growing);
  fastest_undamped = std::max(fastest_undamped, other.fastest_undamped);
  growth_rate = std::max(growth_rate, other.growth_rate);
  is_known = is_known && other.is_known;
}

double Modes::longest_step() const {
  return fastest_growing > 0 ? marching::resolved_mode / fastest_growing
                             : std::numeric_limits<double>::infinity();
}

Variation variation_of(const WindowBasis& basis, const WindowJacobians& jacobians, const WindowSolver& solver,
                       std::span<const double> scales, int window) {
  Variation variation;
  const auto add = [&](const EntrySource& entry, double factor) {
    if (entry.samples != nullptr) {
      const std::span<const double> values(entry.samples + window * basis.points(), basis.nodes());
      const auto [least, most] = std::ranges::minmax(values);
      const double swing = factor * (most - least);
      raise_to(variation.swing, swing);
      raise_to(variation.roughness,
               factor * basis.tail_of(values.data()) /
                   (marching::resolved_coefficient * swing + marching::negligible_coefficient));
    }
  };
  for (std::size_t b = 0; b < jacobians.blocks().size(); ++b) {
    const BlockPattern::Block& block = jacobians.pattern().blocks[b];
    const double factor = scales[block.unknown] / solver.row_size(window, block.equation);
    add(jacobians.blocks()[b].derivative, factor / std::abs(jacobians.step(window)));
    add(jacobians.blocks()[b].value, factor);
  }
  return variation;
}

GrowthGuard::GrowthGuard(const Pass& pass) : pass_(pass), dae_(pass.problem(), pass.prepared->scaling) {}

Modes GrowthGuard::at(const Piece& piece, double time) {
  const Snapshot snapshot = dae_.at(piece, time);
  if (std::exchange(reduction_, snapshot.reduction) == snapshot.reduction) {
    return modes_;
  }
  auto rates = snapshot->regular() ? mode_rates(*reduction_, dae_.sampler()) : std::nullopt;
  if (!rates) {
    return modes_ = {.is_known = false};
  }
  for (std::complex<double>& rate : *rates) {
    rate /= dae_.scaling().time;
  }
  return modes_ = Modes::of(*rates, (pass_.is_backward ? -1 : 1) * pass_.prepared->length());
}

std::vector<bool> GrowthGuard::free_unknowns(const Piece& piece, double time) {
  const Snapshot snapshot = dae_.at(piece, time);
  const int k = pass_.problem().differentiated;
  return snapshot->regular() && !snapshot->degenerate
             ? detail::free_unknowns(*snapshot.reduction, k, dae_.sampler())
             : std::vector<bool>(k, true);
}

}  // namespace lsdae::detail
