#include "linear/kkt_operator.hpp"

#include <petsc/private/matimpl.h>

#include <algorithm>
#include <array>

#include "linear/assembled_kkt.hpp"
#include "space/constraints.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {
namespace {

constexpr const char* shell_name = "lsdae_kkt";

/// The kernel has only both products at once, so the other gets zeros.
MatrixActions actions_of_a(const BlockMatrix& matrix) {
  const std::size_t rows = matrix.local_rows();
  const std::size_t columns = matrix.space().local_size();
  return {rows, columns,
          [&matrix, rows, columns](std::span<const double> in, std::span<double> out) {
            std::vector<double> unused(columns);
            matrix.multiply(in, std::vector<double>(rows), 0, out, unused);
          },
          [&matrix, rows, columns](std::span<const double> in, std::span<double> out) {
            std::vector<double> unused(rows);
            matrix.multiply(std::vector<double>(columns), in, 0, unused, out);
          },
          [&matrix] { return copy_matrix(matrix); }};
}

MatrixActions actions_of_c(const Space& space) {
  return {
      local_constraints(space), space.local_size(),
      [&space](std::span<const double> in, std::span<double> out) { multiply_constraints(space, in, out); },
      [&space](std::span<const double> in, std::span<double> out) {
        std::ranges::fill(out, 0);
        add_transposed_constraints(space, in, out);
      },
      [&space] { return copy_constraints(space); }};
}

Owned<Mat> virtual_transpose(Mat matrix, const char* name) {
  Owned<Mat> result;
  check(MatCreateTranspose(matrix, result.out()));
  check(PetscObjectSetName(result.object(), name));
  return result;
}

Mat shell_of(Mat nest) {
  PetscObject shell = nullptr;
  check(PetscObjectQuery(reinterpret_cast<PetscObject>(nest), shell_name, &shell));
  return reinterpret_cast<Mat>(shell);
}

/// The nest's own product would pass over A twice, and its own conversions crash on blocks that have no rows
/// to read.
void take_over_operations(Mat nest, Mat shell) {
  check(PetscObjectCompose(reinterpret_cast<PetscObject>(nest), shell_name,
                           reinterpret_cast<PetscObject>(shell)));
  nest->ops->mult = nest->ops->multtranspose = [](Mat self, Vec x, Vec y) {
    return callback([&] { check(shell_of(self)->ops->mult(shell_of(self), x, y)); });
  };
  for (const char* name : {"MatConvert_nest_aij_C", "MatConvert_nest_seqaij_C", "MatConvert_nest_mpiaij_C",
                           "MatConvert_nest_seqdense_C", "MatConvert_nest_mpidense_C"}) {
    check(PetscObjectComposeFunction(reinterpret_cast<PetscObject>(nest), name, nullptr));
  }
  nest->ops->convert = [](Mat self, MatType type, MatReuse reuse, Mat* result) {
    return callback([&] {
      convert_copy(assemble_kkt(*KktOperator::behind(shell_of(self)), false), type, reuse, result);
    });
  };
}

}  // namespace

KktOperator::KktOperator(const BlockMatrix& matrix, double alpha)
    : matrix_(matrix),
      alpha_(alpha),
      rows_(matrix.local_rows()),
      columns_(matrix.space().local_size()),
      constraints_(local_constraints(matrix.space())) {
  const auto size = static_cast<PetscInt>(local_size());
  check(MatCreateShell(matrix.space().comm().get(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, this,
                       shell_.out()));
  check(PetscObjectSetName(shell_.object(), shell_name));
  const auto product = +[](Mat shell, Vec x, Vec y) {
    return callback([&] {
      const KktOperator& self = *behind(shell);
      self.multiply(self.split<const double>(ReadEntries(x)), self.split<double>(WriteEntries(y)));
    });
  };
  check(set_shell_operation(shell_, MATOP_MULT, product));
  check(set_shell_operation(shell_, MATOP_MULT_TRANSPOSE, product));
  check(MatSetOption(shell_, MAT_SYMMETRIC, PETSC_TRUE));
}

const KktOperator* KktOperator::behind(Mat matrix) {
  const char* name = nullptr;
  check(PetscObjectGetName(reinterpret_cast<PetscObject>(matrix), &name));
  void* context = nullptr;
  if (std::string_view(name) == shell_name) {
    check(MatShellGetContext(matrix, static_cast<void*>(&context)));
  }
  return static_cast<const KktOperator*>(context);
}

void KktOperator::create_nest(bool as_aij) {
  if (nest_ != nullptr) {
    return;
  }
  const Comm& comm = matrix_.space().comm();
  a_actions_ = actions_of_a(matrix_);
  c_actions_ = actions_of_c(matrix_.space());
  a_ = as_aij ? a_actions_.assemble() : create_product_matrix(comm, a_actions_);
  c_ = as_aij ? c_actions_.assemble() : create_product_matrix(comm, c_actions_);
  is_assembled_ = as_aij;
  Owned<Mat> identity;
  const auto rows = static_cast<PetscInt>(rows_);
  check(MatCreateConstantDiagonal(comm.get(), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, alpha_,
                                  identity.out()));
  check(PetscObjectSetName(identity.object(), "alpha I"));
  check(PetscObjectSetName(a_.object(), "A"));
  check(PetscObjectSetName(c_.object(), "C"));
  const Owned<Mat> a_transposed = virtual_transpose(a_, "A^T");
  const Owned<Mat> c_transposed = virtual_transpose(c_, "C^T");
  const std::array<Mat, 9> blocks{identity,     a_,      nullptr, a_transposed, nullptr,
                                  c_transposed, nullptr, c_,      nullptr};
  check(MatCreateNest(comm.get(), 3, nullptr, 3, nullptr, blocks.data(), nest_.out()));
  check(PetscObjectSetName(nest_.object(), "lsdae_kkt_blocks"));
  check(MatSetOption(nest_, MAT_SYMMETRIC, PETSC_TRUE));
  take_over_operations(nest_, shell_);
}

void KktOperator::multiply_assembled(KktInput x, KktOutput y) const {
  const Comm& comm = matrix_.space().comm();
  const Owned<Vec> coefficients = view_as_vector(comm, x.coefficients);
  const Owned<Vec> residual = view_as_vector(comm, x.residual);
  const Owned<Vec> rows = view_as_vector(comm, y.residual);
  const Owned<Vec> gradient = view_as_vector(comm, y.coefficients);
  check(MatMult(a_, coefficients, rows));
  check(VecAXPY(rows, alpha_, residual));
  check(MatMultTranspose(a_, residual, gradient));
  check(MatMultTransposeAdd(c_, view_as_vector(comm, x.multipliers), gradient, gradient));
  check(MatMult(c_, coefficients, view_as_vector(comm, y.multipliers)));
}

void KktOperator::multiply(KktInput x, KktOutput y) const {
  if (is_assembled_) {
    multiply_assembled(x, y);
  } else {
    matrix_.multiply(x.coefficients, x.residual, alpha_, y.residual, y.coefficients);
    multiply_constraints(matrix_.space(), x.coefficients, y.multipliers);
    add_transposed_constraints(matrix_.space(), x.multipliers, y.coefficients);
  }
  if (constraint_change_ != nullptr) {
    add_constraint_change(x, y);
  }
}

void KktOperator::add_constraint_change(KktInput x, KktOutput y) const {
  const Comm& comm = matrix_.space().comm();
  const Owned<Vec> jumps = view_as_vector(comm, y.multipliers);
  const Owned<Vec> gradient = view_as_vector(comm, y.coefficients);
  check(MatMultAdd(constraint_change_, view_as_vector(comm, x.coefficients), jumps, jumps));
  check(MatMultTransposeAdd(constraint_change_, view_as_vector(comm, x.multipliers), gradient, gradient));
}

}  // namespace lsdae::detail
