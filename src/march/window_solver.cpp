#include "march/window_solver.hpp"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "march/constants.hpp"
#include "support/fused.hpp"
#include "support/limits.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// Enough for the larger response not to be small by chance.
constexpr int probes = 2;

bool same_unknowns(const SparseCondition& a, const SparseCondition& b) {
  return std::ranges::equal(a.terms, b.terms, {}, &SparseCondition::Term::unknown,
                            &SparseCondition::Term::unknown);
}

bool same_factors(const SparseCondition& a, const SparseCondition& b) {
  return same_unknowns(a, b) && std::ranges::equal(a.terms, b.terms, {}, &SparseCondition::Term::factor,
                                                   &SparseCondition::Term::factor);
}

LSDAE_ALSO_FUSED void add_multiple(double factor, const double* __restrict x, int length,
                                   double* __restrict y) {
  for (int i = 0; i < length; ++i) {
    y[i] += factor * x[i];
  }
}

}  // namespace

const double* node_noise(std::int64_t window, int equation, int sample) {
  // A prime, so that the strides below visit all places.
  constexpr int period = 4093;
  static const auto numbers = [] {
    std::array<double, period + limits::degree + 3> table{};
    const RandomField random(0);
    for (std::size_t i = 0; i < table.size(); ++i) {
      table[i] = std::numbers::sqrt3 * random(i);
    }
    return table;
  }();
  return &numbers[(window * 397 + std::int64_t{equation} * 103 + sample * 1871) % period];
}

WindowSolver::WindowSolver(const WindowBasis& basis, const WindowJacobians& jacobians, KernelSet kernels)
    : basis_(basis), jacobians_(jacobians), kernel_set_(kernels) {}

bool WindowSolver::fits(std::span<const SparseCondition> left_rows, const WindowWeights& weights) const {
  for (int w = 0; w < jacobians_.windows(); ++w) {
    if (std::abs(jacobians_.step(w) - step_) > marching::same_step * std::abs(step_)) {
      return false;
    }
  }
  return jacobians_.is_constant() && version_ == jacobians_.version() && weights == weights_ &&
         std::ranges::equal(left_rows, left_rows_, same_factors);
}

void WindowSolver::plan(std::span<const SparseCondition> left_rows) {
  const BlockPattern& pattern = jacobians_.pattern();
  if (!full_ || planned_blocks_ != pattern.blocks.size() ||
      !std::ranges::equal(left_rows, left_rows_, same_unknowns)) {
    planned_blocks_ = pattern.blocks.size();
    entry_count_ = pattern.size;
    std::vector<std::vector<int>> unknowns;
    for (const SparseCondition& row : left_rows) {
      unknowns.emplace_back();
      for (const SparseCondition::Term& term : row.terms) {
        unknowns.back().push_back(term.unknown);
        entry_count_ += WindowQr::left_width(basis_, term.unknown);
      }
    }
    full_.emplace(pattern, unknowns, 0);
    lower_.emplace(pattern, unknowns, 2);
    batch_capacity_ = 0;
  }
  left_rows_.assign(left_rows.begin(), left_rows.end());
  if (const std::size_t lanes = kernels_->lanes(); lanes > batch_capacity_) {
    batch_capacity_ = lanes;
    entries_ = Buffer(entry_count_ * lanes);
    rows_ = Buffer(std::max(full_->row_slots(), lower_->row_slots()) * lanes);
    columns_ = Buffer(basis_.columns() * lanes);
  }
}

void WindowSolver::factor(std::span<const SparseCondition> left_rows, const WindowWeights& weights) {
  const Kernels* const kernels = jacobians_.windows() > 1 ? kernel_set_.batched : kernel_set_.single;
  if (!is_shared_ || kernels != kernels_ || !fits(left_rows, weights)) {
    const double start = MPI_Wtime();
    kernels_ = kernels;
    plan(left_rows);
    weights_ = weights;
    version_ = jacobians_.version();
    step_ = jacobians_.step(0);
    is_shared_ = fits(left_rows, weights);
    weigh();
    const int lanes = kernels->lanes();
    const int batches = (slots() + lanes - 1) / lanes;
    full_->prepare(*kernels, batches);
    lower_->prepare(*kernels, batches);
    for (int batch = 0; batch < batches; ++batch) {
      // Idle lanes repeat the last window.
      for (int lane = 0; lane < lanes; ++lane) {
        assemble(std::min(batch * lanes + lane, slots() - 1), lane);
      }
      full_->factor(batch, entries_.data());
      if (batches > 1) {
        lower_->factor(batch, entries_.data());
      }
    }
    lower_is_due_ = batches == 1;
    probe();
    has_responses_ = false;
    factor_seconds_ += MPI_Wtime() - start;
  }
}

void WindowSolver::weigh() {
  const int m = basis_.unknowns;
  const std::vector<BlockPattern::Block>& blocks = jacobians_.pattern().blocks;
  row_sizes_.reset(slots(), m);
  mattering_sizes_.reset(slots(), m);
  left_weights_.reset(slots(), static_cast<int>(left_rows_.size()));
  for (int w = 0; w < slots(); ++w) {
    const auto coefficient = [&](std::size_t b) {
      return jacobians_.derivative_size(w, b) + jacobians_.value_size(w, b);
    };
    double* const rows = row_sizes_[w];
    double* const mattering = mattering_sizes_[w];
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      rows[blocks[b].equation] += coefficient(b) * weights_.scales[blocks[b].unknown];
    }
    std::for_each(rows, rows + m, [](double& size) { size = std::max(size, marching::smallest_scale); });
    std::fill_n(mattering, m, std::numeric_limits<double>::max());
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      if (coefficient(b) > 0) {
        mattering[blocks[b].unknown] =
            std::min(mattering[blocks[b].unknown], rows[blocks[b].equation] / coefficient(b));
      }
    }
    for (std::size_t i = 0; i < left_rows_.size(); ++i) {
      double terms = 0;
      for (const SparseCondition::Term& term : left_rows_[i].terms) {
        terms += std::abs(term.factor.high) * mattering[term.unknown];
      }
      left_weights_[w][i] = terms > 0 ? weights_.left[i] / terms : 0;
    }
  }
}

/// Each column is multiplied by its unknown's scale, so that no square overflows.
void WindowSolver::assemble(int window, int lane) {
  const int lanes = kernels_->lanes();
  const int nodes = basis_.nodes();
  const BlockPattern& pattern = jacobians_.pattern();
  std::array<double, limits::degree + 1> of_derivative;
  std::array<double, limits::degree + 1> of_value;
  double* out = entries_.data() + lane;
  for (std::size_t b = 0; b < pattern.blocks.size(); ++b) {
    const int unknown = pattern.blocks[b].unknown;
    const double scale = weights_.scales[unknown] / row_sizes_[window][pattern.blocks[b].equation];
    const auto weighted = [&](const EntrySource& entry, double factor, double* at_nodes) {
      for (int p = 0; p < nodes; ++p) {
        at_nodes[p] =
            (entry.samples != nullptr ? entry.samples[window * basis_.points() + p] : entry.constant) *
            factor * basis_.root_weights()[p];
      }
    };
    weighted(jacobians_.blocks()[b].derivative, scale / jacobians_.step(window), of_derivative.data());
    weighted(jacobians_.blocks()[b].value, scale, of_value.data());
    const bool is_differentiated = unknown < basis_.differentiated;
    for (int i = 0; i < basis_.width(unknown); ++i, out += nodes * lanes) {
      const double* const values = (is_differentiated ? basis_.integrated() : basis_.plain()).row(i).data();
      if (is_differentiated && i > 0) {
        const double* const slopes = basis_.plain().row(i - 1).data();
        for (int p = 0; p < nodes; ++p) {
          out[p * lanes] = of_value[p] * values[p] + of_derivative[p] * slopes[p];
        }
      } else {
        for (int p = 0; p < nodes; ++p) {
          out[p * lanes] = of_value[p] * values[p];
        }
      }
    }
  }
  for (std::size_t row = 0; row < left_rows_.size(); ++row) {
    for (const SparseCondition::Term& term : left_rows_[row].terms) {
      double entry = left_weights_[window][row] * term.factor.high * weights_.scales[term.unknown];
      for (int i = 0; i < WindowQr::left_width(basis_, term.unknown); ++i, out += lanes, entry = -entry) {
        *out = entry;
      }
    }
  }
}

void WindowSolver::solve(Degree degree, std::span<const double> f, std::span<const double> g,
                         WindowArray& d) {
  if (degree == Degree::lower && std::exchange(lower_is_due_, false)) {
    lower_->factor(0, entries_.data());
  }
  solve(degree == Degree::full ? *full_ : *lower_, jacobians_.windows(), f, g, d);
}

void WindowSolver::solve(WindowQr& qr, int windows, std::span<const double> f, std::span<const double> g,
                         WindowArray& d) {
  const int lanes = kernels_->lanes();
  const int m = basis_.unknowns;
  const int nodes = basis_.nodes();
  const std::size_t left_count = left_rows_.size();
  const double* const root_weights = basis_.root_weights().data();
  d.reset(windows, basis_.columns());
  for (int first = 0; first < windows; first += lanes) {
    const int filled = std::min(lanes, windows - first);
    std::fill_n(rows_.data(), qr.row_slots() * lanes, 0.0);
    std::fill_n(columns_.data(), basis_.columns() * lanes, 0.0);
    for (int lane = 0, w = first; lane < filled; ++lane, ++w) {
      double* const rows = rows_.data() + lane;
      for (int e = 0; e < m && !f.empty(); ++e) {
        const double* const values = f.data() + (static_cast<std::size_t>(e) * windows + w) * basis_.points();
        const double weight = 1 / row_size(w, e);
        for (int p = 0; p < nodes; ++p) {
          rows[(e * nodes + p) * lanes] = values[p] * weight * root_weights[p];
        }
      }
      for (std::size_t i = 0; i < left_count && !g.empty(); ++i) {
        rows[(m * nodes + i) * lanes] = left_weights_[slot(w)][i] * g[w * left_count + i];
      }
    }
    qr.solve(is_shared_ ? 0 : first / lanes, rows_.data(), columns_.data());
    for (int lane = 0; lane < filled; ++lane) {
      const double* const columns = columns_.data() + lane;
      double* const out = d[first + lane];
      for (int u = 0, i = 0; u < m; ++u) {
        const double scale = weights_.scales[u];
        for (const int end = i + basis_.width(u); i < end; ++i) {
          out[i] = scale * columns[i * lanes];
        }
      }
    }
  }
}

void WindowSolver::probe() {
  const int m = basis_.unknowns;
  responses_to_noise_.reset(slots(), m);
  for (int sample = 0; sample < probes; ++sample) {
    probe_rows_.reset(m * slots(), basis_.points());
    for (int e = 0; e < m; ++e) {
      const double* const noise = node_noise(0, e, sample);
      for (int w = 0; w < slots(); ++w) {
        add_multiple(row_sizes_[w][e], noise, basis_.nodes(), probe_rows_[e * slots() + w]);
      }
    }
    solve(*full_, slots(), probe_rows_.all(), {}, probed_);
    for (int w = 0; w < slots(); ++w) {
      for (int u = 0; u < m; ++u) {
        raise_to(responses_to_noise_[w][u], basis_.bound(probed_[w], u));
      }
    }
  }
}

double WindowSolver::relative_amplification(int window) const {
  double largest = 0;
  for (int u = 0; u < basis_.differentiated; ++u) {
    raise_to(largest, amplification(window, u) / mattering_sizes_[slot(window)][u]);
  }
  return largest;
}

void WindowSolver::store_responses() {
  const int left_count = static_cast<int>(left_rows_.size());
  const int columns = basis_.columns();
  responses_.reset(slots(), left_count * columns);
  for (int i = 0; i < left_count; ++i) {
    probe_rows_.reset(slots(), left_count);
    for (int w = 0; w < slots(); ++w) {
      probe_rows_[w][i] = 1;
    }
    solve(*full_, slots(), {}, probe_rows_.all(), probed_);
    for (int w = 0; w < slots(); ++w) {
      std::copy_n(probed_[w], columns, responses_[w] + i * columns);
    }
  }
  has_responses_ = true;
}

void WindowSolver::respond(std::span<const double> g, WindowArray& d) {
  if (!has_responses_) {
    solve(Degree::full, {}, g, d);
    return;
  }
  const std::size_t left_count = left_rows_.size();
  const int columns = basis_.columns();
  d.reset(jacobians_.windows(), columns);
  for (int w = 0; w < jacobians_.windows(); ++w) {
    for (std::size_t i = 0; i < left_count; ++i) {
      add_multiple(g[w * left_count + i], responses_[slot(w)] + i * columns, columns, d[w]);
    }
  }
}

void WindowSolver::transfer_matrix(int window, double* matrix) {
  if (!has_responses_) {
    store_responses();
  }
  for (std::size_t i = 0; i < left_rows_.size(); ++i) {
    for (int u = 0; u < basis_.differentiated; ++u) {
      *matrix++ = basis_.end_value(responses_[slot(window)] + i * basis_.columns(), u, true);
    }
  }
}

std::size_t WindowSolver::window_size() const {
  const std::size_t responses = static_cast<std::size_t>(basis_.differentiated) * basis_.columns();
  return responses + (full_ ? full_->factor_size() + lower_->factor_size() : 0);
}

}  // namespace lsdae::detail
