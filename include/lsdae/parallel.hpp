#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/problem_file.hpp>

#include <functional>
#include <string>

namespace lsdae {

/// Reads a problem file on rank 0 and shares its text. Collective.
LSDAE_API Problem read_problem(MPI_Comm comm, const std::string& path, const Parameters& parameters = {});

/// `options` with the -lsdae_ options of PETSc's database applied, and `read_database` switched off.
/// Throws InvalidInput for a misspelt option or a value out of range. Collective.
LSDAE_API Options read_options(MPI_Comm comm, Options options = {});

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the error of the
/// lowest such rank. Collective.
LSDAE_API void fail_together(MPI_Comm comm, const std::function<void()>& work);

}  // namespace lsdae
