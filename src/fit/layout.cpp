#include "fit/layout.hpp"

#include <algorithm>

#include "problem/validate.hpp"
#include "space/space.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

/// Points at growing distances from each narrow feature, so that nodes cannot miss it.
std::vector<double> points_around_features(const Problem& problem) {
  std::vector<double> points;
  const double length = problem.end - problem.start;
  for (const MatrixFunction* function :
       {&problem.derivative_matrix, &problem.value_matrix, &problem.forcing}) {
    for (const auto& [time, width] : Source::of(*function).features(problem.start, problem.end)) {
      double distance = std::max(width, 1e-12 * std::max(std::abs(time), length));
      for (; distance < length / 16; distance *= 4) {
        points.insert(points.end(), {time - distance, time + distance});
      }
    }
  }
  std::erase_if(points, [&](double t) { return t <= problem.start || t >= problem.end; });
  return points;
}

}  // namespace

double Layout::growth() const {
  return mesh.comm().max(envelope.levels.empty() ? 0 : std::ranges::max(envelope.levels));
}

Layout plain_layout(const Task& task, Mesh mesh, int degree) {
  std::vector<double> flat;
  task.comm.together([&] { flat.resize(mesh.local_intervals()); });
  return {std::move(mesh), degree, {flat, flat}, fitted_units(task)};
}

Layout first_layout(const Task& task) {
  Problem marked = task.problem;
  task.comm.together([&] {
    const std::vector<double> points = points_around_features(marked);
    marked.breakpoints.insert(marked.breakpoints.end(), points.begin(), points.end());
  });
  const int degree = task.chooses_degree() ? std::min(8, task.highest_degree()) : fixed_degree(task.options);
  if (has_mesh(task.options)) {
    return plain_layout(task, make_space(task.comm, marked, task.options)->mesh, degree);
  }
  // Rounding grows like h^(1 - index), so a higher index starts coarser.
  const int halvings = task.index <= 2 ? 2 : task.index == 3 ? 1 : 0;
  Layout layout = plain_layout(task, Mesh::given(task.comm, marked, {}), degree);
  for (int halving = 1; halving <= halvings; ++halving) {
    std::vector<bool> too_long(layout.mesh.local_intervals());
    for (std::int64_t j = 0; j < layout.mesh.local_intervals(); ++j) {
      too_long[j] = layout.mesh.step(j) > 1.5 * std::ldexp(task.length(), -halving);
    }
    layout = bisect(layout, too_long);
  }
  return layout;
}

Layout bisect(const Layout& layout, const std::vector<bool>& marked) {
  const Mesh& mesh = layout.mesh;
  const Comm& comm = mesh.comm();
  std::vector<double> left_ends;
  Envelope envelope;
  comm.together([&] {
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const double level = layout.envelope.levels[j];
      const double rise = layout.envelope.rises[j] / (marked[j] ? 2 : 1);
      left_ends.push_back(mesh.points()[j]);
      if (marked[j]) {
        // A level is that of the larger end.
        left_ends.push_back(mesh.time(j, 0.5));
        envelope.levels.push_back(std::max(0.0, level - std::max(rise, 0.0)));
        envelope.rises.push_back(rise);
      }
      envelope.levels.push_back(marked[j] ? std::max(0.0, level + std::min(rise, 0.0)) : level);
      envelope.rises.push_back(rise);
    }
  });
  return {Mesh(comm, left_ends, mesh.end()),
          layout.degree,
          {rebalance(comm, envelope.levels), rebalance(comm, envelope.rises)},
          layout.units,
          layout.oversampling};
}

}  // namespace lsdae::detail
