#pragma once

#include <lsdae/error.hpp>
#include <lsdae/options.hpp>
#include <lsdae/solution.hpp>

#include <map>
#include <optional>
#include <string>

#include "harness/trial.hpp"

namespace lsdae::test {

/// How a solve ended, as the program would tell it.
struct Ending {
  Status status = Status::ok;
  /// The error and the warnings.
  std::string message{};
  /// With the exit codes 0 and 4.
  std::optional<Solution> solution{};
  double seconds = 0;
};

/// Runs `solve`, and catches its errors. Collective.
Ending attempt(const std::function<Solution()>& solve);

/// Only the first two are right for a well-posed problem.
enum class Verdict { met, not_met, silently_wrong, low_estimate, refused, failed };
const char* name(Verdict verdict);

struct Judgement {
  Verdict verdict = Verdict::met;
  /// The unknown that decided, with its error and estimate relative to its true size, and what the solver
  /// said.
  std::string details{};
  double seconds = 0;

  [[nodiscard]] bool right() const { return verdict == Verdict::met || verdict == Verdict::not_met; }
};

/// Solves a trial on MPI_COMM_WORLD, and compares with its reference. The size of an unknown comes from the
/// reference too, unless it is zero throughout. Collective.
class Judge {
 public:
  explicit Judge(Trial trial) : trial_(std::move(trial)) {}

  /// `options` must hold rtol.
  Judgement operator()(const Options& options);

 private:
  const std::vector<Precise>& reference_at(double t);

  Trial trial_;
  /// The same times recur at each tolerance.
  std::map<double, std::vector<Precise>> known_;
};

}  // namespace lsdae::test
