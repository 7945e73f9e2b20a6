#pragma once

namespace lsdae::detail {

/// Starts whichever of MPI, PETSc and SLEPc the host has not, and arranges for them to end. Not collective,
/// except that starting MPI is.
void start_libraries();

bool mpi_has_ended();
/// Throws Failure after MPI_Finalize.
void require_mpi();

}  // namespace lsdae::detail
