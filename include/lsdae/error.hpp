#pragma once

#include <lsdae/api.h>

#include <stdexcept>
#include <string>

namespace lsdae {

/// How a call ended. The values are the program's exit codes.
enum class Status { ok = 0, failed = 1, invalid_input = 2, ill_posed = 3, tolerance_not_met = 4 };

/// The base of all our exceptions. A collective function throws the same one on every rank, unless it is
/// a LocalFailure.
class LSDAE_API Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}

  /// Not collective.
  [[nodiscard]] Status status() const noexcept { return status_; }

 private:
  Status status_;
};

/// A solver, a callback, memory or a file failed.
class LSDAE_API Failure : public Error {
 public:
  explicit Failure(const std::string& message) : Error(Status::failed, message) {}
};

/// A file, a problem or an option is wrong.
class LSDAE_API InvalidInput : public Error {
 public:
  explicit InvalidInput(const std::string& message) : Error(Status::invalid_input, message) {}
};

/// The problem has no solution, or more than one.
class LSDAE_API IllPosed : public Error {
 public:
  explicit IllPosed(const std::string& message) : Error(Status::ill_posed, message) {}
};

/// A failure inside a collective PETSc, HDF5 or MPI call. The other ranks may not know of it and may be
/// waiting, so the only safe answer is MPI_Abort.
class LSDAE_API LocalFailure : public Error {
 public:
  explicit LocalFailure(const std::string& message) : Error(Status::failed, message) {}
};

}  // namespace lsdae
