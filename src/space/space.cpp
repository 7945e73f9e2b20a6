#include "space/space.hpp"

#include <fmt/core.h>
#include <petscsystypes.h>

#include <limits>
#include <lsdae/error.hpp>

#include "parallel/memory.hpp"
#include "problem/validate.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

void combine(const Matrix& table, std::span<const double> coefficients, double factor,
             std::span<double> out) {
  std::ranges::fill(out, 0.0);
  // From the highest term down, so that the small ones add up first.
  for (int i = table.rows() - 1; i >= 0; --i) {
    const double weight = factor * coefficients[i];
    const double* const row = table.row(i).data();
    for (std::size_t p = 0; p < out.size(); ++p) {
      out[p] += weight * row[p];
    }
  }
}

/// Before even the mesh is allocated. The system checks its exact needs later.
void check_sizes(const Comm& comm, const Problem& problem, const Options& options) {
  const BlockShape shape{problem.unknowns, problem.differentiated, fixed_degree(options)};
  const double intervals = static_cast<double>(options.intervals.value_or(std::ssize(options.mesh)) +
                                               std::ssize(problem.breakpoints));
  const double nodes = std::max(
      {options.node_count.value_or(0), static_cast<int>(options.node_points.size()), shape.degree + 1});
  const double kkt_rows = intervals * (shape.unknowns * nodes + shape.columns() + shape.differentiated) +
                          static_cast<double>(problem.conditions.size());
  constexpr PetscInt most = std::numeric_limits<PetscInt>::max();
  if (kkt_rows > static_cast<double>(most)) {
    throw InvalidInput(
        fmt::format("{:.0f} intervals give a system with {:.3g} rows, but the limit of PETSc's {}-bit index "
                    "type is {}; take "
                    "fewer intervals, or a PETSc with 64-bit indices",
                    intervals, kkt_rows, 8 * sizeof(PetscInt), most));
  }
  require_memory(comm, 4 * sizeof(double) * kkt_rows / comm.size());
}

}  // namespace

Space::Space(Mesh partitioned, int unknown_count, int differentiated_count, ReferenceBasis reference)
    : BlockShape{unknown_count, differentiated_count, reference.degree()},
      mesh(std::move(partitioned)),
      basis(std::move(reference)) {}

std::shared_ptr<const Space> make_space(const Comm& comm, const Problem& problem, const Options& options) {
  comm.together([&] {
    validate(problem);
    require_linear(problem, "a system on one mesh");
  });
  if (!has_mesh(options)) {
    throw InvalidInput(
        fmt::format("this needs a mesh; give -{0}lsdae_intervals or -{0}lsdae_mesh", options.prefix));
  }
  check_sizes(comm, problem, options);
  return std::make_shared<const Space>(
      Mesh::given(comm, problem, options), problem.unknowns, problem.differentiated,
      ReferenceBasis(options.basis, fixed_degree(options), options.basis_points));
}

Tabulation::Tabulation(const Space& space, std::span<const double> taus)
    : space_(space),
      plain_(space.basis.plain.quick_table(taus)),
      integrated_(space.basis.integrated.quick_table(taus)) {}

void Tabulation::values(std::span<const double> coefficients, std::int64_t j, int unknown,
                        std::span<double> out) const {
  const bool smooth = unknown < space_.differentiated;
  combine(smooth ? integrated_ : plain_, space_.piece(coefficients, j, unknown),
          smooth ? space_.mesh.step(j) : 1, out);
}

void Tabulation::derivatives(std::span<const double> coefficients, std::int64_t j, int unknown,
                             std::span<double> out) const {
  combine(plain_, space_.piece(coefficients, j, unknown).subspan(1), 1, out);
}

}  // namespace lsdae::detail
