#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/diagnosis.hpp>
#include <lsdae/error.hpp>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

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

/// Like `diagnose`, and where conditions stand at both ends, it also solves to see whether they fix one
/// solution. An ill-posed problem gives an `objection`, not an exception. Collective.
LSDAE_API Diagnosis check(MPI_Comm comm, const Problem& problem, const Options& options = {});

}  // namespace lsdae
