#include "parallel/startup.hpp"

#include <slepcsys.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <lsdae/error.hpp>

#include "parallel/petsc.hpp"

namespace lsdae::detail {
namespace {

void start_mpi() {
  require_mpi();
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

/// Starting PETSc replaces the error handler of its communicator, and starting SLEPc seeds drand48. This
/// puts both back.
class HostState {
 public:
  HostState() {
    MPI_Comm_get_errhandler(MPI_COMM_SELF, &handler_);
    const unsigned short* const seed = seed48(seed_.data());
    std::copy_n(seed, seed_.size(), seed_.begin());
  }
  HostState(const HostState&) = delete;
  HostState& operator=(const HostState&) = delete;
  ~HostState() {
    MPI_Comm_set_errhandler(MPI_COMM_SELF, handler_);
    MPI_Errhandler_free(&handler_);
    seed48(seed_.data());
  }

 private:
  MPI_Errhandler handler_ = MPI_ERRHANDLER_NULL;
  std::array<unsigned short, 3> seed_{};
};

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF, while MPI still works.
void end_petsc_with_mpi() {
  const auto finalize = [](MPI_Comm, int, void*, void*) {
    return PetscInitializeCalled && PetscFinalize() != success ? MPI_ERR_OTHER : MPI_SUCCESS;
  };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finalize, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
  MPI_Comm_free_keyval(&key);
}

void start_petsc() {
  // On the world, this would hang when only a sub-communicator calls.
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  // Newer versions would list unread options on the host's standard output. PETSC_OPTIONS can still ask for
  // that.
  check(PetscOptionsSetValue(nullptr, "-options_left", "false"));
  check(PetscInitializeNoArguments());
  end_petsc_with_mpi();
}

/// It ends with PETSc, whoever ends that.
void start_slepc() {
  check(SlepcInitializeNoArguments());
  check(PetscRegisterFinalize([] { return SlepcInitializeCalled ? SlepcFinalize() : success; }));
}

}  // namespace

bool mpi_has_ended() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized != 0;
}

void require_mpi() {
  if (mpi_has_ended()) {
    throw Failure("lsdae was called after MPI_Finalize");
  }
}

void start_libraries() {
  start_mpi();
  if (PetscInitializeCalled && SlepcInitializeCalled) {
    return;
  }
  const HostState kept;
  if (!PetscInitializeCalled) {
    start_petsc();
  }
  if (!SlepcInitializeCalled) {
    start_slepc();
  }
}

}  // namespace lsdae::detail
