#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <lsdae/error.hpp>
#include <lsdae/solve.hpp>
#include <new>
#include <thread>

#include "runtime.hpp"
#include "usage.hpp"
#include "values.hpp"

namespace program {
namespace {

using lsdae::Status;

void print_error(const std::string& message) { std::fputs(("lsdae: " + message + '\n').c_str(), stderr); }

/// Prints the error and writes the report, on the rank that calls it. Returns the exit code.
int conclude(Run& run) {
  if (run.report.status == Status::ok && std::ferror(stdout) != 0) {
    run.report.status = Status::failed;
    run.report.message = "cannot write the results to standard output";
  }
  const Status status = run.report.status;
  if (status != Status::ok) {
    print_error(run.report.message);
  }
  try {
    run.write_report();
  } catch (const std::exception& error) {
    print_error(error.what());
    return static_cast<int>(status == Status::ok || status == Status::tolerance_not_met ? Status::failed
                                                                                        : status);
  }
  return static_cast<int>(status);
}

/// For a failure that the other ranks may not know of.
[[noreturn]] void abort_all(Run& run, Status status, const std::string& message) {
  run.progress.stop();
  // If several ranks fail alike, the lowest ends the others before they speak.
  std::this_thread::sleep_for(std::chrono::milliseconds(std::min(rank(), 4) * 700));
  run.report.status = status;
  run.report.message = rank() == 0 ? message : fmt::format("rank {}: {}", rank(), message);
  const int code = conclude(run);
  if (ranks() > 1) {
    MPI_Abort(MPI_COMM_WORLD, code);
  }
  MPI_Finalize();
  std::fflush(nullptr);
  std::_Exit(code);
}

void start_petsc_or_abort(Run& run) {
  if (const std::optional<std::string> complaint = start_petsc(run.arguments)) {
    try {
      run.claim_report_alone();
    } catch (const lsdae::Error& error) {
      run.warn(error.what());
    }
    abort_all(run, Status::invalid_input, *complaint);
  }
}

void run_command(Run& run) {
  run.claim_report();
  require_options_files(run.arguments);
  const Command& command = chosen_command(run.arguments);
  warn_of_idle_options(run, command);
  // The tables always take long, and print little meanwhile.
  if (flag_option("-progress").value_or(command.name == "tables" || error_is_terminal()) && rank() == 0) {
    run.progress.start();
  }
  command.run(run);
}

/// Leaves the outcome in the report. It is the same on all ranks.
void attempt_command(Run& run) {
  const auto record = [&](const lsdae::Error& error) {
    run.report.status = error.status();
    run.report.message = error.what();
  };
  try {
    run_command(run);
  } catch (const lsdae::LocalFailure& error) {
    abort_all(run, Status::failed, error.what());
  } catch (const lsdae::Refusal& refusal) {
    run.note(refusal.diagnosis());
    record(refusal);
  } catch (const lsdae::Error& error) {
    record(error);
  } catch (const std::bad_alloc&) {
    abort_all(run, Status::failed, "out of memory");
  } catch (const std::exception& error) {
    abort_all(run, Status::failed, error.what());
  }
  run.progress.stop();
}

int execute(Arguments arguments) {
  if (const std::optional<std::string> screen = requested_screen(arguments)) {
    std::fputs(rank() == 0 ? screen->c_str() : "", stdout);
    return 0;
  }
  Run run(std::move(arguments));
  run.report.ranks = ranks();
  start_petsc_or_abort(run);

  const double start = MPI_Wtime();
  attempt_command(run);
  double seconds = MPI_Wtime() - start;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  run.report.seconds = seconds;
  // Work that ended early had no chance to read its options.
  if (run.report.status == Status::ok || run.report.status == Status::tolerance_not_met) {
    warn_of_unread_options(run);
  }
  if (const std::optional<std::string> complaint = end_petsc()) {
    abort_all(run, Status::invalid_input, *complaint);
  }

  int code = rank() == 0 ? conclude(run) : 0;
  MPI_Bcast(&code, 1, MPI_INT, 0, MPI_COMM_WORLD);
  return code;
}

}  // namespace
}  // namespace program

int main(int argc, char** argv) {
  program::start_mpi(argc, argv);
  const int code = program::execute(program::sort_arguments({argv, static_cast<std::size_t>(argc)}));
  // mpirun kills the other ranks as soon as one has ended with an error.
  std::fflush(nullptr);
  MPI_Finalize();
  return code;
}
