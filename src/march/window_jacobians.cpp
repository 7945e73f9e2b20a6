#include "march/window_jacobians.hpp"

#include <algorithm>

#include "support/fused.hpp"

namespace lsdae::detail {
namespace {

bool same_constant(const EntrySource& a, const EntrySource& b) {
  return a.samples == nullptr && b.samples == nullptr && a.constant == b.constant;
}

LSDAE_ALSO_FUSED void add_product(EntrySource entry, double factor, const double* __restrict x,
                                  std::size_t count, double* __restrict out) {
  if (entry.samples != nullptr) {
    for (std::size_t p = 0; p < count; ++p) {
      out[p] += factor * entry.samples[p] * x[p];
    }
  } else if (const double constant = factor * entry.constant; constant != 0) {
    for (std::size_t p = 0; p < count; ++p) {
      out[p] += constant * x[p];
    }
  }
}

}  // namespace

bool WindowJacobians::sort_in(const Samples& samples, EntrySource Block::* part) {
  const auto position = [](const BlockPattern::Block& block) {
    return std::pair(block.equation, block.unknown);
  };
  const double* next = samples.values.data();
  for (const Entry& entry : samples.entries) {
    const std::pair wanted(entry.row, entry.column);
    const auto block = std::ranges::lower_bound(pattern_.blocks, wanted, {}, position);
    if (block == pattern_.blocks.end() || position(*block) != wanted) {
      return false;
    }
    EntrySource& source = blocks_[block - pattern_.blocks.begin()].*part;
    if (entry.constant) {
      source.constant = *entry.constant;
      continue;
    }
    // Callbacks and switched coefficients are often constant without saying so.
    const bool varies = std::any_of(next, next + samples.times, [&](double value) { return value != *next; });
    source = varies ? EntrySource{next} : EntrySource{nullptr, *next};
    next += samples.times;
  }
  return true;
}

void WindowJacobians::take(const Jacobians& jacobians, std::span<const double> steps) {
  steps_.assign(steps.begin(), steps.end());
  std::swap(blocks_, earlier_);
  while (true) {
    blocks_.assign(pattern_.blocks.size(), {});
    if (sort_in(jacobians.by_derivatives, &Block::derivative) &&
        sort_in(jacobians.by_values, &Block::value)) {
      break;
    }
    // A pointwise callback shows an entry only once it is not zero.
    for (const Samples* samples : {&jacobians.by_derivatives, &jacobians.by_values}) {
      for (const Entry& entry : samples->entries) {
        incidence_.emplace(entry.row, entry.column);
      }
    }
    pattern_ = BlockPattern(basis_, basis_.nodes(), incidence_);
  }
  const auto same = [](const Block& a, const Block& b) {
    return same_constant(a.derivative, b.derivative) && same_constant(a.value, b.value);
  };
  is_constant_ = std::ranges::equal(blocks_, blocks_, same);
  version_ += std::ranges::equal(blocks_, earlier_, same) ? 0 : 1;
  measure();
}

void WindowJacobians::measure() {
  const auto largest = [&](const EntrySource& entry, int window) {
    double size = std::abs(entry.constant);
    for (int p = 0; entry.samples != nullptr && p < basis_.nodes(); ++p) {
      raise_to(size, std::abs(entry.samples[window * basis_.points() + p]));
    }
    return size;
  };
  sizes_.reset(windows(), static_cast<int>(2 * blocks_.size()));
  for (int w = 0; w < windows(); ++w) {
    const double inverse_step = 1 / std::abs(steps_[w]);
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      sizes_[w][2 * b] = largest(blocks_[b].derivative, w) * inverse_step;
      sizes_[w][2 * b + 1] = largest(blocks_[b].value, w);
    }
  }
}

void WindowJacobians::multiply(States<double> states, std::span<const double> factors,
                               std::span<double> out) const {
  const std::size_t count = steps_.size() * basis_.points();
  std::ranges::fill(out, 0.0);
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    const auto [equation, unknown, offset] = pattern_.blocks[b];
    double* const sum = out.data() + equation * count;
    if (unknown < basis_.differentiated) {
      add_product(blocks_[b].derivative, factors.empty() ? 1 : factors[2 * b],
                  &states.derivatives[unknown * count], count, sum);
    }
    add_product(blocks_[b].value, factors.empty() ? 1 : factors[2 * b + 1], &states.values[unknown * count],
                count, sum);
  }
}

}  // namespace lsdae::detail
