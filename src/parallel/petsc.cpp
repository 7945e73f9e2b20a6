#include "parallel/petsc.hpp"

#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <map>

#include "parallel/startup.hpp"

#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

// PETSc itself is one state for each process, and not for use from several threads.
struct LastError {
  std::string message;
  /// Of the communicator on which PETSc raised it, and of the one that we work on.
  int raised_on_ranks = 0;
  int working_ranks = 0;
  std::exception_ptr deferred;
};

LastError& last_error() {
  static LastError error;
  return error;
}

PetscErrorCode record(MPI_Comm comm, int /*line*/, const char* /*function*/, const char* /*file*/,
                      PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL) {
    static_cast<void>(callback([&] { last_error().message = message != nullptr ? message : ""; }));
    MPI_Comm_size(comm, &last_error().raised_on_ranks);
  }
  return code;
}

std::string take_message(PetscErrorCode code) {
  if (const std::exception_ptr deferred = std::exchange(last_error().deferred, nullptr)) {
    std::rethrow_exception(deferred);
  }
  if (code == PETSC_ERR_MEM) {
    return "out of memory";
  }
  std::string message = std::exchange(last_error().message, {});
  message.erase(message.find_last_not_of(" \n") + 1);
  return message.empty() ? "error code " + std::to_string(code) : message;
}

/// Forgotten when PETSc ends, since a host may start it again.
std::map<std::string, PetscLogEvent, std::less<>>& log_events() {
  static auto* events = new std::map<std::string, PetscLogEvent, std::less<>>;
  return *events;
}

PetscLogEvent log_event(const char* name) {
  static PetscClassId class_id = 0;
  auto& events = log_events();
  if (events.empty()) {
    check(PetscClassIdRegister("lsdae", &class_id));
    check(PetscRegisterFinalize([] { return callback([] { log_events().clear(); }); }));
  }
  const auto [place, is_new] = events.try_emplace(name);
  if (is_new) {
    check(PetscLogEventRegister(name, class_id, &place->second));
  }
  return place->second;
}

}  // namespace

PetscScope::PetscScope(const Comm& comm) : outer_ranks_(last_error().working_ranks) {
  require_mpi();
  if (!PetscInitializeCalled) {
    throw Failure("this call needs PETSc, and came after PetscFinalize");
  }
  check(PetscPushErrorHandler(record, nullptr));
  last_error().working_ranks = comm.size();
}

PetscScope::~PetscScope() {
  last_error().working_ranks = outer_ranks_;
  static_cast<void>(PetscPopErrorHandler());
}

void check(PetscErrorCode code) {
  if (code == success) {
    return;
  }
  const int raised_on_ranks = std::exchange(last_error().raised_on_ranks, 1);
  const std::string message = "PETSc failed: " + take_message(code);
  if (std::max(raised_on_ranks, 1) >= last_error().working_ranks) {
    throw Failure(message);
  }
  throw LocalFailure(message);
}

void check_options(PetscErrorCode code) {
  if (code != success) {
    throw InvalidInput("PETSc refused an option: " + take_message(code));
  }
}

PetscErrorCode defer_exception() noexcept {
  last_error().deferred = std::current_exception();
  return static_cast<PetscErrorCode>(PETSC_ERR_USER);
}

Owned<Vec> create_vector(const Comm& comm, std::size_t local_size) {
  Owned<Vec> vector;
  check(VecCreate(comm.get(), vector.out()));
  check(VecSetSizes(vector, static_cast<PetscInt>(local_size), PETSC_DETERMINE));
  check(VecSetType(vector, VECSTANDARD));
  return vector;
}

Owned<Vec> view_as_vector(const Comm& comm, std::span<const double> entries) {
  Owned<Vec> vector;
  const auto size = static_cast<PetscInt>(entries.size());
  check(comm.size() == 1
            ? VecCreateSeqWithArray(comm.get(), 1, size, entries.data(), vector.out())
            : VecCreateMPIWithArray(comm.get(), 1, size, PETSC_DETERMINE, entries.data(), vector.out()));
  return vector;
}

bool has_option(const std::string& prefix, const std::string& name) {
  PetscBool found = PETSC_FALSE;
  check_options(PetscOptionsHasName(nullptr, nullptr, ("-" + prefix + name).c_str(), &found));
  return found == PETSC_TRUE;
}

bool has_options_under(const std::string& prefix) {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  const bool found =
      lower_case(fmt::format(" {}", all)).find(lower_case(fmt::format(" -{}", prefix))) != std::string::npos;
  check(PetscFree(all));
  return found;
}

void print_line(const Comm& comm, const std::string& line) {
  check(PetscPrintf(comm.get(), "%s\n", line.c_str()));
}

Timed::Timed(const char* event, double& seconds)
    : event_(log_event(event)), seconds_(seconds), start_(MPI_Wtime()) {
  check(PetscLogEventBegin(event_, nullptr, nullptr, nullptr, nullptr));
}

Timed::~Timed() {
  seconds_ += MPI_Wtime() - start_;
  static_cast<void>(PetscLogEventEnd(event_, nullptr, nullptr, nullptr, nullptr));
}

}  // namespace lsdae::detail
