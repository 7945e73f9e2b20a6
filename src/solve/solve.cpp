#include <lsdae/solve.hpp>

#include "parallel/database.hpp"
#include "system/system_data.hpp"

namespace lsdae {

Solution solve(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  const Options resolved = detail::resolve(ranks, options);
  const auto space = detail::make_space(ranks, problem, resolved);
  std::optional<Diagnosis> diagnosis;
  if (resolved.check) {
    diagnosis = check(comm, problem, resolved);
    if (!diagnosis->objection.empty()) {
      throw Refusal(*diagnosis);
    }
  }
  detail::SystemData system(detail::Discretization(space, problem, resolved), problem, resolved);
  detail::SolutionData solution = system.solve();
  solution.summary.diagnosis = diagnosis;
  return detail::finish(std::move(solution), resolved);
}

Diagnosis check(MPI_Comm comm, const Problem& problem, const Options& /*options*/) {
  Diagnosis diagnosis;
  detail::Comm(comm).together([&] { diagnosis = diagnose(problem); });
  return diagnosis;
}

}  // namespace lsdae
