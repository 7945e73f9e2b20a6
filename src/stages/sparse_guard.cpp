#include "stages/sparse_guard.hpp"

#include <cmath>

#include "march/constants.hpp"
#include "stages/constants.hpp"
#include "stages/growth_proof.hpp"
#include "stages/growth_search.hpp"

namespace lsdae::detail {

bool SparseGuard::differs(const Pencil& pencil, double step) const {
  const auto size = [](const EntryPair& entry) { return std::abs(entry.second); };
  const auto change = [](const EntryPair& entry) { return entry.first - entry.second; };
  const auto excess = [&](const EntryPair& entry) {
    return std::abs(change(entry)) - stages::notable_change * size(entry);
  };
  const std::vector<double> inertia = row_sums(seen_->a, seen_->a, size);
  const std::vector<double> in_a = row_sums(pencil.a, seen_->a, excess);
  const std::vector<double> in_b = row_sums(pencil.b, seen_->b, excess);
  // A reaction may be tiny beside the diffusion in its row, and still drive the growth.
  const std::vector<double> net = row_sums(pencil.b, seen_->b, change);
  bool found = false;
  for (std::size_t i = 0; i < net.size(); ++i) {
    const double rate = inertia[i] / step;
    const bool is_harmless = in_a[i] <= 0 && in_b[i] <= rate;
    found = found || !is_harmless || (rate > 0 && std::abs(net[i]) > rate);
  }
  return window_.comm.any(found);
}

Modes SparseGuard::modes_of(const Pencil& pencil) {
  const std::optional<GrowthBound> bound =
      prove_growth_bound(window_.comm, pencil, marching::notable_growth / duration_);
  may_oscillate_ = may_oscillate_ || !bound || !bound->is_real;
  if (bound) {
    return {.fastest_growing = bound->rate};
  }
  has_searched_ = true;
  const Modes modes = search_growing_modes(window_.comm, pencil, duration_, prefix_);
  has_failed_ = has_failed_ || !modes.is_known;
  return modes;
}

void SparseGuard::look(double step) {
  modes_ = {};
  for (const std::shared_ptr<const Pencil>& pencil : window_.pencils()) {
    if (pencil != seen_ && (!seen_ || differs(*pencil, step))) {
      seen_ = pencil;
      seen_modes_ = modes_of(*pencil);
    }
    modes_.merge(seen_modes_);
  }
}

double SparseGuard::longest_step() const {
  return modes_.longest_step() *
         std::min(1.0, stages::resolved_for_degree * window_.radau.degree / marching::resolved_mode);
}

}  // namespace lsdae::detail
