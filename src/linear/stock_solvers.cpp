#include "linear/stock_solvers.hpp"

#include "linear/assembled_kkt.hpp"
#include "space/constraints.hpp"

namespace lsdae::detail {
namespace {

void prefer_mumps([[maybe_unused]] PC pc) {
#ifdef PETSC_HAVE_MUMPS
  MatSolverType chosen = nullptr;
  check(PCFactorGetMatSolverType(pc, &chosen));
  if (chosen == nullptr) {
    check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  }
#endif
}

/// PETSc's own LU does not pivot, and MUMPS delays so many pivots here that its default space runs out.
void prepare_factorization(PC pc) {
  prefer_mumps(pc);
#ifdef PETSC_HAVE_MUMPS
  MatSolverType chosen = nullptr;
  check(PCFactorGetMatSolverType(pc, &chosen));
  if (std::string_view(chosen) == MATSOLVERMUMPS) {
    Mat factor = nullptr;
    check(PCFactorSetUpMatSolverType(pc));
    check(PCFactorGetMatrix(pc, &factor));
    check(MatMumpsSetIcntl(factor, 14, 400));
  }
#endif
}

void define_splits(PC pc, const KktOperator& kkt) {
  const Space& space = kkt.matrix().space();
  PetscInt first = 0;
  check(MatGetOwnershipRange(kkt.shell(), &first, nullptr));
  const auto add = [&](const char* name, std::size_t offset, std::size_t size) {
    Owned<IS> split;
    check(ISCreateStride(space.comm().get(), static_cast<PetscInt>(size),
                         first + static_cast<PetscInt>(offset), 1, split.out()));
    check(PCFieldSplitSetIS(pc, name, split));
  };
  const std::size_t rows = kkt.matrix().local_rows();
  PCCompositeType type = PC_COMPOSITE_MULTIPLICATIVE;
  check(PCFieldSplitGetType(pc, &type));
  add("residual", 0, rows);
  if (type == PC_COMPOSITE_SCHUR) {
    add("coefficients", rows, kkt.local_size() - rows);
    return;
  }
  // In this order, the multiplicative fieldsplit is a block LU.
  add("multipliers", rows + space.local_size(), local_constraints(space));
  add("coefficients", rows, space.local_size());

  PetscInt count = 0;
  KSP* solvers = nullptr;
  check(PCFieldSplitGetSubKSP(pc, &count, &solvers));
  const std::vector<KSP> blocks(solvers, solvers + count);
  check(PetscFree(solvers));
  for (KSP solver : blocks) {
    PC block = nullptr;
    check(KSPGetPC(solver, &block));
    check(PCSetType(block, solver == blocks.back() ? PCLU : PCJACOBI));
    if (solver == blocks.back()) {
      prefer_mumps(block);
    }
  }
}

}  // namespace

void prepare_stock_pc(KSP ksp, const KktOperator& kkt, const std::string& prefix) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  const bool splits = has_type(pc, PCFIELDSPLIT);
  const bool direct = has_type(pc, PCLU) || has_type(pc, PCCHOLESKY);
  if (!direct && has_type(ksp, KSPRICHARDSON) && !has_option(prefix, "ksp_type")) {
    // Refinement alone converges only with a nearly exact inverse.
    check(KSPSetType(ksp, KSPFGMRES));
    check_options(KSPSetFromOptions(ksp));
  }
  if (!has_type(pc, PCNONE) && !has_type(pc, PCSHELL)) {
    const Owned<Mat> assembled = assemble_kkt(kkt, splits);
    // The PC hands its prefix only to factors that it makes itself, and we make those of MUMPS.
    check(MatSetOptionsPrefixFactor(assembled, prefix.c_str()));
    check(KSPSetOperators(ksp, kkt.mat(), assembled));
  }
  if (direct) {
    prepare_factorization(pc);
  }
  if (splits) {
    define_splits(pc, kkt);
  }
}

}  // namespace lsdae::detail
