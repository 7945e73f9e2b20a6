#include "linear/product_matrix.hpp"

#include <lsdae/error.hpp>

namespace lsdae::detail {
namespace {

const MatrixActions& actions_of(Mat shell) {
  void* context = nullptr;
  check(MatShellGetContext(shell, static_cast<void*>(&context)));
  return *static_cast<const MatrixActions*>(context);
}

template <MatrixActions::Product MatrixActions::* Action>
PetscErrorCode multiply(Mat shell, Vec in, Vec out) {
  return callback([&] { (actions_of(shell).*Action)(ReadEntries(in), WriteEntries(out)); });
}

PetscErrorCode norm(Mat shell, NormType type, PetscReal* value) {
  return callback([&] { check(MatNorm(actions_of(shell).assemble(), type, value)); });
}

PetscErrorCode convert(Mat shell, MatType type, MatReuse reuse, Mat* result) {
  return callback([&] { convert_copy(actions_of(shell).assemble(), type, reuse, result); });
}

}  // namespace

void convert_copy(Mat copy, MatType type, MatReuse reuse, Mat* result) {
  if (reuse == MAT_INPLACE_MATRIX) {
    throw InvalidInput("the solver's own matrices cannot be converted in place");
  }
  check(MatConvert(copy, type, reuse, result));
}

Owned<Mat> create_product_matrix(const Comm& comm, const MatrixActions& actions) {
  Owned<Mat> shell;
  check(MatCreateShell(comm.get(), static_cast<PetscInt>(actions.local_rows),
                       static_cast<PetscInt>(actions.local_columns), PETSC_DETERMINE, PETSC_DETERMINE,
                       const_cast<MatrixActions*>(&actions), shell.out()));
  check(set_shell_operation(shell, MATOP_MULT, multiply<&MatrixActions::multiply>));
  check(set_shell_operation(shell, MATOP_MULT_TRANSPOSE, multiply<&MatrixActions::multiply_transposed>));
  check(set_shell_operation(shell, MATOP_NORM, norm));
  check(set_shell_operation(shell, MATOP_CONVERT, convert));
  return shell;
}

}  // namespace lsdae::detail
