#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>
#include <map>
#include <numbers>

#include "harness/database.hpp"
#include "harness/messages.hpp"

using namespace lsdae;
using std::numbers::pi;

namespace {

using Function = std::function<double(double)>;
using Entries = std::map<std::pair<int, int>, double>;

/// A x' + (B + swing(t) V) x = q, and its exact solution.
struct Generated {
  Entries a{};
  Entries b{};
  Entries v{};
  Function swing{};
  std::vector<std::string> names{};
  std::vector<Function> exact{};
  /// For the differentiated unknowns. If there are none, there is no forcing.
  std::vector<Function> slopes{};
  int differentiated = 0;

  int add(const std::string& array, Function value, Function slope = nullptr) {
    names.push_back(array + "[" + std::to_string(names.size()) + "]");
    exact.push_back(std::move(value));
    if (slope) {
      slopes.push_back(std::move(slope));
    }
    return static_cast<int>(names.size()) - 1;
  }

  [[nodiscard]] MatrixFunction matrix(Entries fixed, const Entries& varying) const {
    for (const auto& [position, value] : varying) {
      fixed[position] += 0;
    }
    std::vector<MatrixFunction::Position> positions;
    std::vector<double> values;
    std::vector<double> swings;
    for (const auto& [position, value] : fixed) {
      positions.push_back({position.first, position.second});
      values.push_back(value);
      swings.push_back(varying.contains(position) ? varying.at(position) : 0);
    }
    if (varying.empty()) {
      return MatrixFunction::constant(positions, values);
    }
    return {positions, [values, swings, this](std::span<const double> times, std::span<double> out) {
              for (std::size_t i = 0; i < times.size(); ++i) {
                const double factor = swing(times[i]);
                for (std::size_t p = 0; p < values.size(); ++p) {
                  out[p * times.size() + i] = values[p] + factor * swings[p];
                }
              }
            }};
  }

  /// On [0, 1]. This must outlive it.
  [[nodiscard]] Problem problem() const {
    Problem result{.unknowns = static_cast<int>(names.size()),
                   .differentiated = differentiated,
                   .derivative_matrix = matrix(a, {}),
                   .value_matrix = matrix(b, v),
                   .names = names};
    for (int u = 0; u < differentiated; ++u) {
      result.initial_values.push_back(exact[u](0));
    }
    if (!slopes.empty()) {
      result.forcing = [this](double t, Values q) {
        for (const auto& [at, value] : a) {
          q[at.first] += value * slopes[at.second](t);
        }
        for (const auto& [at, value] : b) {
          q[at.first] += value * exact[at.second](t);
        }
        for (const auto& [at, value] : v) {
          q[at.first] += swing(t) * value * exact[at.second](t);
        }
      };
    }
    return result;
  }
};

/// Meets the tolerance in truth, with an estimate above the error.
Summary check_met(const Generated& generated, double rtol) {
  const Solution x = solve(MPI_COMM_WORLD, generated.problem(), {.rtol = rtol, .stage_solves = true});
  std::map<char, double> sizes;
  std::vector<double> errors(generated.names.size());
  for (int i = 0; i <= 40; ++i) {
    const double t = i == 40 ? 1 : std::fmod(i * std::numbers::phi, 1.0);
    const std::vector<double> values = x(t);
    for (std::size_t u = 0; u < values.size(); ++u) {
      const double wanted = generated.exact[u](t);
      errors[u] = std::max(errors[u], std::abs(values[u] - wanted));
      sizes[generated.names[u][0]] = std::max(sizes[generated.names[u][0]], std::abs(wanted));
    }
  }
  double over_tolerance = 0;
  double over_estimate = 0;
  for (std::size_t u = 0; u < errors.size(); ++u) {
    over_tolerance = std::max(over_tolerance, errors[u] / (rtol * sizes[generated.names[u][0]]));
    over_estimate = std::max(over_estimate, errors[u] / x.summary().estimate[u]);
  }
  BOOST_TEST_MESSAGE(
      x.intervals() << " windows, " << x.summary().stage_solves->factorizations << " factorizations, "
                    << "error over tolerance " << over_tolerance << " and over estimate " << over_estimate);
  BOOST_CHECK_LE(over_tolerance, 1);
  BOOST_CHECK_LE(over_estimate, 1);
  return x.summary();
}

/// A slow and a fast mode of the discrete heat equation.
Generated heat(int n) {
  Generated rod{.differentiated = n};
  const double c = 0.1 * (n + 1) * (n + 1);
  const auto mode = [=](int k, int i, double t) {
    return std::sin(k * pi * (i + 1) / (n + 1)) *
           std::exp(-4 * c * t * std::pow(std::sin(k * pi / (2 * n + 2)), 2));
  };
  for (int i = 0; i < n; ++i) {
    rod.add("x", [=](double t) { return mode(1, i, t) + 0.1 * mode(30, i, t); });
    rod.a[{i, i}] = 1;
    rod.b[{i, i}] = 2 * c;
    if (i > 0) {
      rod.b[{i, i - 1}] = rod.b[{i - 1, i}] = -c;
    }
  }
  return rod;
}

/// With two more elements of the array, which go as amplitude exp((growth + i frequency) t).
Generated with_mode(Generated dae, double growth, double frequency, double amplitude) {
  const int u =
      dae.add("x", [=](double t) { return amplitude * std::exp(growth * t) * std::cos(frequency * t); });
  const int w =
      dae.add("x", [=](double t) { return amplitude * std::exp(growth * t) * std::sin(frequency * t); });
  dae.differentiated += 2;
  dae.a[{u, u}] = dae.a[{w, w}] = 1;
  dae.b[{u, u}] = dae.b[{w, w}] = -growth;
  dae.b[{u, w}] = frequency;
  dae.b[{w, u}] = -frequency;
  return dae;
}

/// Masses on springs, of which the first and the last are tied by a lever: index 3.
Generated chain(int n, bool varies) {
  Generated dae{.swing = [](double t) { return std::sin(3 * t); }, .differentiated = 2 * n};
  for (int i = 0; i < n; ++i) {
    dae.add(
        "p", [=](double t) { return std::sin(5 * t + i); },
        [=](double t) { return 5 * std::cos(5 * t + i); });
  }
  for (int i = 0; i < n; ++i) {
    dae.add("v", dae.slopes[i], [=](double t) { return -25 * std::sin(5 * t + i); });
    dae.a[{i, i}] = dae.a[{n + i, n + i}] = 1;
    dae.b[{i, n + i}] = -1;
    dae.b[{n + i, i}] = 20;
    if (i > 0) {
      dae.b[{n + i, i - 1}] = dae.b[{n + i - 1, i}] = -10;
    }
  }
  const int force = dae.add("f", [](double t) { return 10 * std::cos(2 * t); });
  dae.b[{force, 0}] = dae.b[{n, force}] = 1;
  dae.b[{force, n - 1}] = dae.b[{2 * n - 1, force}] = -1;
  if (varies) {
    dae.v[{force, 0}] = dae.v[{n, force}] = 0.5;
  }
  return dae;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(large)

BOOST_AUTO_TEST_CASE(heat_beyond_the_dense_limit_meets_its_tolerance_by_proof) {
  BOOST_CHECK_EQUAL(check_met(heat(6000), 1e-6).stage_solves->growth, "proof");
}

BOOST_AUTO_TEST_CASE(each_degree_meets_its_tolerance) {
  for (const double rtol : {1e-3, 1e-7, 1e-10}) {
    check_met(heat(100), rtol);
  }
}

BOOST_AUTO_TEST_CASE(a_faint_growing_mode_is_followed) {
  BOOST_CHECK_EQUAL(check_met(with_mode(heat(100), 200, 0, std::exp(-200)), 1e-4).stage_solves->growth,
                    "proof");
  BOOST_CHECK_EQUAL(check_met(with_mode(heat(100), 40, 400, std::exp(-40)), 1e-4).stage_solves->growth,
                    "search");
}

BOOST_AUTO_TEST_CASE(a_factorization_tells_a_definite_matrix_from_one_with_a_growing_mode) {
  // B = [1 c; c 100] has a positive diagonal that does not dominate. It is definite just for c < 10.
  for (const double c : {9.0, 1e8}) {
    Generated dae = with_mode(heat(100), 0, 0, 0);
    dae.b[{100, 100}] = 1;
    dae.b[{101, 101}] = 100;
    dae.b[{100, 101}] = dae.b[{101, 100}] = c;
    const auto run = [&] {
      return solve(MPI_COMM_WORLD, dae.problem(), {.rtol = 1e-4, .stage_solves = true});
    };
    if (c < 10) {
      BOOST_CHECK_EQUAL(run().summary().stage_solves->growth, "proof");
    } else {
      CHECK_THROWS_WITH(run(), ToleranceNotMet, "grows too fast");
    }
  }
}

BOOST_AUTO_TEST_CASE(a_mode_that_grows_too_fast_is_not_met) {
  const Generated dae = with_mode(heat(100), 1e7, 1e7, 1e-30);
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, dae.problem(), {.rtol = 1e-4, .stage_solves = true}),
                    ToleranceNotMet, "grows too fast");
}

BOOST_AUTO_TEST_CASE(a_fast_undamped_mode_is_followed_or_within_the_estimate) {
  check_met(with_mode(heat(100), 0, 600, 3e-5), 1e-5);
  check_met(with_mode(heat(100), 0, 1e6, 1e-7), 1e-5);
}

BOOST_AUTO_TEST_CASE(a_chain_of_index_3_meets_its_tolerance) {
  check_met(chain(100, false), 1e-5);
  check_met(chain(30, true), 1e-5);
}

BOOST_AUTO_TEST_CASE(a_pulse_between_the_nodes_is_seen) {
  Generated dae{.a = {{{0, 0}, 1}}, .differentiated = 1};
  const auto z = [](double t) { return (t - 0.3217) / 5e-4; };
  dae.add(
      "x", [=](double t) { return 2 + std::erf(z(t)); },
      [=](double t) { return std::exp(-z(t) * z(t)) * 2 / std::sqrt(pi) / 5e-4; });
  check_met(dae, 1e-6);
}

BOOST_AUTO_TEST_CASE(the_user_chooses_the_sparse_solver) {
  const test::Database database("-lsdae_stage_pc_type gamg");
  BOOST_CHECK_EQUAL(check_met(heat(100), 1e-4).ksp->pc, "gamg");
}

BOOST_AUTO_TEST_CASE(an_inconsistent_start_is_refused) {
  const Generated dae = chain(10, false);
  Problem problem = dae.problem();
  problem.initial_values[0] += 1e-3;
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, problem, {.rtol = 1e-5, .stage_solves = true}), Refusal,
                    "initial values are not consistent");
  BOOST_CHECK(!check(MPI_COMM_WORLD, problem, {.stage_solves = true}).objection.empty());
}

BOOST_AUTO_TEST_CASE(a_singular_pencil_is_refused) {
  Generated dae = heat(100);
  const int u = dae.add("y", [](double) { return 0; });
  const int w = dae.add("y", [](double) { return 0; });
  dae.b[{u, u}] = dae.b[{u, w}] = dae.b[{w, u}] = dae.b[{w, w}] = 1;
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, dae.problem(), {.stage_solves = true}), Refusal, "not regular");
}

BOOST_AUTO_TEST_CASE(conditions_take_the_same_path_and_keep_the_diagnosis) {
  const Generated dae = heat(250);
  Problem problem = dae.problem();
  for (int u = 0; u < problem.unknowns; ++u) {
    problem.conditions.push_back({.at_start = std::vector<double>(250), .value = problem.initial_values[u]});
    problem.conditions.back().at_start[u] = 1;
  }
  problem.initial_values.clear();
  const Solution x = solve(MPI_COMM_WORLD, problem, {.rtol = 1e-6});
  BOOST_CHECK(x.summary().stage_solves);
  BOOST_CHECK(x.summary().diagnosis->free_parameters == 250);
  BOOST_CHECK_SMALL(x(0.3)[100] - dae.exact[100](0.3), 1e-6);
}

BOOST_AUTO_TEST_CASE(a_large_problem_that_needs_the_global_fit_is_told_its_memory) {
  const Generated dae = heat(6000);
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, dae.problem(), {.strategy = Strategy::global}), InvalidInput,
                    "18.4 GB for each interval");
}

BOOST_AUTO_TEST_SUITE_END()
