#include "linear/kkt_operator.hpp"

#include "space/constraints.hpp"

namespace lsdae::detail {
namespace {

constexpr const char* shell_name = "lsdae_kkt";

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

void KktOperator::multiply(KktInput x, KktOutput y) const {
  matrix_.multiply(x.coefficients, x.residual, alpha_, y.residual, y.coefficients);
  multiply_constraints(matrix_.space(), x.coefficients, y.multipliers);
  add_transposed_constraints(matrix_.space(), x.multipliers, y.coefficients);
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
