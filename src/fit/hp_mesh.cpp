#include "fit/hp_mesh.hpp"

#include <algorithm>
#include <limits>

#include "fit/choices.hpp"
#include "problem/validate.hpp"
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
      double distance = std::max(width, fit::narrowest_feature * std::max(std::abs(time), length));
      for (; distance < fit::widest_feature * length; distance *= fit::grading) {
        points.insert(points.end(), {time - distance, time + distance});
      }
    }
  }
  std::erase_if(points, [&](double t) { return t <= problem.start || t >= problem.end; });
  return points;
}

double shortest_near(const Mesh& mesh, double t) {
  return std::max(fit::shortest_in_roundings * std::numeric_limits<double>::epsilon() * std::abs(t),
                  fit::shortest_share * (mesh.end() - mesh.start()));
}

/// The ends of the parts of interval j, as fractions of it, from 0 to 1.
std::vector<double> fractions_of(const Mesh& mesh, std::int64_t j, Cuts cuts) {
  std::vector<double> fractions{0, 1};
  const bool is_graded = cuts.towards != Side::both && cuts.count > 1;
  for (int i = 1; i <= cuts.count && can_be_cut(mesh, j); ++i) {
    const double distance = is_graded ? std::pow(fit::grading, -i) : i / (cuts.count + 1.0);
    const double fraction = cuts.towards == Side::right ? 1 - distance : distance;
    if (i == 1 || distance * mesh.step(j) > shortest_near(mesh, mesh.time(j, fraction))) {
      fractions.push_back(fraction);
    }
  }
  std::ranges::sort(fractions);
  return fractions;
}

}  // namespace

double HpMesh::growth() const { return mesh.comm().max(largest_magnitude(envelope.levels)); }

HpMesh plain_hp_mesh(const PreparedProblem& prepared, Mesh mesh, int degree) {
  std::vector<double> flat;
  prepared.comm.together([&] { flat.resize(mesh.local_intervals()); });
  return {std::move(mesh),  degree, {flat, flat},
          prepared.scaling, 1,      prepared.options.precision == Precision::extended};
}

HpMesh first_hp_mesh(const PreparedProblem& prepared) {
  const Options& options = prepared.options;
  Problem marked = prepared.problem;
  prepared.comm.together([&] {
    const std::vector<double> points = points_around_features(marked);
    marked.breakpoints.insert(marked.breakpoints.end(), points.begin(), points.end());
  });
  const int degree =
      chooses_degree(options) ? std::min(fit::first_degree, highest_degree(prepared)) : fixed_degree(options);
  if (has_mesh(options)) {
    return plain_hp_mesh(prepared, make_space(prepared.comm, marked, options)->mesh, degree);
  }
  const HpMesh pieces = plain_hp_mesh(prepared, Mesh::given(prepared.comm, marked, {}), degree);
  std::vector<Cuts> cuts;
  for (std::int64_t j = 0; j < pieces.mesh.local_intervals(); ++j) {
    const double parts = std::ldexp(pieces.mesh.step(j) / prepared.length(), rules_for(prepared).halvings);
    cuts.push_back({std::max(static_cast<int>(std::lround(parts)) - 1, 0)});
  }
  return cut(pieces, cuts);
}

bool can_be_cut(const Mesh& mesh, std::int64_t j) {
  return mesh.step(j) > shortest_near(mesh, std::max(-mesh.points()[j], mesh.points()[j + 1]));
}

HpMesh cut(const HpMesh& hp, const std::vector<Cuts>& cuts) {
  const Mesh& mesh = hp.mesh;
  const Comm& comm = mesh.comm();
  std::vector<double> left_ends;
  Envelope envelope;
  comm.together([&] {
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const std::vector<double> fractions = fractions_of(mesh, j, cuts[j]);
      const double rise = hp.envelope.rises[j];
      for (std::size_t i = 0; i + 1 < fractions.size(); ++i) {
        left_ends.push_back(mesh.points()[j] + fractions[i] * mesh.step(j));
        const double drop = rise > 0 ? rise * (1 - fractions[i + 1]) : -rise * fractions[i];
        envelope.levels.push_back(std::max(0.0, hp.envelope.levels[j] - drop));
        envelope.rises.push_back(rise * (fractions[i + 1] - fractions[i]));
      }
    }
  });
  return {Mesh(comm, left_ends, mesh.end()),
          hp.degree,
          {rebalance(comm, envelope.levels), rebalance(comm, envelope.rises)},
          hp.scaling,
          hp.oversampling,
          hp.is_extended};
}

}  // namespace lsdae::detail
