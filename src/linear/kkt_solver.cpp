#include "linear/kkt_solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/error.hpp>

#include "linear/constants.hpp"
#include "linear/qr_pc.hpp"
#include "linear/stock_solvers.hpp"
#include "parallel/database.hpp"
#include "parallel/memory.hpp"
#include "support/text.hpp"

namespace lsdae::detail {
namespace {

template <class Handle>
std::string type_of(Handle object) {
  const char* type = nullptr;
  check(PetscObjectGetType(reinterpret_cast<PetscObject>(object), &type));
  return type;
}

}  // namespace

KktSolver::KktSolver(const BlockMatrix& matrix, const Options& options, Scaling scales)
    : prefix_(petsc_prefix(options)),
      kkt_(matrix, options.kkt_alpha),
      refinement_(matrix.space(), std::move(scales)) {
  const Comm& comm = matrix.space().comm();
  // These two, and the KSP's two.
  require_memory(comm, 4.0 * sizeof(double) * static_cast<double>(kkt_.local_size()));
  comm.together([&] {
    rhs_entries_ = Buffer(kkt_.local_size());
    solution_entries_ = Buffer(kkt_.local_size());
  });
  rhs_ = view_as_vector(comm, {rhs_entries_.data(), kkt_.local_size()});
  solution_ = view_as_vector(comm, solution());

  register_qr_pc();
  check(KSPCreate(comm.get(), ksp_.out()));
  check_options(KSPSetOptionsPrefix(ksp_, prefix_.c_str()));
  check(KSPSetOperators(ksp_, kkt_.mat(), kkt_.shell()));
  check(KSPSetType(ksp_, KSPRICHARDSON));
  check(KSPSetTolerances(ksp_, 1e-8, 1e-300, 1e30, 10'000));
  check(PCSetType(pc(), qr_pc_type));
  check_options(KSPSetFromOptions(ksp_));
  if (has_options_under(prefix_ + "ksp_") || has_options_under(prefix_ + "pc_") ||
      has_option(prefix_, "mat_type")) {
    show_blocks();
  }
}

void KktSolver::show_blocks() {
  const std::string option = fmt::format("-{}mat_type", prefix_);
  const char* value = nullptr;
  PetscBool is_given = PETSC_FALSE;
  check_options(PetscOptionsFindPair(nullptr, nullptr, option.c_str(), &value, &is_given));
  const std::string type = is_given ? lower_case(value != nullptr ? value : "") : MATSHELL;
  if (type != MATSHELL && type != MATAIJ) {
    refuse_value(option, type, "shell or aij");
  }
  kkt_.create_nest(type == MATAIJ);
  check(KSPSetOperators(ksp_, kkt_.mat(), kkt_.shell()));
}

PC KktSolver::pc() const {
  PC result = nullptr;
  check(KSPGetPC(ksp_, &result));
  return result;
}

void KktSolver::set_up() {
  const Timed timed("LSDAEFactor", factor_seconds_);
  // The caller may have changed the types through the KSP.
  if (const std::string type = type_of(pc()); type != prepared_for_) {
    if (type != qr_pc_type) {
      prepare_stock_pc(ksp_, kkt_, prefix_);
    } else if (!prepared_for_.empty()) {
      check(KSPSetOperators(ksp_, kkt_.mat(), kkt_.shell()));
    }
    prepared_for_ = type;
  }
  choose_stopping_test();
  check(KSPSetUp(ksp_));
}

void KktSolver::choose_stopping_test() {
  // Under the default test, PETSc leaves Richardson's iteration to a PC that offers it.
  const bool by_pc = has_structured_qr() && delegates_richardson(ksp_);
  const bool own_test = has_type<KSP>(ksp_, KSPRICHARDSON) && !by_pc;
  refine_with(pc(), by_pc ? &refinement_ : nullptr);
  if (own_test == std::exchange(has_own_test_, own_test)) {
    return;
  }
  if (!own_test) {
    void* context = nullptr;
    check(KSPConvergedDefaultCreate(&context));
    check(KSPSetConvergenceTest(ksp_, KSPConvergedDefault, context, KSPConvergedDefaultDestroy));
    return;
  }
  const auto test = [](KSP, PetscInt step, PetscReal /*norm*/, KSPConvergedReason* reason, void* context) {
    return callback([&] {
      KktSolver& self = *static_cast<KktSolver*>(context);
      if (step > 0 && self.iterates_solution_) {
        self.refinement_.advance(self.kkt_.split(self.solution()).coefficients);
      }
      const bool done = step > 0 && (!self.iterates_solution_ || self.refinement_.is_done());
      *reason = done ? KSP_CONVERGED_RTOL : KSP_CONVERGED_ITERATING;
    });
  };
  check(KSPSetConvergenceTest(ksp_, test, this, nullptr));
  if (!has_option(prefix_, "ksp_norm_type")) {
    // The preconditioned norm would cost one more solve.
    check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
  }
}

void KktSolver::load(KktInput rhs) {
  const WriteEntries entries(rhs_);
  const KktOutput parts = kkt_.split<double>(entries);
  for (const auto& [from, to] : {std::pair{rhs.residual, parts.residual},
                                 {rhs.coefficients, parts.coefficients},
                                 {rhs.multipliers, parts.multipliers}}) {
    std::fill(std::ranges::copy(from, to.begin()).out, to.end(), 0.0);
  }
}

void KktSolver::run_ksp(Vec rhs, Vec solution) {
  iterates_solution_ = solution == solution_;
  check(KSPSolve(ksp_, rhs, solution));
  iterates_solution_ = false;
  PetscInt iterations = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetIterationNumber(ksp_, &iterations));
  check(KSPGetConvergedReason(ksp_, &reason));
  outcome_.iterations += static_cast<int>(iterations);
  if (reason < 0) {
    throw Failure(fmt::format("the linear solver ({} with {}) did not converge: {} after {} iterations",
                              outcome_.type, outcome_.pc, KSPConvergedReasons[reason], iterations));
  }
}

Owned<Vec> KktSolver::residual() const {
  Owned<Vec> result;
  check(VecDuplicate(rhs_, result.out()));
  check(MatResidual(kkt_.shell(), rhs_, solution_, result));
  return result;
}

void KktSolver::refine() {
  const std::span<const double> coefficients = kkt_.split(solution()).coefficients;
  if (!refinement_.has_begun()) {
    refinement_.advance(coefficients);
  }
  while (!refinement_.is_done()) {
    Owned<Vec> correction;
    check(VecDuplicate(rhs_, correction.out()));
    run_ksp(residual(), correction);
    check(VecAXPY(solution_, 1, correction));
    refinement_.advance(coefficients);
  }
}

StructuredQr& KktSolver::structured_qr() {
  if (StructuredQr* const factors = structured_qr_of(pc())) {
    return *factors;
  }
  if (!own_qr_) {
    own_qr_ = std::make_unique<StructuredQr>(kkt_.matrix());
  }
  return *own_qr_;
}

double KktSolver::independent_correction() {
  const Owned<Vec> defect = residual();
  const Owned<Vec> correction = create_vector(kkt_.matrix().space().comm(), kkt_.local_size());
  const WriteEntries entries(correction);
  const KktOutput parts = kkt_.split<double>(entries);
  structured_qr().solve(kkt_.alpha(), kkt_.split<const double>(ReadEntries(defect)), parts);
  return refinement_.relative_size(parts.coefficients);
}

KktInput KktSolver::try_solve(KktInput rhs) {
  set_up();
  const Timed timed("LSDAESolve", solve_seconds_);
  outcome_ = {type_of<KSP>(ksp_), type_of(pc())};
  load(rhs);
  refinement_.restart();
  check(KSPSetInitialGuessNonzero(ksp_, PETSC_FALSE));
  run_ksp(rhs_, solution_);
  refine();
  outcome_.last_correction = refinement_.last_correction();
  if (outcome_.pc != qr_pc_type && is_accurate()) {
    outcome_.last_correction = std::max(outcome_.last_correction, independent_correction());
  }
  return kkt_.split<const double>(solution());
}

bool KktSolver::has_structured_qr() const { return has_type(pc(), qr_pc_type); }

bool KktSolver::is_accurate() const { return outcome_.last_correction <= linear::tolerable_correction; }

KktInput KktSolver::solve(KktInput rhs) {
  const KktInput result = try_solve(rhs);
  if (is_accurate()) {
    return result;
  }
  const std::string solver = fmt::format("the linear solver ({} with {})", outcome_.type, outcome_.pc);
  const char* const advice = outcome_.pc == qr_pc_type
                                 ? "the problem has no unique solution, or the mesh is too fine for its index"
                                 : "the default solver, lsdae_qr, is far more accurate";
  if (!std::isfinite(outcome_.last_correction)) {
    throw Failure(fmt::format("{} has lost the accuracy entirely; {}", solver, advice));
  }
  throw Failure(fmt::format("{} has lost the accuracy: its last correction is {:.1e} of the solution; {}",
                            solver, outcome_.last_correction, advice));
}

KktInput KktSolver::solve_roughly(KktInput rhs) {
  set_up();
  const Timed timed("LSDAESolve", solve_seconds_);
  load(rhs);
  structured_qr().solve(kkt_.alpha(), kkt_.split<const double>(ReadEntries(rhs_)),
                        kkt_.split<double>(WriteEntries(solution_)));
  return kkt_.split<const double>(solution());
}

}  // namespace lsdae::detail
