#include <fmt/core.h>

#include <cmath>
#include <lsdae/solve.hpp>

#include "parallel/budget.hpp"
#include "parallel/database.hpp"
#include "parallel/petsc.hpp"
#include "solve/constants.hpp"
#include "solve/from_guess.hpp"
#include "solve/well_posed.hpp"
#include "space/solution_curve.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

/// Follows a solution from one value of a parameter to another: each step starts from the last solution and
/// its mesh. Steps are in the logarithm of the parameter unless that passes zero, and halve where one fails.
class Continuation {
 public:
  Continuation(const Comm& comm, const ProblemFamily& family, double from, double to, const Options& options)
      : comm_(comm),
        family_(family),
        from_(from),
        to_(to),
        options_(options),
        is_geometric_(from / to > 0 && to != 0) {}

  Solution run() {
    const double largest = is_geometric_ ? std::log(solving::largest_factor) / std::abs(std::log(to_ / from_))
                                         : solving::largest_share;
    solve_at(0);
    double share = 0;
    double step = std::min(largest, 1.0);
    for (int count = 0; share < 1; ++count) {
      const double next = std::min(share + step, 1.0);
      try {
        solve_at(next);
        share = next;
        step = std::min(solving::step_growth * step, largest);
      } catch (const Error& error) {
        step = (next - share) / 2;
        if (error.status() == Status::invalid_input || dynamic_cast<const LocalFailure*>(&error) != nullptr) {
          throw;
        }
        if (step < solving::least_step * std::min(largest, 1.0) || count > solving::most_continuation_steps) {
          throw Failure(
              fmt::format("the continuation from {:g} to {:g} got no further than {:.6g}, where the solution "
                          "may turn back or cease to exist; beyond it, {}",
                          from_, to_, value_at(share), error.what()));
        }
      }
    }
    const Problem problem = problem_at(1);
    Options last = options_;
    if (!has_mesh(last)) {
      last.rtol = last.rtol.value_or(solving::linearization_rtol);
      last.mesh = mesh_for(problem);
    }
    return solve_from(comm_, problem, last, curve_);
  }

 private:
  [[nodiscard]] double value_at(double share) const {
    return share == 1      ? to_
           : is_geometric_ ? from_ * std::pow(to_ / from_, share)
                           : std::lerp(from_, to_, share);
  }

  [[nodiscard]] Problem problem_at(double share) const {
    Problem problem = family_(value_at(share));
    if (unknowns_ > 0 && problem.unknowns != unknowns_) {
      throw InvalidInput("the parameter of a continuation must not change the unknowns");
    }
    return problem;
  }

  /// None for a march, and where the interval has changed.
  [[nodiscard]] std::vector<double> mesh_for(const Problem& problem) const {
    if (!keeps_mesh_ || curve_->points().front() != problem.start || curve_->points().back() != problem.end) {
      return {};
    }
    const std::vector<double>& points = curve_->points();
    std::vector<double> mesh;
    for (std::size_t i = 0; i + 1 < points.size(); i += std::ssize(points) > solving::few_intervals ? 2 : 1) {
      mesh.push_back(points[i]);
    }
    mesh.push_back(points.back());
    return mesh;
  }

  void solve_at(double share) {
    Budget(comm_, options_).monitor(fmt::format("continuation: {:.6g}", value_at(share)));
    const Problem problem = problem_at(share);
    Options own = auxiliary_options(options_);
    own.rtol = solving::continuation_rtol;
    own.atol = options_.atol;
    own.check = options_.check && !curve_;
    own.monitor = options_.monitor;
    own.max_rounds = curve_ ? solving::continuation_rounds : options_.max_rounds;
    own.mesh = mesh_for(problem);
    try {
      const Solution solution = solve_from(comm_, problem, own, curve_);
      curve_ = std::make_shared<const SolutionCurve>(SolutionData::of(solution));
      keeps_mesh_ = solution.summary().strategy == Strategy::global;
      unknowns_ = problem.unknowns;
    } catch (const ToleranceNotMet& shortfall) {
      // Its solution is one of another problem, which the caller must not take for theirs.
      throw Failure(fmt::format("at {:.6g}, {}", value_at(share), shortfall.what()));
    }
  }

  const Comm& comm_;
  const ProblemFamily& family_;
  double from_;
  double to_;
  const Options& options_;
  bool is_geometric_;
  std::shared_ptr<const SolutionCurve> curve_;
  bool keeps_mesh_ = false;
  int unknowns_ = 0;
};

}  // namespace
}  // namespace detail

Solution solve_by_continuation(MPI_Comm comm, const ProblemFamily& family, double from, double to,
                               const Options& options) {
  if (!family || !std::isfinite(from) || !std::isfinite(to)) {
    throw InvalidInput("a continuation needs a family of problems, and two finite values of its parameter");
  }
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  const double start = MPI_Wtime();
  const Options resolved = detail::resolve(ranks, options);
  if (const Problem last = family(to); from == to || detail::is_linear(last)) {
    return detail::solve_from(ranks, last, resolved, nullptr);
  }
  detail::SolutionData data =
      detail::SolutionData::of(detail::Continuation(ranks, family, from, to, resolved).run());
  data.summary.seconds.total = ranks.max(MPI_Wtime() - start);
  return detail::SolutionData::wrap(std::move(data));
}

}  // namespace lsdae
