#include "diagnosis/local_dae.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "problem/validate.hpp"
#include "scaling/sizes.hpp"

namespace lsdae::detail {
namespace {

bool is_flat(Expansion& expansion) {
  const auto is_zero = [](double x) { return x == 0; };
  for (int i = 0; i < expansion.size(); ++i) {
    if (!std::ranges::all_of(expansion[i].values.subspan(1), is_zero) ||
        !std::ranges::all_of(expansion[i].noise.subspan(1), is_zero)) {
      return false;
    }
  }
  return true;
}

/// A distance, at most `span`, over which the last two terms of a series stay well below an earlier one.
double radius_of(std::span<const double> series, double span) {
  const int last = static_cast<int>(series.size()) - 1;
  double radius = 0;
  for (int i = 0; i < last - 1; ++i) {
    if (series[i] != 0 && std::isfinite(series[last])) {
      radius =
          std::max(radius, std::min(std::pow(std::abs(series[i] / series[last]), 1.0 / (last - i)),
                                    std::pow(std::abs(series[i] / series[last - 1]), 1.0 / (last - 1 - i))));
    }
  }
  return std::min(radius / 4, span);
}

/// The size that the j-th Taylor coefficient has within `radius`, even if it passes through zero here.
double size_nearby(std::span<const double> series, int j, double radius) {
  double size = 0;
  double power = 1;
  for (std::size_t i = j; i < series.size() && power > 0; ++i, power *= radius) {
    size = std::max(size, std::abs(series[i]) * power);
  }
  return size;
}

}  // namespace

std::vector<Row> LocalDae::rows_of(Expansion& derivatives, Expansion& values, int length) {
  const int m = problem_.unknowns;
  std::vector<EntrySeries> entries;
  entries.reserve(values.size() + derivatives.size());
  for (int i = 0; i < values.size(); ++i) {
    entries.push_back(values[i]);
  }
  for (int i = 0; i < derivatives.size(); ++i) {
    entries.push_back(derivatives[i]);
    entries.back().column += m;
  }
  std::ranges::sort(entries, {}, [](const EntrySeries& entry) { return std::pair(entry.row, entry.column); });
  std::vector<Row> rows(m, Row(length));
  std::vector<StochasticReal> series(length);
  for (const EntrySeries& entry : entries) {
    const double scale = scaling_.equations[entry.row] * scaling_.unknowns[entry.column % m] /
                         (entry.column < m ? 1 : scaling_.time);
    for (int j = 0; j < length; ++j) {
      series[j] = sampler_.blur({scale * entry.values[j]}, scale * entry.noise[j]);
    }
    rows[entry.row].append(entry.column, series);
  }
  work_ += 300 + 10 * static_cast<double>(entries.size()) + 0.1 * m * m;
  return rows;
}

Reduction LocalDae::reduce_at(const Piece& piece, double time) {
  while (true) {
    const Piece surroundings = differentiates_ ? Piece{problem_.start, problem_.end} : piece;
    const ExpansionRequest request{piece, time, scaling_.time, length_, surroundings};
    Expansion derivatives = expand(derivative_matrix_of(problem_), request);
    Expansion values = expand(value_matrix_of(problem_), request);
    const int length = is_flat(derivatives) && is_flat(values) ? 1 : length_;
    std::optional<Reduction> reduction = reduce(rows_of(derivatives, values, length), sampler_);
    if (!reduction) {
      length_ += length_ / 2;
      continue;
    }
    work_ += reduction->work;
    if (reduction->differentiations == 0 || length == 1 || std::exchange(differentiates_, true) ||
        piece.length() == problem_.end - problem_.start) {
      return std::move(*reduction);
    }
  }
}

Snapshot LocalDae::at(const Piece& piece, double time) {
  if (constant_) {
    return {piece, time, constant_};
  }
  const bool first = work_ == 0;
  Reduction reduction = reduce_at(piece, time);
  // Two of three decide a close call.
  if (reduction.marginal && reduce_at(piece, time).rounds != reduction.rounds) {
    reduction = reduce_at(piece, time);
  }
  Snapshot snapshot{piece, time, std::make_shared<const Reduction>(std::move(reduction))};
  if (first && derivative_matrix_of(problem_).is_constant(time) &&
      value_matrix_of(problem_).is_constant(time)) {
    constant_ = snapshot.reduction;
  }
  return snapshot;
}

std::vector<StochasticReal> LocalDae::forcing(const Snapshot& where, int length) {
  constexpr int spare_orders = 5;
  Expansion expansion =
      expand(forcing_of(problem_), {where.piece, where.time, scaling_.time, length + spare_orders});
  std::vector<StochasticReal> result(static_cast<std::size_t>(problem_.unknowns) * length);
  for (int i = 0; i < expansion.size(); ++i) {
    const EntrySeries entry = expansion[i];
    const double scale = scaling_.equations[entry.row];
    const double radius = radius_of(entry.values, where.piece.length() / scaling_.time);
    for (int j = 0; j < length; ++j) {
      const double noise = entry.noise[j] + diagnosis::agreement / StochasticReal::margin *
                                                size_nearby(entry.values, j, radius);
      result[entry.row * length + j] = sampler_.blur({scale * entry.values[j]}, scale * noise);
    }
  }
  return result;
}

void LocalDae::allow_for_tail(std::vector<StochasticReal>& forcing, int equation, double fraction) {
  if (forcing_sizes_.empty()) {
    forcing_sizes_.resize(problem_.unknowns);
    for (const EntrySize& entry : entry_sizes(problem_, forcing_of(problem_))) {
      forcing_sizes_[entry.row] = entry.size * scaling_.equations[entry.row];
    }
  }
  const std::size_t length = forcing.size() / problem_.unknowns;
  const double steepness = 20 * scaling_.time / (problem_.end - problem_.start);
  double size = forcing_sizes_[equation] * fraction / StochasticReal::margin;
  for (StochasticReal& term : std::span(forcing).subspan(equation * length, length)) {
    term = sampler_.blur(term, size);
    size *= steepness;
  }
}

}  // namespace lsdae::detail
