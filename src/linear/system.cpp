#include <array>
#include <cmath>
#include <lsdae/projection.hpp>
#include <lsdae/system.hpp>

#include "linear/system_data.hpp"
#include "linear/view.hpp"
#include "parallel/database.hpp"
#include "problem/validate.hpp"
#include "system/dump.hpp"

namespace lsdae {
namespace detail {

SystemData::SystemData(Discretization assembled, const Problem& problem, Options resolved, Scaling scales)
    : options(std::move(resolved)),
      names(names_of(problem)),
      shown(shown_of(problem)),
      discretization(std::move(assembled)),
      solver(discretization.matrix(), options, std::move(scales)) {}

SolutionData SystemData::solve() {
  dump_from_options(discretization, options);
  const KktInput result = solver.solve({.residual = discretization.rhs()});
  if (options.view) {
    view(discretization, solver, options);
  }
  return to_solution(result);
}

SolutionData SystemData::to_solution(KktInput result) const {
  const Comm& comm = discretization.space()->comm();
  SolutionData solution{discretization.space(), {}, names, shown};
  comm.together(
      [&] { solution.coefficients.assign(result.coefficients.begin(), result.coefficients.end()); });
  Summary& summary = solution.summary;
  double norm = 0;
  check(VecNorm(view_as_vector(comm, result.residual), NORM_2, &norm));
  summary.residual = options.kkt_alpha * norm;
  summary.ksp = solver.outcome();
  std::array seconds{discretization.seconds(), solver.factor_seconds(), solver.solve_seconds(), 0.0};
  seconds[3] = seconds[0] + seconds[1] + seconds[2];
  comm.max(seconds);
  summary.seconds = {seconds[0], seconds[1], seconds[2], seconds[3]};
  summary.rounds = 1;
  summary.simd = name(discretization.matrix().kernels().instructions);
  return solution;
}

Solution finish(SolutionData solution, const Options& options) {
  Solution plain = SolutionData::wrap(std::move(solution));
  return options.projection == Projection::none ? plain : project(plain, options.projection);
}

}  // namespace detail

namespace {

detail::PetscScope scope_for(const detail::SystemData& data) {
  return detail::PetscScope(data.discretization.space()->comm());
}

}  // namespace

System::System(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  const Options resolved = detail::resolve(ranks, options);
  data_ = std::make_unique<detail::SystemData>(
      detail::Discretization(detail::make_space(ranks, problem, resolved), problem, resolved), problem,
      resolved);
  data_->solver.show_blocks();
}

System::System(System&& other) noexcept = default;
System& System::operator=(System&& other) noexcept = default;
System::~System() = default;

void System::set_forcing(const MatrixFunction& forcing) {
  const auto scope = scope_for(*data_);
  data_->discretization.set_forcing(forcing);
  if (data_->rhs != nullptr) {
    right_hand_side();
  }
}

void System::set_condition_values(std::span<const double> values) {
  data_->discretization.set_condition_values(values);
  if (data_->rhs != nullptr) {
    right_hand_side();
  }
}

Solution System::solve() {
  const auto scope = scope_for(*data_);
  return detail::finish(data_->solve(), data_->options);
}

Mat System::matrix() {
  const auto scope = scope_for(*data_);
  if (data_->matrix == nullptr) {
    data_->matrix = detail::copy_matrix(data_->discretization.matrix());
  }
  return data_->matrix;
}

Mat System::constraints() {
  const auto scope = scope_for(*data_);
  if (data_->constraints == nullptr) {
    data_->constraints = detail::copy_constraints(*data_->discretization.space());
  }
  return data_->constraints;
}

Vec System::right_hand_side() {
  const auto scope = scope_for(*data_);
  if (data_->rhs == nullptr) {
    data_->rhs = detail::copy_rhs(data_->discretization);
  } else {
    std::ranges::copy(data_->discretization.rhs(), detail::WriteEntries(data_->rhs).begin());
  }
  return data_->rhs;
}

KSP System::ksp() { return data_->solver.ksp(); }

}  // namespace lsdae
