#include "march/run.hpp"

#include <algorithm>
#include <functional>

#include "problem/validate.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {

Run::Run(const Pass& pass)
    : pass_(pass),
      basis_({pass.problem().unknowns, pass.problem().differentiated, pass.degree}),
      equations_(equations_of(pass.problem())),
      jacobians_(basis_),
      solver_(basis_, jacobians_, select_kernels(pass.prepared->options.kernel)),
      curve_(basis_) {}

void Run::set_times() {
  const std::span<const double> taus = basis_.taus().first(basis_.nodes());
  const auto list = [&]<class Real>(std::vector<Real>& times) {
    times.clear();
    for (int w = 0; w < windows(); ++w) {
      const Real length = Real(end(w)) - start(w);
      for (const double tau : taus) {
        times.push_back(start(w) + tau * length);
      }
      times.insert(times.end(), {just_inside(start(w), end(w)), just_inside(end(w), start(w))});
    }
    equations_->set_times(std::span<const Real>(times));
  };
  if (is_extended_) {
    list(extended_times_);
  } else {
    list(times_);
  }
}

void Run::set_conditions() {
  std::vector<Extended> values(basis_.unknowns);
  for (int u = 0; u < basis_.unknowns; ++u) {
    values[u] = basis_.end_value(coefficients_[0], lows_[0], u, false);
  }
  left_->rows = linearized_conditions(pass_.problem(), values, values);
  left_->weights.assign(left_->rows.size(), 1);
  for (int u = 0; u < basis_.differentiated && left_->anchor_weight > 0; ++u) {
    left_->rows.push_back({{{start(0), u, 1}}, values[u]});
    left_->weights.push_back(left_->anchor_weight);
  }
  targets_.resize(left_->rows.size());
  std::ranges::transform(left_->rows, targets_.begin(), &SparseCondition::value);
}

void Run::begin(const Team& team, std::span<const double> points, LeftEnd& left, const MarchState& state) {
  points_ = points;
  left_ = &left;
  first_ = team.first(length());
  steps_.resize(team.count(length()));
  for (int w = 0; w < windows(); ++w) {
    steps_[w] = end(w) - start(w);
  }
  is_extended_ = state.is_extended;
  data_noise_ = std::ranges::max(state.data_noise);
  rounding_ = is_extended_ && equations_->has_extended_data() ? extended_rounding : double_rounding;
  const std::size_t count = static_cast<std::size_t>(windows()) * basis_.points();
  values_.resize(basis_.unknowns * count);
  derivatives_.resize(basis_.differentiated * count);
  residual_.resize(values_.size());
  if (is_extended_) {
    extended_values_.resize(values_.size());
    extended_derivatives_.resize(derivatives_.size());
    extended_residual_.resize(values_.size());
  }
  coefficients_.reset(windows(), basis_.columns());
  lows_.reset(windows(), basis_.columns());
  targets_.assign(length() * left_->rows.size(), {});
  std::ranges::transform(left_->rows, targets_.begin(), &SparseCondition::value);
  if (windows() > 0) {
    set_times();
  }
}

void Run::evaluate() {
  if (windows() == 0) {
    return;
  }
  if (left_->holds_conditions) {
    set_conditions();
  }
  const std::size_t stride = static_cast<std::size_t>(windows()) * basis_.points();
  if (!is_extended_) {
    for (int w = 0, at = 0; w < windows(); ++w, at += basis_.points()) {
      basis_.evaluate(coefficients_[w], step(w), stride, values_.data() + at, derivatives_.data() + at);
    }
    equations_->residual(states(), residual_);
    return;
  }
  for (int w = 0, at = 0; w < windows(); ++w, at += basis_.points()) {
    basis_.evaluate(coefficients_[w], lows_[w], exact_sum(end(w), -start(w)), stride,
                    extended_values_.data() + at, extended_derivatives_.data() + at);
  }
  equations_->residual(States<Extended>{extended_values_, extended_derivatives_}, extended_residual_);
  std::ranges::transform(extended_values_, values_.begin(), &Extended::high);
  std::ranges::transform(extended_derivatives_, derivatives_.begin(), &Extended::high);
  std::ranges::transform(extended_residual_, residual_.begin(), &Extended::high);
}

double Run::left_value(const SparseCondition& row, const double* c) const {
  double sum = 0;
  for (const SparseCondition::Term& term : row.terms) {
    sum += term.factor.high * basis_.end_value(c, term.unknown, false);
  }
  return sum;
}

double Run::mismatch(int window, int row) const {
  const Extended target = targets_[(first_ + window) * left_->rows.size() + row];
  const double* const c = coefficients_[window];
  double shift = 0;
  if (left_->offset != 0) {
    for (const SparseCondition::Term& term : left_->rows[row].terms) {
      shift += term.factor.high * basis_.end_slope(c, term.unknown, false) * (left_->offset / step(window));
    }
  }
  if (!is_extended_) {
    return (left_value(left_->rows[row], c) - target.high) + (shift - target.low);
  }
  Extended sum = shift - target;
  for (const SparseCondition::Term& term : left_->rows[row].terms) {
    sum += term.factor * basis_.end_value(c, lows_[window], term.unknown, false);
  }
  return sum.high;
}

Extended Run::right_value(int window, int unknown) const {
  return basis_.end_value(coefficients_[window], lows_[window], unknown, true);
}

void Run::take_jacobians() { jacobians_.take(equations_->jacobians(states()), steps_); }

void Run::factor(const std::vector<double>& scales) {
  if (windows() > 0) {
    take_jacobians();
    weights_.scales = scales;
    weights_.left = left_->weights;
    solver_.factor(left_->rows, weights_);
  }
}

void Run::add(const WindowArray& changes, double factor) {
  const std::span<double> c = coefficients_.all();
  const std::span<double> low = lows_.all();
  const std::span<const double> change = changes.all();
  if (!is_extended_) {
    for (std::size_t i = 0; i < c.size(); ++i) {
      c[i] += factor * change[i];
    }
    return;
  }
  for (std::size_t i = 0; i < c.size(); ++i) {
    const Extended sum = exact_sum(c[i], factor * change[i]);
    const Extended result = exact_sum(sum.high, sum.low + low[i]);
    c[i] = result.high;
    low[i] = result.low;
  }
}

void Run::transfer(int window, const double* in, double* out) const {
  const int k = basis_.differentiated;
  const double* column = transfers_[window];
  for (int j = 0; j < k; ++j, column += k) {
    for (int u = 0; u < k; ++u) {
      out[u] += column[u] * in[j];
    }
  }
}

void Run::sweep(const Team& team) {
  const int k = basis_.differentiated;
  ends_.reset(length(), 2 * k);
  for (int w = 0; w < windows(); ++w) {
    for (int u = 0; u < k; ++u) {
      const Extended value = right_value(w, u);
      ends_[first_ + w][2 * u] = value.high;
      ends_[first_ + w][2 * u + 1] = value.low;
    }
  }
  team.share(ends_.all());
  shifts_.reset(length(), k);
  for (int j = 1; j < length(); ++j) {
    Extended* const targets = targets_.data() + j * k;
    for (int u = 0; u < k; ++u) {
      shifts_[j][u] = (Extended(ends_[j - 1][2 * u], ends_[j - 1][2 * u + 1]) - targets[u]).high;
    }
    transfer(j - 1, shifts_[j - 1], shifts_[j]);
    std::transform(targets, targets + k, shifts_[j], targets, std::plus());
  }
  if (windows() > 0) {
    solver_.respond(shifts_.all().subspan(first_ * k, windows() * k), response_);
    add(response_, 1);
  }
}

void Run::share_transfers(const Team& team) {
  if (length() > 1) {
    team.together([&] {
      transfers_.reset(length(), basis_.differentiated * basis_.differentiated);
      for (int w = 0; w < windows(); ++w) {
        solver_.transfer_matrix(w, transfers_[first_ + w]);
      }
    });
    team.share(transfers_.all());
  }
}

void Run::correct(const Team& team) {
  if (windows() > 0) {
    const int rows = static_cast<int>(left_->rows.size());
    mismatches_.reset(windows(), rows);
    for (int w = 0; w < windows(); ++w) {
      for (int row = 0; row < rows; ++row) {
        mismatches_[w][row] = mismatch(w, row);
      }
    }
    solver_.solve(WindowSolver::Degree::full, residual_, mismatches_.all(), correction_);
    add(correction_, -1);
  }
  if (length() > 1) {
    sweep(team);
  }
}

/// What rounding leaves in a correction. The noise of a linear problem's data is the same in each step.
double Run::noise(int window, int unknown, double peak, const MarchState& state) const {
  const double unit = !equations_->is_linear() ? rounding_ * std::max(1.0, data_noise_ / double_rounding)
                      : is_extended_           ? extended_rounding
                                               : rounding_;
  return marching::noise_floor * unit *
         (peak + solver_.amplification(window, unknown) * std::max(1.0, peak / state.scales[unknown]));
}

double Run::correction_size(const MarchState& state) const {
  double size = 0;
  for (int w = 0; w < windows(); ++w) {
    for (int u = 0; u < basis_.unknowns; ++u) {
      const double peak = basis_.bound(coefficients_[w], u);
      raise_to(size,
               basis_.bound(correction_[w], u) /
                   (marching::correction_share * state.wanted(pass_, u, peak) + noise(w, u, peak, state)));
    }
  }
  return size;
}

double Run::relative_correction(const MarchState& state) const {
  double size = 0;
  for (int u = 0; u < basis_.unknowns && windows() > 0; ++u) {
    const double peak = basis_.bound(coefficients_[0], u);
    raise_to(size,
             (basis_.bound(correction_[0], u) - noise(0, u, peak, state)) / std::max(peak, state.scales[u]));
  }
  return size;
}

double Run::residual_norm() const {
  double sum = 0;
  for (int e = 0; e < basis_.unknowns; ++e) {
    for (int p = 0; p < basis_.nodes(); ++p) {
      sum += std::pow(residual(0, e)[p] / solver_.row_size(0, e) * basis_.root_weights()[p], 2);
    }
  }
  for (int row = 0; row < std::ssize(left_->rows); ++row) {
    sum += std::pow(mismatch(0, row) * solver_.left_weight(0, row), 2);
  }
  return std::sqrt(sum);
}

double Run::leftover(int window, int unknown) const {
  // The sum of all further corrections, if they went on shrinking at this rate.
  const double rate = std::min(contraction_, marching::slowest_rate);
  return basis_.bound(correction_[window], unknown) * rate / (1 - rate);
}

void Run::predict(const WindowCurve& curve) {
  lows_.reset(1, basis_.columns());
  curve.predict(basis_, start(0), step(0), coefficients_[0], table_);
}

const WindowCurve& Run::curve() const {
  curve_.assign(start(0), step(0), coefficients_[0]);
  return curve_;
}

}  // namespace lsdae::detail
