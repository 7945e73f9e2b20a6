#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>
#include <lsdae/representation.hpp>

#include "parallel/database.hpp"
#include "polynomial/nodes.hpp"
#include "problem/validate.hpp"
#include "problem/vector_samples.hpp"
#include "space/constraints.hpp"
#include "space/representation_norms.hpp"
#include "space/solution_data.hpp"
#include "support/decompositions.hpp"

namespace lsdae {
namespace detail {
namespace {

/// Fills the coefficients of the differentiated unknowns, or those of the others.
void interpolate_group(const Space& space, const MatrixFunction& function, bool differentiated,
                       std::span<double> coefficients) {
  const int first_unknown = differentiated ? 0 : space.differentiated;
  const int end_unknown = differentiated ? space.differentiated : space.unknowns;
  if (first_unknown == end_unknown) {
    return;
  }
  const Polynomials& polynomials = differentiated ? space.basis.integrated : space.basis.plain;
  const std::vector<double> nodes = gauss_rule(polynomials.size()).nodes;
  const Matrix from_values = inverse(polynomials.at(nodes));
  std::vector<double> times;
  VectorSamples samples;
  constexpr std::int64_t chunk = 64;
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    if (j % chunk == 0) {
      space.mesh.times(j, std::min(chunk, space.mesh.local_intervals() - j), nodes, times);
      samples.take({function, space.unknowns, 1, "the interpolated function"}, times);
    }
    const double scale = differentiated ? space.mesh.step(j) : 1;
    for (int u = first_unknown; u < end_unknown; ++u) {
      const std::span values(samples.of(u) + (j % chunk) * nodes.size(), nodes.size());
      const std::span<double> piece = space.piece(coefficients, j, u);
      for (int i = 0; i < polynomials.size(); ++i) {
        piece[i] = dot(from_values.row(i), values) / scale;
      }
    }
  }
}

}  // namespace
}  // namespace detail

Representation::Representation(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm own(comm);
  auto space = detail::make_space(own, problem, detail::resolve(own, options));
  pattern_ = std::make_shared<const detail::SolutionData>(detail::SolutionData{
      .space = std::move(space), .names = detail::names_of(problem), .shown = detail::shown_of(problem)});
}

Representation::Representation(const Solution& function) {
  const detail::SolutionData& data = detail::SolutionData::of(function);
  pattern_ = std::make_shared<const detail::SolutionData>(
      detail::SolutionData{.space = data.space, .names = data.names, .shown = data.shown});
}

std::size_t Representation::local_size() const { return pattern_->space->local_size(); }

Solution Representation::operator()(std::span<const double> local_coefficients) const {
  const detail::Comm& comm = pattern_->space->comm();
  detail::SolutionData data = *pattern_;
  comm.together([&] {
    if (local_coefficients.size() != local_size()) {
      throw InvalidInput(fmt::format("rank {} passed {} coefficients, but its intervals have {}", comm.rank(),
                                     local_coefficients.size(), local_size()));
    }
    const auto bad = std::ranges::find_if_not(local_coefficients, [](double c) { return std::isfinite(c); });
    if (bad != local_coefficients.end()) {
      throw InvalidInput(fmt::format("coefficient {} of rank {} is {}, but must be finite",
                                     bad - local_coefficients.begin(), comm.rank(), *bad));
    }
    data.coefficients.assign(local_coefficients.begin(), local_coefficients.end());
  });
  return detail::SolutionData::wrap(std::move(data));
}

Solution Representation::interpolate(const MatrixFunction& function) const {
  const detail::Space& space = *pattern_->space;
  detail::SolutionData data = *pattern_;
  space.comm().together([&] {
    data.coefficients.resize(space.local_size());
    detail::interpolate_group(space, function, true, data.coefficients);
    detail::interpolate_group(space, function, false, data.coefficients);
  });
  return detail::SolutionData::wrap(std::move(data));
}

SingularValues Representation::singular_values(Norm kind) const {
  return representation_singular_values(*pattern_->space, kind);
}

double Representation::jump_bound(double change) const {
  const double factor = jump_factor(*pattern_->space);
  if (!std::isfinite(change) || change < 0) {
    throw InvalidInput(fmt::format("the change of the coefficients is {}, but must be a norm", change));
  }
  return factor * change;
}

std::vector<double> local_jumps(const Solution& function) {
  const detail::SolutionData& data = detail::SolutionData::of(function);
  std::vector<double> jumps;
  data.space->comm().together([&] { jumps.resize(local_constraints(*data.space)); });
  multiply_constraints(*data.space, data.coefficients, jumps);
  return jumps;
}

}  // namespace lsdae
