#include "diagnosis/singular_point.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "diagnosis/echelon.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

using SparseMatrix = std::map<std::pair<int, int>, double>;

/// M in the reduced ODE x' = M x.
SparseMatrix ode_matrix(const Reduction& reduction, ErrorSampler& sampler) {
  const int m = static_cast<int>(reduction.rows.size());
  Echelon ode(sampler);
  for (const auto& [equation, unknown] : reduction.differential) {
    ode.add({values_of(reduction.rows[equation]), {}}, m + unknown, m + unknown + 1);
  }
  SparseMatrix matrix;
  for (const Pivot& pivot : reduction.differential) {
    Relation derivative;
    derivative.row.append(m + pivot.unknown, std::array{StochasticReal{1}});
    const Row rest = ode.remainder(derivative).row;
    for (const int column : rest.significant_columns(0, m)) {
      matrix[{pivot.unknown, column}] = rest.value(rest.find(column)).value;
    }
  }
  return matrix;
}

/// An entry of M that behaves like distance^power, and its residue if that power is -1.
struct Asymptote {
  int row = 0;
  int column = 0;
  double power = 0;
  double residue = 0;

  [[nodiscard]] bool is_pole() const { return power < diagnosis::order_tolerance - 1; }
};

/// From M at `step` and at twice that from the point, in units of the scaled time.
std::vector<Asymptote> asymptotes_of(const SparseMatrix& near, const SparseMatrix& far, double step) {
  std::vector<Asymptote> result;
  for (const auto& [position, value] : near) {
    if (const auto other = far.find(position); other != far.end()) {
      result.push_back({position.first, position.second, std::log2(std::abs(other->second / value)),
                        2 * step * (value - other->second)});
    }
  }
  return result;
}

/// The exponent of the solution that a single row with poles makes, in that row's unknown. 0 is a logarithm.
double leading_exponent(const std::vector<Asymptote>& asymptotes) {
  double exponent = HUGE_VAL;
  for (const Asymptote& entry : asymptotes) {
    if (entry.is_pole() && entry.row == entry.column) {
      return entry.residue;
    }
    exponent = entry.is_pole() ? std::min(exponent, std::round(entry.power) + 1) : exponent;
  }
  return exponent;
}

std::vector<int> unbounded_unknowns(const std::vector<Asymptote>& asymptotes, int leading, double exponent) {
  std::vector<int> unknowns{leading};
  std::vector<double> exponents{exponent};
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    for (const Asymptote& entry : asymptotes) {
      const double integrated = exponents[i] + entry.power + 1;
      if (entry.column == unknowns[i] && integrated < diagnosis::exponent_tolerance &&
          std::ranges::count(unknowns, entry.row) == 0) {
        unknowns.push_back(entry.row);
        exponents.push_back(integrated);
      }
    }
  }
  return unknowns;
}

}  // namespace

SingularPoint examine_singular_point(LocalDae& dae, const Piece& piece, double time) {
  const double step =
      (time - piece.start < piece.end - time ? 1 : -1) * diagnosis::singular_distance * piece.length();
  const double scaled_step = step / dae.scaling().time;
  const Snapshot near = dae.at(piece, time + step);
  const Snapshot far = dae.at(piece, time + 2 * step);
  const double order = 2 * scaled_step * (near->determinant.slope - far->determinant.slope);
  // A zero of the determinant leaves no more unbounded solutions than its order.
  const int most = order > 1 ? static_cast<int>(std::min(order + 0.5, 1.0 * dae.problem().unknowns)) : 1;
  if (!near->regular() || near->rounds != far->rounds) {
    return {time, most};
  }
  const std::vector<Asymptote> asymptotes = asymptotes_of(
      ode_matrix(*near.reduction, dae.sampler()), ode_matrix(*far.reduction, dae.sampler()), scaled_step);
  std::set<int> rows;
  double trace = 0;
  for (const Asymptote& entry : asymptotes) {
    if (entry.is_pole()) {
      rows.insert(entry.row);
      trace += entry.row == entry.column ? entry.residue : 0;
    }
  }
  if (const double exponent = leading_exponent(asymptotes);
      rows.size() == 1 && exponent < diagnosis::exponent_tolerance) {
    return {time, 1, unbounded_unknowns(asymptotes, *rows.begin(), exponent)};
  }
  // At a simple zero, one solution behaves like a power of the distance, and the trace is its exponent.
  if (std::abs(order - 1) < diagnosis::order_tolerance || std::abs(order) < diagnosis::order_tolerance) {
    const bool is_unbounded =
        trace < -diagnosis::exponent_tolerance || (rows.size() > 1 && trace < diagnosis::exponent_tolerance);
    return {time, is_unbounded ? 1 : 0};
  }
  return {time, std::min(most, std::max(static_cast<int>(rows.size()), 1))};
}

bool has_pole(const Problem& problem, const Piece& piece, double end) {
  const double other = end == piece.start ? piece.end : piece.start;
  const double least = std::abs(just_inside(end, other) - end) / diagnosis::order_tolerance;
  const double step = std::copysign(std::max(diagnosis::pole_distance * piece.length(), least), other - end);
  if (std::abs(step) > diagnosis::singular_distance * piece.length()) {
    return false;
  }
  Samples samples;
  for (const Coefficient& coefficient : {derivative_matrix_of(problem), value_matrix_of(problem)}) {
    coefficient.sample(std::array{end + step, end + 2 * step, (end + other) / 2}, samples);
    for (std::size_t i = 0; i < samples.values.size(); i += 3) {
      // Rounding noise near a zero can fall like a pole, but is not large.
      if (Asymptote{.power = std::log2(std::abs(samples.values[i + 1] / samples.values[i]))}.is_pole() &&
          samples.values[i + 1] != 0 && std::abs(samples.values[i]) > std::abs(samples.values[i + 2])) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace lsdae::detail
