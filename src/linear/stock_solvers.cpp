#include "linear/stock_solvers.hpp"

#include <array>
#include <cmath>

#include "space/constraints.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {
namespace {

Owned<Mat> scaled_identity(const Comm& comm, std::size_t local_size, double value) {
  const std::int64_t first = comm.count_before(static_cast<std::int64_t>(local_size));
  SparseRows rows;
  comm.together([&] {
    for (std::size_t i = 0; i < local_size; ++i) {
      rows.add(first + static_cast<std::int64_t>(i), value);
      rows.end_row();
    }
  });
  return create_aij(comm, rows, local_size);
}

Owned<Mat> transposed(Mat matrix) {
  Owned<Mat> result;
  check(MatTranspose(matrix, MAT_INITIAL_MATRIX, result.out()));
  return result;
}

Owned<Mat> product(Mat left, Mat right) {
  Owned<Mat> result;
  check(MatMatMult(left, right, MAT_INITIAL_MATRIX, 2.0, result.out()));
  return result;
}

double norm(Mat matrix) {
  double value = 0;
  check(MatNorm(matrix, NORM_INFINITY, &value));
  return value;
}

/// A fieldsplit must invert the diagonal blocks, of which two are zero. With `for_splits` they are I / gamma
/// for the multipliers, and the Schur complement that this leaves for the coefficients. Its A^T A only
/// preconditions: the operator stays exact.
Owned<Mat> assemble_kkt(const KktOperator& kkt, bool for_splits) {
  const Space& space = kkt.matrix().space();
  const Comm& comm = space.comm();
  const Owned<Mat> a = copy_matrix(kkt.matrix());
  const Owned<Mat> c = copy_constraints(space);
  const Owned<Mat> a_transposed = transposed(a);
  const Owned<Mat> c_transposed = transposed(c);
  const bool constrained = space.differentiated > 0 && space.mesh.intervals() > 1;
  const double gamma = constrained ? 1e3 * std::pow(norm(a) / norm(c), 2) / kkt.alpha() : 1;

  const Owned<Mat> residual = scaled_identity(comm, kkt.matrix().local_rows(), kkt.alpha());
  // Zeros too are stored, since PETSc's factorizations expect a whole diagonal.
  const Owned<Mat> coefficients = scaled_identity(comm, space.local_size(), 0);
  const Owned<Mat> multipliers = scaled_identity(comm, local_constraints(space), for_splits ? 1 / gamma : 0);
  if (for_splits) {
    check(MatAXPY(coefficients, -1 / kkt.alpha(), product(a_transposed, a), DIFFERENT_NONZERO_PATTERN));
  }
  if (for_splits && constrained) {
    check(MatAXPY(coefficients, -gamma, product(c_transposed, c), DIFFERENT_NONZERO_PATTERN));
  }
  const std::array<Mat, 9> blocks{residual,     a,       nullptr, a_transposed, coefficients,
                                  c_transposed, nullptr, c,       multipliers};
  Owned<Mat> nest;
  Owned<Mat> whole;
  check(MatCreateNest(comm.get(), 3, nullptr, 3, nullptr, blocks.data(), nest.out()));
  check(MatConvert(nest, MATAIJ, MAT_INITIAL_MATRIX, whole.out()));
  return whole;
}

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
    check(KSPSetOperators(ksp, kkt.shell(), assembled));
  }
  if (direct) {
    prepare_factorization(pc);
  }
  if (splits) {
    define_splits(pc, kkt);
  }
}

}  // namespace lsdae::detail
