#include "fit/weak_mode.hpp"

#include <limits>
#include <numeric>

#include "estimate/rounding.hpp"
#include "fit/constants.hpp"
#include "polynomial/nodes.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// The coefficients of the functional x -> sum over u of the integral of bump(t) line_u(t) x_u(t), in the
/// hp-mesh's units. The adjoint solution differentiates the bump index - 1 times, so it vanishes at the ends
/// to that order.
std::vector<double> smooth_functional(const PreparedProblem& prepared, const HpMesh& hp, const Space& space) {
  const int order = std::max(prepared.index - 1, 0);
  const Rule rule = gauss_rule(space.degree / 2 + order + 2);
  const Matrix plain = space.basis.plain.quick_table(rule.nodes);
  const Matrix integrated = space.basis.integrated.quick_table(rule.nodes);
  const RandomField random(1);
  std::vector<double> g(space.local_size());
  std::vector<double> positions(rule.nodes.size());
  std::vector<double> bump(rule.nodes.size());
  std::vector<double> density(rule.nodes.size());
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    const double h = space.mesh.step(j);
    for (std::size_t p = 0; p < bump.size(); ++p) {
      const double s = (space.mesh.time(j, rule.nodes[p]) - space.mesh.start()) / prepared.length();
      positions[p] = s;
      bump[p] =
          rule.weights[p] * h / prepared.length() * std::pow(4 * s * (1 - s), order) / hp.envelope.size(j);
    }
    for (int u = 0; u < space.unknowns; ++u) {
      const bool differentiated = u < space.differentiated;
      const double scale = (differentiated ? h : 1) / hp.scaling.unknowns[u];
      for (std::size_t p = 0; p < bump.size(); ++p) {
        density[p] = scale * bump[p] * (random(2 * u) + random(2 * u + 1) * positions[p]);
      }
      const std::span<double> piece = space.piece<double>(g, j, u);
      for (int i = 0; i < std::ssize(piece); ++i) {
        piece[i] = dot((differentiated ? integrated : plain).row(i), density);
      }
    }
  }
  return g;
}

/// The size of the differentiated unknowns on each half of an interval, and their truncation error.
struct LocalSize {
  double left = 0;
  double right = 0;
  double tail = 0;

  [[nodiscard]] double size() const { return std::max(left, right); }
};

std::vector<LocalSize> local_sizes(const HpMesh& hp, const Space& space, const Sampler& sampler,
                                   std::span<const double> mode) {
  std::vector<LocalSize> sizes(space.mesh.local_intervals());
  for (std::int64_t j = 0; j < std::ssize(sizes); ++j) {
    for (int u = 0; u < space.differentiated; ++u) {
      const double unit = hp.scaling.unknowns[u] * hp.envelope.size(j);
      const auto [left, right] = sampler.halves(mode, j, u);
      sizes[j].left += left / unit;
      sizes[j].right += right / unit;
      sizes[j].tail += tail(space, mode, j, u) / unit;
    }
  }
  return sizes;
}

/// The hp-mesh's envelope times the mode's size within it. Below `floor`, that size means nothing.
std::optional<Envelope> envelope_of(const HpMesh& hp, const std::vector<LocalSize>& sizes, double peak,
                                    double floor) {
  const Comm& comm = hp.mesh.comm();
  Envelope envelope;
  double lowest = std::numeric_limits<double>::infinity();
  double change = 0;
  comm.together([&] {
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      const double relative = std::log(std::max(sizes[j].size(), floor) / peak);
      change = std::max(change, -relative);
      envelope.levels.push_back(hp.envelope.levels[j] + relative);
      envelope.rises.push_back(2 *
                               std::log(std::max(sizes[j].right, floor) / std::max(sizes[j].left, floor)));
      lowest = std::min(lowest, envelope.levels.back());
    }
  });
  lowest = comm.min(lowest);
  double moved = 0;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    envelope.levels[j] = std::min(envelope.levels[j] - lowest, fit::most_growth);
    moved = std::max(moved, std::abs(envelope.levels[j] - hp.envelope.levels[j]));
  }
  const bool notable = comm.max(change) > fit::notable_growth && comm.max(moved) > fit::notable_growth / 2;
  return notable ? std::optional(std::move(envelope)) : std::nullopt;
}

/// For each equation, the sum of the squares of its block rows. Collective.
std::vector<double> squares_by_equation(const Space& space, std::span<const double> block_rows) {
  std::vector<double> squares(space.unknowns);
  for (std::size_t i = 0; i < block_rows.size(); ++i) {
    squares[i % space.unknowns] += block_rows[i] * block_rows[i];
  }
  space.comm().sum(squares);
  return squares;
}

/// For each equation, the squared norm of the terms that the mode would give if nothing cancelled. A constant
/// counts too, although its derivative vanishes. Collective.
std::vector<double> squared_terms(const PreparedProblem& prepared, const HpMesh& hp,
                                  const CoefficientSizes& coefficients, const Discretization& discretization,
                                  const Sampler& sampler, std::span<const double> mode) {
  const Mesh& mesh = discretization.space()->mesh;
  const std::size_t rows = discretization.matrix().pattern().rows();
  std::vector<double> terms;
  prepared.comm.together([&] {
    terms.resize(discretization.matrix().local_block_rows());
    discretization.matrix().multiply_magnitudes(mode, terms);
    const Table sizes = sampler.sizes(mode);
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const double factor = std::sqrt(mesh.step(j)) / prepared.length();
      for (const auto& [e, u, size] : coefficients.derivative_matrix) {
        terms[j * rows + e] +=
            factor * discretization.weights().equations[e] / hp.envelope.size(j) * size * sizes(j, u);
      }
    }
  });
  return squares_by_equation(*discretization.space(), terms);
}

/// The energy would not show a residual in an equation whose weight is far too small for the mode.
/// Collective.
bool meets_each_equation(const PreparedProblem& prepared, const HpMesh& hp, const SystemData& system,
                         std::vector<double> sizes, std::span<const double> mode,
                         std::span<const double> terms) {
  const BlockMatrix& matrix = system.discretization.matrix();
  const std::vector<double> rows = times_matrix(matrix, mode);
  const std::vector<double> residuals =
      squares_by_equation(matrix.space(), std::span(rows).first(matrix.local_block_rows()));
  std::ranges::transform(sizes, hp.scaling.unknowns, sizes.begin(), std::divides());
  const double least = fit::singular_support * largest_magnitude(sizes);
  return std::ranges::all_of(prepared.couplings, [&](const EntrySize& entry) {
    return sizes[entry.column] < least ||
           residuals[entry.row] <= std::pow(fit::singular_residual, 2) * terms[entry.row];
  });
}

double squared_norm(const Comm& comm, std::span<const double> values) {
  return comm.sum(dot(values, values));
}

}  // namespace

InverseStep inverse_step(const PreparedProblem& prepared, const HpMesh& hp, SystemData& system) {
  InverseStep step{};
  prepared.comm.together(
      [&] { step.mode = smooth_functional(prepared, hp, *system.discretization.space()); });
  const KktInput result = system.solver.solve_roughly({.coefficients = step.mode});
  step.energy =
      squared_norm(prepared.comm, result.residual) * prepared.options.kkt_alpha * prepared.options.kkt_alpha;
  std::ranges::copy(result.coefficients, step.mode.begin());
  return step;
}

std::optional<WeakMode> find_weak_mode(const PreparedProblem& prepared, const HpMesh& hp,
                                       const CoefficientSizes& coefficients, const SystemData& system,
                                       double lower_energy, const InverseStep& step) {
  const Space& space = *system.discretization.space();
  const Comm& comm = space.comm();
  const Sampler sampler(space, space.degree);
  const std::vector<double> terms =
      squared_terms(prepared, hp, coefficients, system.discretization, sampler, step.mode);
  std::vector<LocalSize> sizes;
  comm.together([&] { sizes = local_sizes(hp, space, sampler, step.mode); });
  WeakMode weak;
  weak.is_free =
      step.energy <= std::pow(fit::free_residual, 2) * std::accumulate(terms.begin(), terms.end(), 0.0);
  if (!weak.is_free && step.energy <= fit::weak_energy_rise * lower_energy) {
    return std::nullopt;
  }
  std::array<double, 2> largest{};
  for (const LocalSize& local : sizes) {
    largest = {std::max(largest[0], local.size()), std::max(largest[1], local.tail)};
  }
  comm.max(largest);
  const auto [peak, peak_tail] = largest;
  // The energy also rises where the adjoint solution holds an impulse. Then v is a spike that no polynomial
  // resolves, rather than a solution of the DAE.
  const bool is_smooth = peak_tail <= fit::spike_roughness * peak;
  if (!std::isnormal(peak) || (!is_smooth && !weak.is_free)) {
    return std::nullopt;
  }
  // The fit cuts the mode off where it falls below its own truncation error.
  const double floor = std::clamp(peak_tail, fit::mode_floor * peak, fit::mode_support * peak);
  weak.envelope = envelope_of(hp, sizes, peak, floor);
  weak.is_singular = weak.is_free && is_smooth && !weak.envelope && hp.growth() < fit::singular_growth &&
                     meets_each_equation(prepared, hp, system, sampler.largest(step.mode), step.mode, terms);
  comm.together([&] {
    for (const LocalSize& local : sizes) {
      weak.roughness.push_back(local.tail / std::max(local.size(), fit::mode_support * peak));
      weak.steep.push_back(local.size() > fit::mode_support * peak &&
                           local.size() > fit::steep_mode * std::min(local.left, local.right));
    }
  });
  return weak;
}

}  // namespace lsdae::detail
