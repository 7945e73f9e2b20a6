#pragma once

#include <petscmat.h>

/// What differs between the PETSc versions from 3.18 on.
namespace lsdae::detail {

/// PETSC_SUCCESS came with 3.19.
inline constexpr auto success = static_cast<PetscErrorCode>(0);

template <class Function>
PetscErrorCode set_shell_operation(Mat shell, MatOperation operation, Function* function) {
#if PETSC_VERSION_GE(3, 24, 0)
  return MatShellSetOperation(shell, operation, reinterpret_cast<PetscErrorCodeFn*>(function));
#else
  return MatShellSetOperation(shell, operation, reinterpret_cast<void (*)()>(function));
#endif
}

}  // namespace lsdae::detail
