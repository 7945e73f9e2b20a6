#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/diagnosis.hpp>
#include <lsdae/error.hpp>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

#include <functional>
#include <string>
#include <utility>

namespace lsdae {

/// The tolerance was out of reach. It carries the best solution found, with its estimated error.
class LSDAE_API ToleranceNotMet : public Error {
 public:
  ToleranceNotMet(const std::string& message, Solution best)
      : Error(Status::tolerance_not_met, message), best_(std::move(best)) {}

  /// Not collective.
  [[nodiscard]] const Solution& best() const noexcept { return best_; }

 private:
  Solution best_;
};

/// The problem is ill-posed. It carries the diagnosis, whose objection is the message.
class LSDAE_API Refusal : public IllPosed {
 public:
  explicit Refusal(Diagnosis diagnosis) : IllPosed(diagnosis.objection), diagnosis_(std::move(diagnosis)) {}

  /// Not collective.
  [[nodiscard]] const Diagnosis& diagnosis() const noexcept { return diagnosis_; }

 private:
  Diagnosis diagnosis_;
};

/// Diagnoses the problem and solves it to the tolerance, or on the given mesh if there is no tolerance.
/// Throws InvalidInput, Refusal, ToleranceNotMet or Failure. Collective.
LSDAE_API Solution solve(MPI_Comm comm, const Problem& problem, const Options& options = {});

/// Like `diagnose`, but it also solves where only that can tell: for conditions at both ends, for switches
/// that add constraints, and for a nonlinear problem, which is diagnosed along its solution.
/// An ill-posed problem gives an `objection`, not an exception. Collective.
LSDAE_API Diagnosis check(MPI_Comm comm, const Problem& problem, const Options& options = {});

/// The problem for a value of its parameter. All ranks call it with the same values, in the same order.
using ProblemFamily = std::function<Problem(double)>;

/// Solves a nonlinear problem that is hard to guess: first for the parameter `from`, and then in steps of its
/// own choice, each from the last solution, up to `to`. The options are for that last solve. Throws as
/// `solve` does, and Failure if the path ends on the way. Collective.
LSDAE_API Solution solve_by_continuation(MPI_Comm comm, const ProblemFamily& family, double from, double to,
                                         const Options& options = {});

/// Solves a nonlinear problem, and gives its linearization along the solution: a linear problem with the same
/// solution, without surplus conditions. A linear problem is given back as it is. Throws as `solve` does, but
/// for ToleranceNotMet. Collective.
LSDAE_API Problem linearize(MPI_Comm comm, const Problem& problem, const Options& options = {});

}  // namespace lsdae
