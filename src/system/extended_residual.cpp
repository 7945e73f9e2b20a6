#include "system/extended_residual.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/memory.hpp"
#include "problem/nonlinear.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// The antiderivatives of T_0 ... T_(count-1) at x, after the values of T_0 ... T_count.
std::pair<std::vector<Extended>, std::vector<Extended>> chebyshev_at(Extended x, int count) {
  std::vector<Extended> values{1, x};
  std::vector<Extended> antiderivatives{x, x * x / 2};
  for (int n = 2; n <= count; ++n) {
    values.push_back(2 * x * values[n - 1] - values[n - 2]);
  }
  for (int n = 2; n < count; ++n) {
    antiderivatives.push_back(values[n + 1] / (2 * (n + 1)) - values[n - 1] / (2 * (n - 1)));
  }
  return {values, antiderivatives};
}

/// Appends the polynomials at tau, and their integrals from 0. Rounded as they are, the Chebyshev series
/// define a basis exactly, and one within rounding of the intended one.
void tabulate(const Matrix& series, Extended tau, std::vector<Extended>& plain,
              std::vector<Extended>& integrals) {
  const int count = series.rows();
  const auto [values, antiderivatives] = chebyshev_at(2 * tau - 1, count);
  const std::vector<Extended> at_zero = chebyshev_at(-1, count).second;
  for (int i = 0; i < count; ++i) {
    Extended value;
    Extended integral;
    for (int n = 0; n < count; ++n) {
      if (series(n, i) != 0) {
        value += series(n, i) * values[n];
        integral += series(n, i) / 2 * (antiderivatives[n] - at_zero[n]);
      }
    }
    plain.push_back(value);
    integrals.push_back(integral);
  }
}

Extended combination(std::span<const Extended> coefficients, const std::vector<Extended>& table, int point) {
  Extended sum;
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    sum += coefficients[i] * table[point * coefficients.size() + i];
  }
  return sum;
}

}  // namespace

std::vector<TimeRounding> mesh_rounding(const Problem& problem, const Mesh& mesh) {
  const std::vector<double> breakpoints = breakpoints_of(problem);
  std::vector<TimeRounding> result;
  for (const double t : mesh.points()) {
    const bool is_given =
        t == problem.start || t == problem.end || std::ranges::binary_search(breakpoints, t);
    result.push_back(is_given ? time_rounding(problem, t) : TimeRounding{});
  }
  return result;
}

ExtendedResidual::ExtendedResidual(const Discretization& discretization, const Problem& problem)
    : problem_(problem), discretization_(discretization), space_(*discretization.space()) {
  const Mesh& mesh = space_.mesh;
  const std::vector<double>& nodes = discretization.collocation().nodes;
  // The coefficients, the states, the residual and the samples of the data.
  require_memory(mesh.comm(),
                 sizeof(Extended) * static_cast<double>(mesh.local_intervals() * nodes.size()) *
                     static_cast<double>(5 * space_.unknowns +
                                         2 * std::ssize(discretization.matrix().pattern().blocks)));
  mesh.comm().together([&] {
    const Matrix series = space_.basis.plain.to_chebyshev();
    std::vector<double> points = nodes;
    points.insert(points.end(), {0, 1});
    for (const double tau : points) {
      tabulate(series, tau, plain_, integrals_);
    }
    const std::vector<TimeRounding> rounding = mesh_rounding(problem, mesh);
    std::vector<Extended> times;
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const Extended left = mesh.points()[j];
      const Extended length = mesh.points()[j + 1] - left;
      stretch_.push_back(mesh.step(j) / length);
      for (const int side : {0, 1}) {
        const double offset = rounding[j + side].offset;
        end_points_.push_back(offset == 0 ? static_cast<int>(nodes.size()) + side
                                          : static_cast<int>(plain_.size()) / space_.degree);
        if (offset != 0) {
          tabulate(series, side + offset / length, plain_, integrals_);
        }
      }
      for (const double tau : nodes) {
        // A node at an end lies just inside, where the data have their one-sided limit.
        times.push_back(tau > 0 && tau < 1 ? left + tau * length : mesh.time(j, tau));
      }
    }

    equations_ = equations_of(problem);
    if (!times.empty()) {
      equations_->set_times(times);
    }
    values_.resize(times.size() * space_.unknowns);
    derivatives_.resize(times.size() * space_.differentiated);
    ends_.resize(2 * mesh.local_intervals() * space_.unknowns);
  });
}

void ExtendedResidual::evaluate(std::span<const Extended> coefficients) {
  const int nodes = discretization_.collocation().count();
  const std::int64_t intervals = space_.mesh.local_intervals();
  for (std::int64_t j = 0; j < intervals; ++j) {
    for (int u = 0; u < space_.unknowns; ++u) {
      const std::span<const Extended> piece = space_.piece(coefficients, j, u);
      const bool differentiated = u < space_.differentiated;
      const auto value_at = [&](int point) {
        return differentiated
                   ? space_.mesh.step(j) * (piece[0] + combination(piece.subspan(1), integrals_, point))
                   : combination(piece, plain_, point);
      };
      const std::int64_t first = (u * intervals + j) * nodes;
      for (int i = 0; i < nodes; ++i) {
        values_[first + i] = value_at(i);
        if (differentiated) {
          derivatives_[first + i] = stretch_[j] * combination(piece.subspan(1), plain_, i);
        }
      }
      ends_[2 * j * space_.unknowns + u] = value_at(end_points_[2 * j]);
      ends_[(2 * j + 1) * space_.unknowns + u] = value_at(end_points_[2 * j + 1]);
    }
  }
}

std::vector<double> ExtendedResidual::block_rows() {
  const Collocation& collocation = discretization_.collocation();
  const std::int64_t intervals = space_.mesh.local_intervals();
  std::vector<Extended> residual(values_.size());
  if (intervals > 0) {
    equations_->residual(States<Extended>{values_, derivatives_}, residual);
  }
  std::vector<double> rows;
  Matrix block(collocation.count(), space_.unknowns);
  for (std::int64_t j = 0; j < intervals; ++j) {
    for (int e = 0; e < space_.unknowns; ++e) {
      const double weight = std::sqrt(space_.mesh.step(j)) * discretization_.weights().of(j, e);
      for (int i = 0; i < collocation.count(); ++i) {
        block(i, e) =
            -weight * collocation.scales[i] * residual[(e * intervals + j) * collocation.count() + i].high;
      }
    }
    if (collocation.mixes()) {
      block = collocation.mixing * block;
    }
    rows.insert(rows.end(), block.data(), block.data() + discretization_.matrix().pattern().rows());
  }
  return rows;
}

void ExtendedResidual::append_condition_rows(std::vector<double>& rows) const {
  const Mesh& mesh = space_.mesh;
  // The high and the low part of each unknown at the start. Only one rank adds anything.
  std::vector<double> first(2 * space_.unknowns);
  for (int u = 0; u < space_.unknowns && mesh.owns_start(); ++u) {
    first[2 * u] = end_value(0, false, u).high;
    first[2 * u + 1] = end_value(0, false, u).low;
  }
  mesh.comm().sum(first);
  mesh.comm().together([&] {
    if (!mesh.owns_end()) {
      return;
    }
    std::vector<Extended> at_start;
    at_start.reserve(space_.unknowns);
    for (int u = 0; u < space_.unknowns; ++u) {
      at_start.emplace_back(first[2 * u], first[2 * u + 1]);
    }
    const std::span<const Extended> at_end = std::span(ends_).last(space_.unknowns);
    auto weight = discretization_.weights().conditions.begin();
    for (const SparseCondition& condition : linearized_conditions(problem_, at_start, at_end)) {
      Extended rest = condition.value;
      for (const auto& [time, u, factor] : condition.terms) {
        rest -= factor * (time == mesh.start() ? at_start[u] : at_end[u]);
      }
      rows.push_back(*weight++ * rest.high);
    }
  });
}

std::vector<double> ExtendedResidual::jumps() const {
  const Mesh& mesh = space_.mesh;
  const int k = space_.differentiated;
  std::vector<double> last(2 * k);
  std::vector<double> before(2 * k);
  for (int u = 0; u < k && mesh.local_intervals() > 0; ++u) {
    const Extended value = end_value(mesh.local_intervals() - 1, true, u);
    last[2 * u] = value.high;
    last[2 * u + 1] = value.low;
  }
  mesh.comm().send_and_receive(mesh.next_rank(), last, mesh.previous_rank(), before);
  std::vector<double> result;
  mesh.comm().together([&] {
    for (std::int64_t j = mesh.owns_start() ? 1 : 0; j < mesh.local_intervals(); ++j) {
      for (int u = 0; u < k; ++u) {
        const Extended left = j == 0 ? Extended(before[2 * u], before[2 * u + 1]) : end_value(j - 1, true, u);
        result.push_back((end_value(j, false, u) - left).high);
      }
    }
  });
  return result;
}

ExtendedResidual::Values ExtendedResidual::at(std::span<const Extended> coefficients) {
  Values result;
  space_.comm().together([&] {
    evaluate(coefficients);
    result.rows = block_rows();
  });
  append_condition_rows(result.rows);
  result.jumps = jumps();
  return result;
}

}  // namespace lsdae::detail
