#include "march/growth_guard.hpp"

#include <algorithm>
#include <limits>
#include <lsdae/error.hpp>

#include "diagnosis/modes.hpp"
#include "march/constants.hpp"
#include "march/run.hpp"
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

Modes GrowthGuard::modes_of(double time_unit) {
  auto rates = reduction_->regular() ? mode_rates(*reduction_, dae_.sampler()) : std::nullopt;
  if (!rates) {
    return {.is_known = false};
  }
  for (std::complex<double>& rate : *rates) {
    rate /= time_unit;
  }
  return Modes::of(*rates, (pass_.is_backward ? -1 : 1) * pass_.prepared->length());
}

Modes GrowthGuard::at(const Piece& piece, double time) {
  const Snapshot snapshot = dae_.at(piece, time);
  if (std::exchange(reduction_, snapshot.reduction) != snapshot.reduction) {
    modes_ = modes_of(dae_.scaling().time);
  }
  return modes_;
}

bool GrowthGuard::has_usual_structure(const std::shared_ptr<const Reduction>& reduction) const {
  const std::size_t conditions =
      pass_.problem().conditions.size() + pass_.problem().nonlinear_conditions.size();
  return reduction && reduction->regular() && reduction->differential.size() == conditions;
}

std::shared_ptr<const Reduction> GrowthGuard::reduce_along(const WindowCurve& curve, double tau) const {
  try {
    const Problem linear = linearized_on(pass_.problem(), curve);
    return LocalDae(linear, dae_.scaling())
        .at({linear.start, linear.end}, curve.start() + tau * curve.step())
        .reduction;
  } catch (const InvalidInput&) {
    return nullptr;
  }
}

std::optional<Modes> GrowthGuard::along(const Run& run, std::span<const double> scales, int point) {
  const WindowJacobians& jacobians = run.jacobians();
  const int m = run.basis().unknowns;
  const double unit = std::abs(run.step(0));
  entries_.clear();
  for (std::size_t b = 0; b < jacobians.blocks().size(); ++b) {
    const auto [equation, unknown, offset] = jacobians.pattern().blocks[b];
    const auto scaled = [&, scale = scales[unknown] /
                                    run.solver().row_size(0, equation)](const EntrySource& entry) {
      return scale * (entry.samples != nullptr ? entry.samples[point] : entry.constant);
    };
    entries_.push_back({equation, unknown, scaled(jacobians.blocks()[b].value)});
    entries_.push_back({equation, m + unknown, scaled(jacobians.blocks()[b].derivative) / unit});
  }
  reduction_ = reduce_frozen(entries_, m, dae_.sampler());
  if (has_usual_structure(reduction_)) {
    return modes_of(unit);
  }
  // Above index 1, freezing the Jacobians can change the structure.
  reduction_ = reduce_along(run.curve(), run.basis().taus()[point]);
  if (has_usual_structure(reduction_)) {
    return modes_of(dae_.scaling().time);
  }
  reduction_ = nullptr;
  return std::nullopt;
}

void GrowthGuard::keep(double time) {
  kept_ = reduction_;
  kept_time_ = time;
}

int GrowthGuard::orientation() const { return !reduction_ ? 0 : reduction_->determinant.negative ? -1 : 1; }

bool GrowthGuard::confirms_singular_point(const WindowCurve& curve) const {
  const std::shared_ptr<const Reduction> before = reduce_along(curve, 0);
  const std::shared_ptr<const Reduction> after = reduce_along(curve, 1);
  return has_usual_structure(before) && has_usual_structure(after) &&
         before->determinant.negative != after->determinant.negative;
}

std::vector<bool> GrowthGuard::free_unknowns(const Piece& piece, double time) {
  const int k = pass_.problem().differentiated;
  const std::shared_ptr<const Reduction> reduction = !pass_.problem().residual
                                                         ? dae_.at(piece, time).reduction
                                                     : time == kept_time_ ? kept_
                                                                          : nullptr;
  return reduction && reduction->regular() && !reduction->degenerate
             ? detail::free_unknowns(*reduction, k, dae_.sampler())
             : std::vector<bool>(k, true);
}

}  // namespace lsdae::detail
