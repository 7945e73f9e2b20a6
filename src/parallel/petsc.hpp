#pragma once

#include <petscvec.h>

#include <exception>
#include <span>
#include <string>
#include <type_traits>
#include <utility>

#include "parallel/comm.hpp"
#include "parallel/versions.hpp"

namespace lsdae::detail {

/// While one lives, PETSc prints no stack trace: `check` turns its errors into exceptions. Every public
/// function that calls PETSc holds one.
class PetscScope {
 public:
  explicit PetscScope(const Comm& comm);
  PetscScope(const PetscScope&) = delete;
  PetscScope& operator=(const PetscScope&) = delete;
  ~PetscScope();

 private:
  int outer_ranks_;
};

/// Throws what a callback of ours threw, else Failure if PETSc raised the error on all ranks, else
/// LocalFailure.
void check(PetscErrorCode code);
/// For calls that read the options database, which fail alike on all ranks: throws InvalidInput.
void check_options(PetscErrorCode code);

/// Keeps the current exception for `check`, which throws it again outside PETSc's C frames.
PetscErrorCode defer_exception() noexcept;

/// The body of a callback that PETSc calls.
template <class Work>
PetscErrorCode callback(const Work& work) noexcept {
  try {
    work();
    return success;
  } catch (...) {
    return defer_exception();
  }
}

/// Owns one reference to a PETSc or SLEPc object.
template <class Handle>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() {
    // A host may end PETSc while our objects are still in scope.
    if (handle_ != nullptr && PetscInitializeCalled) {
      static_cast<void>(PetscObjectDestroy(reinterpret_cast<PetscObject*>(&handle_)));
    }
  }

  operator Handle() const { return handle_; }
  [[nodiscard]] PetscObject object() const { return reinterpret_cast<PetscObject>(handle_); }
  /// For PETSc's Create functions.
  Handle* out() {
    *this = Owned();
    return &handle_;
  }

 private:
  Handle handle_ = nullptr;
};

template <class Handle>
bool has_type(Handle object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

/// This rank's entries of a vector, for as long as it lives. Scalar is double or const double.
template <class Scalar>
class Entries : public std::span<Scalar> {
 public:
  explicit Entries(Vec vector) : vector_(vector) {
    PetscInt size = 0;
    check(VecGetLocalSize(vector, &size));
    if constexpr (std::is_const_v<Scalar>) {
      check(VecGetArrayRead(vector, &array_));
    } else {
      check(VecGetArray(vector, &array_));
    }
    static_cast<std::span<Scalar>&>(*this) = {array_, static_cast<std::size_t>(size)};
  }
  Entries(const Entries&) = delete;
  Entries& operator=(const Entries&) = delete;
  ~Entries() {
    if constexpr (std::is_const_v<Scalar>) {
      static_cast<void>(VecRestoreArrayRead(vector_, &array_));
    } else {
      static_cast<void>(VecRestoreArray(vector_, &array_));
    }
  }

 private:
  Vec vector_;
  Scalar* array_ = nullptr;
};
using ReadEntries = Entries<const double>;
using WriteEntries = Entries<double>;

/// A vector of zeros. Collective.
Owned<Vec> create_vector(const Comm& comm, std::size_t local_size);

/// A vector over the caller's array, which must outlive it. Collective.
Owned<Vec> view_as_vector(const Comm& comm, std::span<const double> entries);

/// Whether the options database has -<prefix><name>. Asking counts as reading it.
bool has_option(const std::string& prefix, const std::string& name);
/// Whether the database has any option whose name begins so.
bool has_options_under(const std::string& prefix);

/// Prints one line on the first rank.
void print_line(const Comm& comm, const std::string& line);

/// A stretch of work that -log_view lists, and whose duration is added to `seconds`.
class Timed {
 public:
  Timed(const char* event, double& seconds);
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;
  ~Timed();

 private:
  PetscLogEvent event_ = 0;
  double& seconds_;
  double start_;
};

}  // namespace lsdae::detail
