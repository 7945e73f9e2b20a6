#include "stages/shifted_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <lsdae/error.hpp>

#include "stages/constants.hpp"

namespace lsdae::detail {
namespace {

SparseRows shifted_rows(const Pencil& pencil, std::complex<double> shift) {
  const int width = shift.imag() == 0 ? 1 : 2;
  SparseRows rows;
  for_each_row(pencil.a, pencil.b, [&](std::span<const EntryPair> row) {
    for (int part = 0; part < width; ++part) {
      for (const EntryPair& entry : row) {
        const std::complex<double> value = shift * entry.first + entry.second;
        rows.add(width * entry.column, part == 0 ? value.real() : value.imag());
        if (width == 2) {
          rows.add(width * entry.column + 1, part == 0 ? -value.imag() : value.real());
        }
      }
      rows.end_row();
    }
  });
  return rows;
}

/// By powers of two, which round nothing.
std::vector<double> equilibrate(SparseRows& rows) {
  std::vector<double> scales(rows.starts.size() - 1);
  for (std::size_t i = 0; i < scales.size(); ++i) {
    const std::span<double> row(rows.values.data() + rows.starts[i], rows.starts[i + 1] - rows.starts[i]);
    const double largest = std::abs(std::ranges::max(row, {}, [](double x) { return std::abs(x); }));
    scales[i] = std::isnormal(largest) ? std::ldexp(1.0, -std::ilogb(largest)) : 1;
    for (double& value : row) {
      value *= scales[i];
    }
  }
  return scales;
}

/// The first that this PETSc has. Its own LU is the last resort, since it does not pivot.
MatSolverType direct_solver(Mat matrix, bool prefers_klu) {
  for (const MatSolverType type : {prefers_klu ? MATSOLVERKLU : MATSOLVERMUMPS, MATSOLVERMUMPS,
                                   MATSOLVERUMFPACK, MATSOLVERSUPERLU_DIST, MATSOLVERSUPERLU}) {
    PetscBool is_there = PETSC_FALSE;
    check(MatGetFactorAvailable(matrix, type, MAT_FACTOR_LU, &is_there));
    if (is_there) {
      return type;
    }
  }
  return nullptr;
}

void give_mumps_room([[maybe_unused]] PC pc) {
#ifdef PETSC_HAVE_MUMPS
  MatSolverType type = nullptr;
  check(PCFactorGetMatSolverType(pc, &type));
  if (type != nullptr && std::string_view(type) == MATSOLVERMUMPS) {
    constexpr int workspace = 14;
    Mat factors = nullptr;
    check(PCFactorSetUpMatSolverType(pc));
    check(PCFactorGetMatrix(pc, &factors));
    check(MatMumpsSetIcntl(factors, workspace, stages::spare_workspace));
  }
#endif
}

/// The preconditioner that holds the factors.
PC inner_pc(KSP ksp) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  if (has_type(pc, PCREDUNDANT)) {
    check(PCRedundantGetKSP(pc, &ksp));
    check(KSPGetPC(ksp, &pc));
  }
  return pc;
}

}  // namespace

void ShiftedSolver::create_ksp(double unknowns, double entries) {
  const bool is_small = unknowns <= stages::small_system;
  const bool is_chosen = has_options_under(prefix_ + "pc_");
  check(KSPCreate(comm_.get(), ksp_.out()));
  check(KSPSetOptionsPrefix(ksp_, prefix_.c_str()));
  check(KSPSetOperators(ksp_, matrix_, matrix_));
  check(KSPSetTolerances(ksp_, stages::iterative_rtol, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PC pc = nullptr;
  check(KSPGetPC(ksp_, &pc));
  MatSolverType solver =
      direct_solver(matrix_, entries <= (is_small ? stages::small_rows : stages::thin_rows) * unknowns);
  if (comm_.size() > 1 && !is_chosen && (is_small || solver == nullptr)) {
    check(PCSetType(pc, PCREDUNDANT));
    Owned<Mat> serial;
    check(MatCreateSeqAIJ(PETSC_COMM_SELF, 0, 0, 0, nullptr, serial.out()));
    solver = direct_solver(serial, is_small);
  }
  check(PCSetType(inner_pc(ksp_), PCLU));
  if (solver != nullptr) {
    check(PCFactorSetMatSolverType(inner_pc(ksp_), solver));
  }
  check_options(PCSetFromOptions(pc));
  const bool is_direct = has_type(inner_pc(ksp_), PCLU);
  check(KSPSetType(ksp_, is_direct ? KSPPREONLY : KSPGMRES));
  check_options(KSPSetFromOptions(ksp_));
  if (has_type(pc, PCLU)) {
    give_mumps_room(pc);
  }
}

bool ShiftedSolver::has_pattern_of(const SparseRows& rows) const {
  PetscInt begin = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(matrix_, &begin, &end));
  bool same = end - begin + 1 == std::ssize(rows.starts);
  for (PetscInt i = 0; same && i < end - begin; ++i) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    check(MatGetRow(matrix_, begin + i, &count, &columns, nullptr));
    same = std::equal(columns, columns + count, rows.columns.begin() + rows.starts[i],
                      rows.columns.begin() + rows.starts[i + 1]);
    check(MatRestoreRow(matrix_, begin + i, &count, &columns, nullptr));
  }
  return same;
}

ShiftedSolver::Outcome ShiftedSolver::factor(const Pencil& pencil, std::complex<double> shift) {
  SparseRows rows;
  bool is_new = false;
  comm_.together([&] {
    rows = shifted_rows(pencil, shift);
    is_new = ksp_.object() == nullptr || !has_pattern_of(rows);
  });
  if (comm_.any(!std::ranges::all_of(rows.values, [](double x) { return std::isfinite(x); }))) {
    return Outcome::failed;
  }
  const auto count = static_cast<PetscInt>(rows.starts.size() - 1);
  if (comm_.any(is_new)) {
    const int width = shift.imag() == 0 ? 1 : 2;
    ksp_ = {};
    matrix_ = create_aij(comm_, rows, count);
    check(MatSetBlockSize(matrix_, width));
    create_ksp(comm_.sum(count) / width, comm_.sum(static_cast<double>(rows.values.size())) / width / width);
  }
  row_scales_ = has_type(inner_pc(ksp_), PCLU) ? equilibrate(rows) : std::vector<double>();
  PetscInt begin = 0;
  check(MatGetOwnershipRange(matrix_, &begin, nullptr));
  for (PetscInt i = 0, row = begin; i < count; ++i, ++row) {
    check(MatSetValues(matrix_, 1, &row, rows.starts[i + 1] - rows.starts[i], &rows.columns[rows.starts[i]],
                       &rows.values[rows.starts[i]], INSERT_VALUES));
  }
  rows = {};
  check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));

  PCFailedReason reason = PC_NOERROR;
  try {
    check(KSPSetUp(ksp_));
    check(PCGetFailedReason(inner_pc(ksp_), &reason));
  } catch (const Error& error) {
    // PETSc raises an error where KLU meets a zero pivot, on every rank that holds the matrix.
    if (std::string_view(error.what()).find("KLU Numeric factorization failed") == std::string_view::npos) {
      throw;
    }
    reason = PC_FACTOR_NUMERIC_ZEROPIVOT;
  }
  if (comm_.any(reason == PC_FACTOR_OUTMEMORY)) {
    throw Failure(
        "the factors of a stage matrix do not fit the memory or the solver's workspace; take more "
        "ranks, or choose another solver with -" +
        prefix_ + "pc_type");
  }
  if (!comm_.any(reason != PC_NOERROR)) {
    return Outcome::factored;
  }
  ksp_ = {};
  const bool has_zero_pivot = reason == PC_FACTOR_NUMERIC_ZEROPIVOT || reason == PC_FACTOR_STRUCT_ZEROPIVOT;
  return comm_.any(has_zero_pivot && !row_scales_.empty()) ? Outcome::singular : Outcome::failed;
}

void ShiftedSolver::solve(Matrix& sides) const {
  Matrix right = sides;
  for (int side = 0; side < sides.rows() && !row_scales_.empty(); ++side) {
    std::ranges::transform(sides.row(side), row_scales_, right.row(side).begin(), std::multiplies());
  }
  const auto has_failed = [&] {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(ksp_, &reason));
    return reason < 0;
  };
  PC pc = nullptr;
  check(KSPGetPC(ksp_, &pc));
  bool failed = false;
  // One sweep through the factors then serves all sides.
  if (sides.rows() > 1 && comm_.size() == 1 && has_type(pc, PCLU) && has_type<KSP>(ksp_, KSPPREONLY)) {
    Owned<Mat> in;
    Owned<Mat> out;
    check(MatCreateSeqDense(comm_.get(), sides.columns(), sides.rows(), right.data(), in.out()));
    check(MatCreateSeqDense(comm_.get(), sides.columns(), sides.rows(), sides.data(), out.out()));
    check(KSPMatSolve(ksp_, in, out));
    failed = has_failed();
  } else {
    for (int side = 0; side < sides.rows() && !failed; ++side) {
      with_vectors(comm_, matrix_, right.row(side), sides.row(side),
                   [&](Vec in, Vec out) { check(KSPSolve(ksp_, in, out)); });
      failed = has_failed();
    }
  }
  for (int side = 0; failed && side < sides.rows(); ++side) {
    std::ranges::fill(sides.row(side), std::numeric_limits<double>::quiet_NaN());
  }
}

}  // namespace lsdae::detail
