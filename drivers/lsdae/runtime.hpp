#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arguments.hpp"

/// Starting and ending MPI and PETSc, and reading PETSc's options database.
namespace program {

void start_mpi(int& argc, char**& argv);
int rank();
int ranks();

/// Starts PETSc and SLEPc on the options of the command line, with no stack traces and no signal handler.
/// Returns PETSc's complaint if that fails on this rank.
std::optional<std::string> start_petsc(const Arguments& arguments);
/// The same for the end, where PETSc reads options such as -log_view.
std::optional<std::string> end_petsc();

/// The options files that the command line names.
std::vector<std::string> options_files(const Arguments& arguments);
/// Throws InvalidInput on all ranks if one cannot read them. `start_petsc` leaves such files out.
void require_options_files(const Arguments& arguments);

/// The value in the database, which then counts as read. It is empty for an option without a value.
std::optional<std::string> option(const std::string& name);
/// Every value that -set has had, in options files, the environment and the command line, in that order.
const std::vector<std::string>& all_values_of_set();
/// The options that nothing has read, and that PETSc will not read at its end.
std::vector<std::string> unread_options();

}  // namespace program
