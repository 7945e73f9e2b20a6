#include "parallel/startup.hpp"

#include <slepcsys.h>

#include <cstdlib>
#include <lsdae/error.hpp>

#include "parallel/petsc.hpp"

namespace lsdae::detail {
namespace {

bool mpi_has_ended() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized != 0;
}

void start_mpi() {
  if (mpi_has_ended()) {
    throw Failure("lsdae was called after MPI_Finalize");
  }
  int initialized = 0;
  MPI_Initialized(&initialized);
  if (initialized != 0) {
    return;
  }
  if (MPI_Init(nullptr, nullptr) != MPI_SUCCESS) {
    throw LocalFailure("MPI could not be started");
  }
  std::atexit([] {
    if (!mpi_has_ended()) {
      MPI_Finalize();
    }
  });
}

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF, while MPI still works.
void end_petsc_with_mpi() {
  const auto finalize = [](MPI_Comm, int, void*, void*) {
    return PetscInitializeCalled && SlepcFinalize() != success ? MPI_ERR_OTHER : MPI_SUCCESS;
  };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finalize, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
}

}  // namespace

void start_libraries() {
  start_mpi();
  if (!PetscInitializeCalled) {
    // On the world, this would hang when only a sub-communicator calls.
    PETSC_COMM_WORLD = MPI_COMM_SELF;
    check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check(PetscInitializeNoArguments());
    end_petsc_with_mpi();
  }
  if (!SlepcInitializeCalled) {
    check(SlepcInitializeNoArguments());
  }
}

}  // namespace lsdae::detail
