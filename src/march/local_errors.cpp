#include "march/local_errors.hpp"

#include <algorithm>

#include "estimate/constants.hpp"
#include "support/random.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {

using namespace marching;

void LocalErrors::measure_terms() {
  const int m = basis_.unknowns;
  const WindowJacobians& jacobians = run_.jacobians();
  peaks.reset(run_.windows(), m);
  terms_.reset(run_.windows(), m);
  magnitudes_.resize(2 * m);
  for (int w = 0; w < run_.windows(); ++w) {
    for (int u = 0; u < m; ++u) {
      for (const double value : run_.values(w, u)) {
        raise_to(peaks[w][u], std::abs(value));
      }
      magnitudes_[2 * u] = u < basis_.differentiated ? basis_.slope_bound(run_.coefficients(w), u) : 0;
      magnitudes_[2 * u + 1] = basis_.bound(run_.coefficients(w), u);
    }
    for (std::size_t b = 0; b < jacobians.blocks().size(); ++b) {
      const auto [equation, u, offset] = jacobians.pattern().blocks[b];
      terms_[w][equation] += jacobians.derivative_size(w, b) * magnitudes_[2 * u] +
                             jacobians.value_size(w, b) * magnitudes_[2 * u + 1];
    }
  }
}

void LocalErrors::measure_data_noise(MarchState& state) {
  measure_terms();
  by_equation_.resize(basis_.unknowns);
  probe_.measure_noise(run_, 0, by_equation_);
  for (int e = 0; e < basis_.unknowns; ++e) {
    // One measurement may be small by chance.
    const double measured = std::fmin(ratio_of(by_equation_[e], terms_[0][e]), noisiest_data);
    state.data_noise[e] = std::max(measured, state.starts_piece ? 0 : state.data_noise[e] / 2);
  }
}

/// Each row is uncertain at random, and each entry of A and B by the same factor at all times.
void LocalErrors::measure_rounding(const MarchState& state) {
  const int m = basis_.unknowns;
  const int windows = run_.windows();
  const double unit = run_.rounding();
  const std::vector<SparseCondition>& left = run_.left().rows;
  noise.reset(windows, m);
  rows_.resize(run_.states().values.size());
  for (int sample = 0; sample < noise_samples; ++sample) {
    std::vector<double>& errors = entry_errors_[sample];
    const RandomField random = RandomField(1).part(sample);
    while (errors.size() < 2 * run_.jacobians().blocks().size()) {
      errors.push_back(random(errors.size()));
    }
    run_.jacobians().multiply(run_.states(), errors, rows_);
    double* row = rows_.data();
    for (int e = 0; e < m; ++e) {
      const double level = std::max(state.data_noise[e] / double_rounding, 0.5);
      for (int w = 0; w < windows; ++w, row += basis_.points()) {
        const double* const numbers = node_noise(state.windows + run_.first() + w, e, sample);
        const double size = level * terms_[w][e];
        for (int p = 0; p < basis_.nodes(); ++p) {
          row[p] = unit * (row[p] + size * numbers[p]);
        }
      }
    }
    left_rows_.reset(windows, static_cast<int>(left.size()));
    for (std::size_t i = 0; i < left.size() && left[i].rounding > 0; ++i) {
      double terms = std::abs(left[i].value.high);
      for (const SparseCondition::Term& term : left[i].terms) {
        terms += std::abs(term.factor.high * basis_.end_value(run_.coefficients(0), term.unknown, false));
      }
      left_rows_[0][i] = std::copysign(std::max(unit, left[i].rounding) * terms / 2, random.part(1)(i));
    }
    run_.solver().solve(WindowSolver::Degree::full, rows_, left_rows_.all(), change_);
    rounding_ends[sample].reset(windows, basis_.differentiated);
    for (int w = 0; w < windows; ++w) {
      for (int u = 0; u < m; ++u) {
        raise_to(noise[w][u], basis_.bound(change_[w], u));
      }
      for (int u = 0; u < basis_.differentiated; ++u) {
        rounding_ends[sample][w][u] = basis_.end_value(change_[w], u, true);
      }
    }
  }
  // Among the many windows of a run, some have small samples by chance. Their neighbours know better.
  for (int w = 1, mirrored = windows - 2; w < windows; ++w, --mirrored) {
    for (int u = 0; u < m; ++u) {
      raise_to(noise[w][u], noise_persistence * noise[w - 1][u]);
      raise_to(noise[mirrored][u], noise_persistence * noise[mirrored + 1][u]);
    }
  }
}

/// The factor from the gap between the degrees to the error. If the terms of a series shrink by theta every
/// two degrees, all later ones add up to theta / (1 - theta). At a singularity such as that of sqrt(t) they
/// hardly shrink, and the error is some N times the gap.
double LocalErrors::slowness(int window, int unknown) const {
  const double* const end = run_.coefficients(window) + basis_.first_column(unknown) + basis_.width(unknown);
  const double highest = std::abs(end[-1]) + std::abs(end[-2]);
  const double below = basis_.width(unknown) > 4 ? std::abs(end[-3]) + std::abs(end[-4]) : HUGE_VAL;
  const double most = 4.0 * basis_.degree;
  return highest < below ? std::clamp(4 * highest / (below - highest), 1.0, most) : most;
}

/// The solution of degree N - 2 is x - top + d, where d fits J top as well as that degree can.
void LocalErrors::measure_truncation() {
  const int m = basis_.unknowns;
  const int windows = run_.windows();
  const std::vector<SparseCondition>& left = run_.left().rows;
  const std::size_t stride = static_cast<std::size_t>(windows) * basis_.points();
  top_.reset(windows, basis_.columns());
  left_rows_.reset(windows, static_cast<int>(left.size()));
  values_.resize(m * stride);
  derivatives_.resize(basis_.differentiated * stride);
  for (int w = 0, at = 0; w < windows; ++w, at += basis_.points()) {
    for (int u = 0; u < m; ++u) {
      const int first = basis_.first_column(u) + basis_.width(u) - 2;
      std::copy_n(run_.coefficients(w) + first, 2, top_[w] + first);
    }
    basis_.evaluate(top_[w], run_.step(w), stride, values_.data() + at, derivatives_.data() + at);
    std::ranges::transform(left, left_rows_[w],
                           [&](const SparseCondition& row) { return run_.left_value(row, top_[w]); });
  }
  run_.jacobians().multiply({values_, derivatives_}, {}, rows_);
  run_.solver().solve(WindowSolver::Degree::lower, rows_, left_rows_.all(), change_);
  std::ranges::transform(change_.all(), top_.all(), change_.all().begin(), std::minus());

  truncation.reset(windows, m);
  truncation_ends.reset(windows, basis_.differentiated);
  for (int w = 0; w < windows; ++w) {
    double slowest = 1;
    for (int u = 0; u < m; ++u) {
      const double gap = basis_.bound(change_[w], u);
      // Noise does not shrink with the degree either.
      const double factor = gap > noise_floor * (noise[w][u] + run_.leftover(w, u)) ? slowness(w, u) : 1;
      truncation[w][u] = factor * gap;
      slowest = std::max(slowest, factor);
    }
    for (int u = 0; u < basis_.differentiated; ++u) {
      truncation_ends[w][u] = slowest * basis_.end_value(change_[w], u, true);
    }
  }
}

double LocalErrors::allowed(int window, int unknown, const MarchState& state) const {
  return state.wanted(run_.pass(), unknown, peaks[window][unknown]) +
         noise_floor *
             (std::max(noise[window][unknown], state.noise[unknown]) + run_.leftover(window, unknown));
}

void LocalErrors::measure_jumps(const MarchState& state) {
  const LeftEnd& left = run_.left();
  jumps.reset(run_.windows(), basis_.unknowns);
  jump_ratios_.reset(run_.windows(), 1);
  for (int w = 0; w < run_.windows(); ++w) {
    for (int i = 0; i < std::ssize(left.rows); ++i) {
      double room = 0;
      for (const SparseCondition::Term& term : left.rows[i].terms) {
        room += std::abs(term.factor.high) * allowed(w, term.unknown, state);
      }
      const double ratio = ratio_of(std::abs(run_.mismatch(w, i)), room);
      for (const SparseCondition::Term& term : left.rows[i].terms) {
        raise_to(jumps[w][term.unknown], ratio * allowed(w, term.unknown, state));
      }
      raise_to(jump_ratios_[w][0], left.weights[i] > 0 ? ratio : 0);
    }
  }
}

void LocalErrors::add_defect(int window, int equation, double between_nodes, const MarchState& state) {
  const double terms = terms_[window][equation];
  const double at_nodes = at_nodes_[window][equation];
  const double row_size = run_.solver().row_size(window, equation);
  // The times between the nodes are doubles, and those at the ends lie a few rounding units inside.
  const double times = double_rounding * (1 + 8 * std::abs(run_.start(window) / run_.step(window)));
  const double explained = surprising * (at_nodes + (state.data_noise[equation] + times) * terms);
  if (between_nodes <= explained) {
    return;
  }
  // Data may be unbounded at an end. The nodes then see enough of that.
  const double defect = (at_nodes > visibly_rough * terms ? explained : between_nodes) / row_size;
  raise_to(residuals[window][0], defect);
  for (int u = 0; u < basis_.unknowns; ++u) {
    raise_to(truncation[window][u], defect * run_.solver().amplification(window, u));
  }
}

void LocalErrors::measure(const MarchState& state) {
  measure_terms();
  measure_rounding(state);
  measure_truncation();
  measure_jumps(state);
  at_nodes_.reset(run_.windows(), basis_.unknowns);
  residuals.reset(run_.windows(), 2);
  for (int w = 0; w < run_.windows(); ++w) {
    for (int e = 0; e < basis_.unknowns; ++e) {
      const std::span<const double> residual = run_.residual(w, e);
      const double weight = 1 / run_.solver().row_size(w, e);
      for (int p = 0; p < basis_.nodes(); ++p) {
        raise_to(at_nodes_[w][e], std::abs(residual[p]));
        const double weighted = residual[p] * weight * basis_.root_weights()[p];
        residuals[w][1] += weighted * weighted;
      }
      raise_to(residuals[w][0], at_nodes_[w][e] * weight);
      add_defect(w, e, std::max(std::abs(residual[basis_.nodes()]), std::abs(residual.back())), state);
    }
  }
}

double LocalErrors::check_between_nodes(int window, const MarchState& state) {
  const double count = estimate::fewest_times * std::abs(run_.step(window)) / run_.pass().prepared->length();
  if (count > basis_.nodes() && run_.equations().depends_on_time()) {
    by_equation_.resize(basis_.unknowns);
    probe_.measure_residual(run_, window, static_cast<int>(count), by_equation_);
    for (int e = 0; e < basis_.unknowns; ++e) {
      add_defect(window, e, by_equation_[e], state);
    }
  }
  return error_ratio(window, state);
}

double LocalErrors::error_ratio(int window, const MarchState& state) const {
  // What is within the noise counts so little that the step doubles, which lowers the noise.
  const double in_noise = std::ldexp(1.0, 2 - basis_.degree);
  double ratio = jump_ratios_[window][0];
  raise_to(ratio, residuals[window][0] / (aimed_error * std::max(run_.pass().prepared->tolerance.rtol,
                                                                 estimate::small_residual)));
  for (int u = 0; u < basis_.unknowns; ++u) {
    const double gap = truncation[window][u];
    raise_to(ratio,
             std::max(in_noise * gap, gap - mere_noise * noise[window][u]) / allowed(window, u, state));
    raise_to(ratio, std::isfinite(noise[window][u] + peaks[window][u]) ? 0 : HUGE_VAL);
  }
  return ratio;
}

double LocalErrors::noise_ratio(int window, const MarchState& state) const {
  double ratio = 0;
  for (int u = 0; u < basis_.unknowns; ++u) {
    raise_to(ratio, noise[window][u] / state.wanted(run_.pass(), u, peaks[window][u]));
  }
  return noise_floor * ratio * (double_rounding / run_.rounding());
}

double LocalErrors::breach_ratio(int window, const MarchState& state) const {
  double ratio = 0;
  for (int u = 0; u < basis_.differentiated && state.windows > 0; ++u) {
    raise_to(ratio, jumps[window][u] / (allowed(window, u, state) + state.truncation[u] + state.rounding[u]));
  }
  return ratio;
}

}  // namespace lsdae::detail
