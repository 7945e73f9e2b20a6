#include <fmt/core.h>

#include <SuiteSparseQR.hpp>
#include <lsdae/error.hpp>
#include <memory>
#include <numeric>

#include "contestants.hpp"
#include "continuous_system.hpp"
#include "timing.hpp"

namespace bench {
namespace {

class Cholmod {
 public:
  Cholmod() {
    cholmod_l_start(&common_);
    common_.print = 0;
    // Shrinking the stacks would copy the factors.
    common_.SPQR_shrink = 0;
    common_.SPQR_nthreads = 1;
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() { cholmod_l_finish(&common_); }

  cholmod_common* get() { return &common_; }

  /// Takes over what CHOLMOD has allocated.
  template <class Object>
  auto own(Object* object, int (*release)(Object**, cholmod_common*)) {
    if (object == nullptr) {
      throw lsdae::Failure(fmt::format("SuiteSparse failed with the status {}", common_.status));
    }
    const auto deleter = [this, release](Object* owned) { release(&owned, &common_); };
    return std::unique_ptr<Object, decltype(deleter)>(object, deleter);
  }

 private:
  cholmod_common common_{};
};

struct Strategy {
  std::string name;
  /// Of the unknowns within an interval.
  std::vector<int> order;
  int ordering = SPQR_ORDERING_FIXED;
  /// The factor on CHOLMOD's limits for merging small fronts.
  int merging = 1;
  double seconds = 0;
};

Run run_spqr(const Example& example, const Case& mesh, const Strategy& strategy, bool with_error) {
  Run run{.remark = fmt::format("{}, merging ×{}", strategy.name, strategy.merging)};
  std::vector<double> coefficients;
  run.total_seconds = seconds_of([&] {
    Cholmod cholmod;
    cholmod_common* const common = cholmod.get();
    for (int level = 0; level < 3; ++level) {
      common->nrelax[level] *= strategy.merging;
      common->zrelax[level] *= std::min(strategy.merging, 1);
    }
    const ContinuousSystem system(example, mesh, strategy.order);
    const auto matrix =
        cholmod.own(cholmod_l_allocate_sparse(system.rows(), system.columns(), system.entries(), 1, 1, 0,
                                              CHOLMOD_REAL, common),
                    cholmod_l_free_sparse);
    const auto rhs =
        cholmod.own(cholmod_l_allocate_dense(system.rows(), 1, system.rows(), CHOLMOD_REAL, common),
                    cholmod_l_free_dense);
    system.assemble(*matrix, static_cast<double*>(rhs->x));
    const double start = now();
    // This form applies the reflectors to the right-hand side as it goes, and does not keep them.
    const auto solution =
        cholmod.own(SuiteSparseQR<double>(strategy.ordering, SPQR_NO_TOL, matrix.get(), rhs.get(), common),
                    cholmod_l_free_dense);
    run.factor_solve_seconds = now() - start;
    coefficients = system.legendre_coefficients(static_cast<const double*>(solution->x));
  });
  run.error = with_error ? error_of(example, mesh, coefficients) : 0;
  return run;
}

/// Orders of the unknowns that keep the fill within an interval low, and cost nothing on the whole mesh.
std::vector<Strategy> fixed_strategies(const Example& example) {
  const int m = example.problem.unknowns;
  std::vector<int> given(m);
  std::iota(given.begin(), given.end(), 0);
  std::vector<Strategy> strategies{{"natural", given}, {"natural, reversed", {given.rbegin(), given.rend()}}};

  Cholmod cholmod;
  cholmod_common* const common = cholmod.get();
  const auto uses = cholmod.own(cholmod_l_zeros(m, m, CHOLMOD_REAL, common), cholmod_l_free_dense);
  for (const Entries* entries : {&example.derivative_matrix, &example.value_matrix}) {
    for (const auto& [equation, unknown] : entries->positions) {
      static_cast<double*>(uses->x)[equation * m + unknown] = 1;
    }
  }
  const auto pattern = cholmod.own(cholmod_l_dense_to_sparse(uses.get(), 0, common), cholmod_l_free_sparse);
  std::vector<SuiteSparse_long> order(m);
  if (cholmod_l_colamd(pattern.get(), nullptr, 0, 1, order.data(), common) != 0) {
    strategies.push_back({"natural, COLAMD per interval", {order.begin(), order.end()}});
  }
  if (cholmod_l_metis(pattern.get(), nullptr, 0, 1, order.data(), common) != 0) {
    strategies.push_back({"natural, METIS per interval", {order.begin(), order.end()}});
  }
  return strategies;
}

/// The `count` strategies with the shortest times. Those far behind get no further trial.
std::vector<Strategy> fastest(const Example& example, const Case& mesh, std::vector<Strategy> strategies,
                              std::size_t count) {
  // The first run pays for fresh pages.
  run_spqr(example, mesh, strategies.front(), false);
  for (Strategy& strategy : strategies) {
    strategy.seconds = run_spqr(example, mesh, strategy, false).factor_solve_seconds;
  }
  for (const double slack : {2.0, 1.3, 1.1}) {
    const double limit = slack * std::ranges::min(strategies, {}, &Strategy::seconds).seconds;
    for (Strategy& strategy : strategies) {
      if (strategy.seconds <= limit) {
        strategy.seconds =
            std::min(strategy.seconds, run_spqr(example, mesh, strategy, false).factor_solve_seconds);
      }
    }
  }
  std::ranges::sort(strategies, {}, &Strategy::seconds);
  strategies.resize(count);
  return strategies;
}

Strategy tune(const Example& example, const Case& mesh) {
  const std::int64_t enough = std::max(6, 6000 / (example.problem.unknowns * mesh.degree));
  const auto part = [&](std::int64_t most) {
    return Case{mesh.problem, mesh.degree, std::min(mesh.intervals, most)};
  };
  const std::vector<Strategy> orders = fixed_strategies(example);
  const std::vector<int> given = orders.front().order;
  std::vector<Strategy> strategies{{"COLAMD", given, SPQR_ORDERING_COLAMD},
                                   {"AMD", given, SPQR_ORDERING_AMD},
                                   {"METIS", given, SPQR_ORDERING_METIS}};
  for (Strategy strategy : orders) {
    for (const int merging : {0, 1, 2, 3}) {
      strategy.merging = merging;
      strategies.push_back(strategy);
    }
  }
  return fastest(example, part(5 * enough), fastest(example, part(enough), strategies, 5), 1).front();
}

}  // namespace

Contestant spqr_contestant(const Example& example, const Case& mesh) {
  return [&example, mesh, strategy = tune(example, mesh)](bool with_error) {
    return run_spqr(example, mesh, strategy, with_error);
  };
}

}  // namespace bench
