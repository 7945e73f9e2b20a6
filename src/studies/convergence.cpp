#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/convergence.hpp>
#include <lsdae/solve.hpp>
#include <numeric>

#include "parallel/database.hpp"
#include "parallel/memory.hpp"
#include "space/nested_errors.hpp"
#include "support/limits.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

constexpr int most_levels = 40;
/// A reference solution is good enough if its error is below this share of the finest level's, or below this
/// relative error, where the levels are at their rounding floor.
constexpr double reference_share = 0.5;
constexpr double reference_rtol = 1e-8;

Options bisected(const Comm& comm, Options options) {
  if (options.intervals) {
    *options.intervals *= 2;
    return options;
  }
  comm.together([&] {
    std::vector<double> points{options.mesh.front()};
    for (const double t : std::span(options.mesh).subspan(1)) {
      points.insert(points.end(), {std::midpoint(points.back(), t), t});
    }
    options.mesh = std::move(points);
  });
  return options;
}

/// The last mesh would otherwise be refused only after all the others have been solved.
void check_levels(const Comm& comm, const Problem& problem, const Options& options, int levels) {
  if (levels < 2 || levels > most_levels) {
    throw InvalidInput(fmt::format("the number of levels is {}, but must be from 2 to the limit of {}",
                                   levels, most_levels));
  }
  const double finest = std::ldexp(options.intervals.value_or(std::ssize(options.mesh) - 1), levels - 1);
  require_memory(comm,
                 8 * sizeof(double) * finest * problem.unknowns * (fixed_degree(options) + 1) / comm.size());
}

/// Two degrees higher, and with the default discretization, whatever is under study.
Options reference_options(Options options) {
  const Options defaults;
  options.degree = std::min(fixed_degree(options) + 2, limits::degree);
  options.basis = defaults.basis;
  options.basis_points.clear();
  options.nodes = defaults.nodes;
  options.node_count.reset();
  options.node_points.clear();
  options.functional = defaults.functional;
  return options;
}

Errors orders_between(const Errors& coarse, const Errors& fine) {
  const auto order = [](std::optional<double> before, std::optional<double> after) {
    const double value = std::log2(before.value_or(0) / after.value_or(0));
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  };
  Errors orders{order(coarse.l2, fine.l2), order(coarse.h1, fine.h1)};
  std::ranges::transform(coarse.max, fine.max, std::back_inserter(orders.max), order);
  return orders;
}

class Study {
 public:
  Study(MPI_Comm comm, const Problem& problem, Options options)
      : host_(comm), comm_(comm), problem_(problem), options_(std::move(options)) {}

  Convergence run(int levels) {
    solve_levels(levels);
    describe(solutions_.front());
    if (!compare_with_exact()) {
      compare_with_finer();
    }
    for (std::size_t i = 0; i < solutions_.size(); ++i) {
      Convergence::Level& level = result_.levels[i];
      level.intervals = solutions_[i].intervals();
      level.orders = orders_between(result_.levels[i == 0 ? 0 : i - 1].errors, level.errors);
    }
    result_.levels.front().orders = {.max = std::vector<std::optional<double>>(result_.names.size())};
    return result_;
  }

 private:
  void say(const std::string& activity) const {
    if (options_.progress) {
      options_.progress(activity);
    }
  }

  /// Leaves the options of the last mesh that was solved.
  void solve_levels(int levels) {
    solutions_.push_back(solve(host_, problem_, options_));
    options_.check = false;
    for (int level = 2; level <= levels; ++level) {
      say(fmt::format("mesh {} of {}", level, levels));
      Options finer = bisected(comm_, options_);
      try {
        solutions_.push_back(solve(host_, problem_, finer));
      } catch (const Failure& failure) {
        result_.failure = fmt::format("on mesh {} of {}: {}", level, levels, failure.what());
        break;
      }
      options_ = std::move(finer);
    }
    result_.levels.resize(solutions_.size());
  }

  void describe(const Solution& first) {
    result_.degree = first.degree();
    result_.names = first.names();
    result_.diagnosis = first.summary().diagnosis;
    if (result_.diagnosis && result_.diagnosis->index) {
      result_.expected_order = result_.degree - std::max(*result_.diagnosis->index, 1) + 1;
    }
  }

  bool compare_with_exact() {
    if (!problem_.exact || !problem_.without_exact.empty()) {
      return false;
    }
    say("comparing with the exact solution");
    try {
      for (std::size_t i = 0; i < solutions_.size(); ++i) {
        result_.levels[i].errors = solutions_[i].errors(problem_);
      }
    } catch (const LocalFailure&) {
      throw;
    } catch (const Error& error) {
      result_.warnings.push_back(fmt::format("the exact solution is of no use: {}", error.what()));
      return false;
    }
    return true;
  }

  void compare_with_finer() {
    say("comparing with a finer solution");
    Options options = reference_options(result_.failure.empty() ? bisected(comm_, options_) : options_);
    options.check = result_.diagnosis.has_value();
    options.estimate = true;
    if (compare_with(solve(host_, problem_, options))) {
      return;
    }
    // A finer mesh may miss a layer just as the others do. Refinement keeps all its points.
    say("refining the reference solution");
    options.rtol = reference_rtol;
    const auto refined = [&] {
      try {
        return solve(host_, problem_, options);
      } catch (const ToleranceNotMet& failure) {
        return failure.best();
      }
    };
    if (!compare_with(refined())) {
      result_.warnings.emplace_back(
          "the reference solution is not much better than those compared with it, so their errors may be "
          "larger than shown");
    }
  }

  /// False unless the reference's own estimated error is small beside the errors that it measures.
  bool compare_with(const Solution& reference) {
    result_.reference = {reference.degree(), reference.intervals()};
    for (std::size_t i = 0; i < solutions_.size(); ++i) {
      result_.levels[i].errors = nested_errors(SolutionData::of(solutions_[i]), SolutionData::of(reference));
    }
    const Summary& summary = reference.summary();
    for (std::size_t u = 0; u < summary.estimate.size(); ++u) {
      if (summary.estimate[u] > reference_share * result_.levels.back().errors.max[u].value_or(0) +
                                    reference_rtol * summary.sizes[u]) {
        return false;
      }
    }
    return true;
  }

  MPI_Comm host_;
  Comm comm_;
  const Problem& problem_;
  Options options_;
  std::vector<Solution> solutions_;
  Convergence result_;
};

}  // namespace
}  // namespace detail

Convergence converge(MPI_Comm comm, const Problem& problem, const Options& options, int levels) {
  const detail::Comm ranks(comm);
  Options first = detail::resolve(ranks, options);
  first.rtol.reset();
  first.atol.reset();
  first.estimate = false;
  if (!detail::has_mesh(first)) {
    first.intervals = 4;
    // At degree 8, most errors would be rounding alone from the second mesh on.
    if (!first.degree && first.basis_points.empty()) {
      first.degree = 5;
    }
  }
  detail::check_levels(ranks, problem, first, levels);
  const Problem linear = linearize(comm, problem, options);
  return detail::Study(comm, linear, std::move(first)).run(levels);
}

}  // namespace lsdae
