#include "fit/weak_mode.hpp"

#include <limits>

#include "polynomial/nodes.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// The squares of the solution must stay in range.
constexpr double most_growth = 330;
/// Weights that are off by less do no harm.
constexpr double notable_growth = 5;

/// The coefficients of the functional x -> sum over u of the integral of bump(t) line_u(t) x_u(t), in the
/// layout's units. The adjoint solution differentiates the bump index - 1 times, so it vanishes at the ends
/// to that order.
std::vector<double> smooth_functional(const Task& task, const Layout& layout, const Space& space) {
  const int order = std::max(task.index - 1, 0);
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
      const double s = (space.mesh.time(j, rule.nodes[p]) - space.mesh.start()) / task.length();
      positions[p] = s;
      bump[p] =
          rule.weights[p] * h / task.length() * std::pow(4 * s * (1 - s), order) / layout.envelope.size(j);
    }
    for (int u = 0; u < space.unknowns; ++u) {
      const bool differentiated = u < space.differentiated;
      const double scale = (differentiated ? h : 1) / layout.units.unknowns[u];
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

std::vector<LocalSize> local_sizes(const Layout& layout, const Space& space, const Sampler& sampler,
                                   std::span<const double> mode) {
  std::vector<LocalSize> sizes(space.mesh.local_intervals());
  for (std::int64_t j = 0; j < std::ssize(sizes); ++j) {
    for (int u = 0; u < space.differentiated; ++u) {
      const double unit = layout.units.unknowns[u] * layout.envelope.size(j);
      const auto [left, right] = sampler.halves(mode, j, u);
      sizes[j].left += left / unit;
      sizes[j].right += right / unit;
      sizes[j].tail += tail(space, mode, j, u) / unit;
    }
  }
  return sizes;
}

/// The layout's envelope times the mode's size within it. Below `floor`, that size means nothing.
std::optional<Envelope> envelope_of(const Layout& layout, const std::vector<LocalSize>& sizes, double peak,
                                    double floor) {
  const Comm& comm = layout.mesh.comm();
  Envelope envelope;
  double lowest = std::numeric_limits<double>::infinity();
  double change = 0;
  comm.together([&] {
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      const double relative = std::log(std::max(sizes[j].size(), floor) / peak);
      change = std::max(change, -relative);
      envelope.levels.push_back(layout.envelope.levels[j] + relative);
      envelope.rises.push_back(2 *
                               std::log(std::max(sizes[j].right, floor) / std::max(sizes[j].left, floor)));
      lowest = std::min(lowest, envelope.levels.back());
    }
  });
  lowest = comm.min(lowest);
  double moved = 0;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    envelope.levels[j] = std::min(envelope.levels[j] - lowest, most_growth);
    moved = std::max(moved, std::abs(envelope.levels[j] - layout.envelope.levels[j]));
  }
  const bool notable = comm.max(change) > notable_growth && comm.max(moved) > notable_growth / 2;
  return notable ? std::optional(std::move(envelope)) : std::nullopt;
}

/// This rank's squared norm of the terms that the mode would give if nothing cancelled. A constant counts
/// too, although its derivative vanishes.
double squared_terms(const Task& task, const Layout& layout, const SystemData& system, const Table& sizes,
                     std::span<const double> mode) {
  std::vector<double> terms(system.discretization.matrix().local_block_rows());
  system.discretization.matrix().multiply_magnitudes(mode, terms);
  double sum = dot(terms, terms);
  for (std::int64_t j = 0; j < layout.mesh.local_intervals(); ++j) {
    for (const auto& [e, u, size] : task.derivative_sizes) {
      const double term = system.discretization.weights().equations[e] / layout.envelope.size(j) * size *
                          sizes(j, u) / task.length();
      sum += layout.mesh.step(j) * term * term;
    }
  }
  return sum;
}

double squared_norm(const Comm& comm, std::span<const double> values) {
  return comm.sum(dot(values, values));
}

}  // namespace

InverseStep inverse_step(const Task& task, const Layout& layout, SystemData& system) {
  InverseStep step{};
  task.comm.together([&] { step.mode = smooth_functional(task, layout, *system.discretization.space()); });
  const KktInput result = system.solver.solve_roughly({.coefficients = step.mode});
  step.energy = squared_norm(task.comm, result.residual) * task.options.kkt_alpha * task.options.kkt_alpha;
  std::ranges::copy(result.coefficients, step.mode.begin());
  return step;
}

std::optional<WeakMode> find_weak_mode(const Task& task, const Layout& layout, const SystemData& system,
                                       const Sampler& sampler, double lower_energy, const InverseStep& step) {
  const Space& space = *system.discretization.space();
  const Comm& comm = space.comm();
  double terms = 0;
  std::vector<LocalSize> sizes;
  comm.together([&] {
    terms = squared_terms(task, layout, system, sampler.sizes(step.mode), step.mode);
    sizes = local_sizes(layout, space, sampler, step.mode);
  });
  WeakMode weak;
  weak.is_free = step.energy <= std::pow(4e-15, 2) * comm.sum(terms);
  if (!weak.is_free && step.energy <= 4 * lower_energy) {
    return std::nullopt;
  }
  std::array<double, 2> largest{};
  for (const LocalSize& local : sizes) {
    largest = {std::max(largest[0], local.size()), std::max(largest[1], local.tail)};
  }
  comm.max(largest);
  const auto [peak, peak_tail] = largest;
  // The energy also rises where the adjoint solution holds an impulse. Then v is a spike, and no solution.
  if (!std::isnormal(peak) || (peak_tail > 0.1 * peak && !weak.is_free)) {
    return std::nullopt;
  }
  // The fit cuts the mode off where it falls below its own truncation error.
  const double floor = std::clamp(peak_tail, 1e-10 * peak, 1e-3 * peak);
  weak.envelope = envelope_of(layout, sizes, peak, floor);
  comm.together([&] {
    for (const LocalSize& local : sizes) {
      weak.roughness.push_back(local.tail / std::max(local.size(), 1e-3 * peak));
      weak.steep.push_back(local.size() > 1e-3 * peak &&
                           local.size() > 30 * std::min(local.left, local.right));
    }
  });
  return weak;
}

}  // namespace lsdae::detail
