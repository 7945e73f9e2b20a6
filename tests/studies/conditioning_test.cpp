#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>
#include <numbers>

#include "harness/messages.hpp"
#include "studies/dense.hpp"
#include "studies/random_changes.hpp"

using namespace lsdae;
using namespace lsdae::test;

namespace {

/// The SVD's default.
constexpr double tolerance = 1e-5;
const std::vector<double> uneven{0, 0.2, 0.25, 0.9, 1.0, 1.7, 2};

/// Options in PETSc's database, for as long as it lives.
class Database {
 public:
  explicit Database(const char* text) {
    detail::check(PetscOptionsCreate(&options_));
    detail::check(PetscOptionsInsertString(options_, text));
    detail::check(PetscOptionsPush(options_));
  }
  ~Database() {
    static_cast<void>(PetscOptionsPop());
    static_cast<void>(PetscOptionsDestroy(&options_));
  }

 private:
  PetscOptions options_ = nullptr;
};

/// Many products on small problems mostly wait for messages, so such cases are dealt out to the ranks.
bool is_mine(int number) {
  const detail::Comm world(MPI_COMM_WORLD);
  return number % world.size() == world.rank();
}

void check_close(const SingularValues& found, const SingularValues& expected, double within = tolerance) {
  BOOST_CHECK_CLOSE_FRACTION(found.sigma_min, expected.sigma_min, within);
  BOOST_CHECK_CLOSE_FRACTION(found.sigma_max, expected.sigma_max, within);
  BOOST_CHECK_EQUAL(found.kappa, found.sigma_max / found.sigma_min);
}

void check_against_dense(const Problem& problem, const Options& options) {
  const Conditioning found = conditioning(MPI_COMM_WORLD, problem, options);
  const Conditioning expected = dense_conditioning(problem, options);
  check_close(found.restricted, expected.restricted);
  BOOST_CHECK_CLOSE_FRACTION(found.norm_a, expected.norm_a, tolerance);
  BOOST_REQUIRE_EQUAL(found.constraints.has_value(), expected.constraints.has_value());
  if (found.constraints) {
    check_close(*found.constraints, *expected.constraints);
  }
}

SingularValues uniform_constraints(MPI_Comm comm, Basis basis, int degree, int n, double end = 1) {
  const SingularValues found =
      constraint_singular_values(comm, {.end = end, .unknowns = 3, .differentiated = 2},
                                 {.degree = degree, .intervals = n, .basis = basis})
          .value();
  const std::vector<double> f = detail::ReferenceBasis(basis, degree).right_end;
  const auto value = [&](int j) {
    return end / n * std::sqrt(1 + detail::dot(f, f) - 2 * std::cos(j * std::numbers::pi / n));
  };
  check_close(found, {value(1), value(n - 1)});
  return found;
}

/// Numbers for which the bounds are easily worked out.
const Conditioning round_numbers{.restricted = {0.5, 4, 8},
                                 .constraints = SingularValues{2, 4, 2},
                                 .norm_a = 5,
                                 .norm_c = 10,
                                 .norm_r = 20,
                                 .residual = 3};

}  // namespace

BOOST_AUTO_TEST_SUITE(spectra)

BOOST_AUTO_TEST_CASE(random_problems_on_uneven_meshes_agree_with_a_dense_svd) {
  int seed = 0;
  for (const auto& [m, k] : {std::pair{1, 1}, {2, 0}, {2, 2}, {3, 1}, {3, 2}}) {
    ++seed;
    check_against_dense(random_problem(m, k, seed), {.degree = 1 + seed % 4,
                                                     .mesh = uneven,
                                                     .basis = static_cast<Basis>(seed % 5),
                                                     .nodes = static_cast<Nodes>(seed % 5),
                                                     .kkt_alpha = 1.0 / seed});
  }
  check_against_dense(read_problem("index3"), {.degree = 4, .mesh = {0, 0.3, 0.31, 0.7, 1}});
  check_against_dense(random_problem(2, 1, 7), {.degree = 2, .mesh = {0, 1e-7, 1, 1 + 1e-6, 2}});
}

BOOST_AUTO_TEST_CASE(the_smallest_discretizations_work) {
  for (const int intervals : {1, 2, 3}) {
    for (const int k : {0, 1}) {
      check_against_dense(random_problem(1, k, 3), {.degree = 1, .intervals = intervals});
    }
  }
  // All singular values are the same.
  check_against_dense({.unknowns = 2, .value_matrix = {{1, 0}, {0, 1}}}, {.degree = 1, .intervals = 30});
}

BOOST_AUTO_TEST_CASE(those_of_c_have_a_closed_form_and_keep_their_bounds) {
  int number = 0;
  for (const int degree : {3, 5, 10, 20}) {
    for (const int n : {2, 10, 320}) {
      if (!is_mine(number++)) {
        continue;
      }
      const auto check_between = [&](Basis basis, double lowest, double highest) {
        const SingularValues values = uniform_constraints(MPI_COMM_SELF, basis, degree, n);
        BOOST_CHECK_GE(values.sigma_min * n, std::sqrt(lowest));
        BOOST_CHECK_LE(values.sigma_max * n, std::sqrt(highest));
      };
      check_between(Basis::legendre, 1, 5);
      check_between(Basis::modified_legendre, 2 * degree, 2 * degree + 6);
      check_between(Basis::chebyshev, 1, 4 + 2 * std::numbers::ln2);
      check_between(Basis::runge_kutta, 1.0 / degree, 5);
      // From degree 10 on, its weights are not all positive, and only the lower bound holds.
      check_between(Basis::runge_kutta_uniform, 1.0 / degree, degree < 10 ? 5 : INFINITY);
    }
  }
  uniform_constraints(MPI_COMM_WORLD, Basis::legendre, 2, 10'000);
  uniform_constraints(MPI_COMM_WORLD, Basis::legendre, 2, 30, 1e-12);
}

BOOST_AUTO_TEST_CASE(a_value_just_above_a_large_cluster_is_found) {
  // With N = 1 and k = 0, the singular values are sqrt(h) times the coefficient on each interval.
  const Problem problem{.unknowns = 1, .value_matrix = [](double t, Values b) {
                          const double interval = std::floor(t * 10'000);
                          b[0] = interval == 777 ? 2.002 : 1 + interval / 10'000;
                        }};
  check_close(restricted_singular_values(MPI_COMM_WORLD, problem, {.degree = 1, .intervals = 10'000}),
              {0.01, 0.02002});
}

BOOST_AUTO_TEST_CASE(the_svd_options_reach_slepc) {
  const Problem problem = random_problem(2, 1, 1);
  const Options options{.degree = 3, .mesh = uneven};
  const SingularValues expected = dense_conditioning(problem, options).restricted;
  for (const char* text :
       {"-lsdae_svd_type trlanczos", "-lsdae_svd_type lanczos", "-lsdae_svd_type cyclic",
        "-lsdae_svd_type lapack", "-lsdae_svd_tol 1e-11", "-lsdae_svd_smallest -lsdae_svd_nsv 3"}) {
    const Database database(text);
    check_close(restricted_singular_values(MPI_COMM_WORLD, problem, options), expected, 1e-9);
  }
  const Database database("-lsdae_svd_max_it 1 -odd_lsdae_svd_type nonsense");
  CHECK_THROWS_WITH(conditioning(MPI_COMM_WORLD, problem, {.intervals = 200}), Failure, "did not converge");
  CHECK_THROWS_WITH(constraint_singular_values(MPI_COMM_WORLD, problem, {.intervals = 200}), Failure,
                    "sigma_max of C did not converge in 1 iteration");
  CHECK_THROWS_WITH(conditioning(MPI_COMM_WORLD, problem, {.intervals = 2, .prefix = "odd_"}), InvalidInput,
                    "nonsense");
}

BOOST_AUTO_TEST_CASE(a_singular_matrix_is_an_error) {
  const Problem free_constant{
      .unknowns = 1, .differentiated = 1, .derivative_matrix = MatrixFunction::constant({1})};
  const Problem unused_unknown{.unknowns = 2, .value_matrix = {{1, 0}, {2, 0}}};
  const Problem twice_the_same{.unknowns = 2, .value_matrix = {{0.1, 0.7}, {0.3, 2.1}}};
  Problem periodic = free_constant;
  periodic.conditions = {{.at_start = {0.1 * 3}, .at_end = {-0.3}}};
  for (const Problem& problem : {free_constant, unused_unknown, twice_the_same, periodic}) {
    for (const int intervals : {1, 2, 7, 30}) {
      CHECK_THROWS_WITH(conditioning(MPI_COMM_WORLD, problem, {.degree = 3, .intervals = intervals}), Failure,
                        "AP is singular");
    }
  }
}

BOOST_AUTO_TEST_CASE(the_digits_lost_follow_the_condition_numbers) {
  Problem problem = read_problem("index3");
  const Options options{.degree = 5, .intervals = 10};
  const Conditioning known = conditioning(MPI_COMM_WORLD, problem, options);
  BOOST_CHECK_GE(known.digits_lost.coefficients, std::log10(known.restricted.kappa));
  BOOST_CHECK_LE(known.digits_lost.coefficients, std::log10(known.restricted.kappa) + 1);
  BOOST_CHECK_GE(known.digits_lost.solution, known.digits_lost.coefficients);
  BOOST_CHECK_LE(known.digits_lost.solution, known.digits_lost.coefficients + std::log10(known.h1.kappa));
  problem.forcing = {};
  BOOST_CHECK_EQUAL(conditioning(MPI_COMM_WORLD, problem, options).digits_lost.coefficients,
                    std::log10(known.restricted.kappa));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE(perturbations)

BOOST_AUTO_TEST_CASE(the_bounds_are_the_formulas) {
  const PerturbationBounds bounds = perturbation_bounds(round_numbers, {0.1, 0.02, 0.3});
  BOOST_CHECK_CLOSE_FRACTION(bounds.same_kernel.bound.value(), 2 / 0.8 * (0.1 * 16 + 0.3), 1e-14);
  BOOST_CHECK_CLOSE_FRACTION(bounds.same_kernel.relative_bound.value(),
                             ((8 + 3.0 / 40 * 64) * 0.1 / 4 + 2 * 0.3 / 10) / 0.8, 1e-14);
  const double turn = 0.01 / 0.99 * (2 * std::numbers::sqrt2 + 1);
  const double change = 0.1 + 5.1 * turn;
  BOOST_CHECK_CLOSE_FRACTION(bounds.changed_kernel.bound.value(),
                             2 / (1 - 2 * change) * (change * 16 + 0.3) + 10 * turn, 1e-14);
  BOOST_CHECK(!bounds.same_kernel.observed);
}

BOOST_AUTO_TEST_CASE(a_failed_hypothesis_is_named_and_gives_no_bound) {
  const auto check_failed = [](const PerturbationBounds::Case& outcome, const char* hypothesis) {
    BOOST_CHECK(!outcome.applies && !outcome.bound && !outcome.relative_bound);
    BOOST_CHECK_MESSAGE(contains(outcome.failed_hypothesis, hypothesis), outcome.failed_hypothesis);
  };
  check_failed(perturbation_bounds(round_numbers, {0.5, 0, 0}).same_kernel,
               "omega = |dA| / sigma_min(AP) is 1,");
  check_failed(perturbation_bounds(round_numbers, {0, 1, 0}).changed_kernel, "|dC| / sigma_min(C) is 0.5,");
  check_failed(perturbation_bounds(round_numbers, {0, 0.1, 0}).changed_kernel, "|A + dA|");
  BOOST_CHECK(perturbation_bounds(round_numbers, {0, 1, 0}).same_kernel.applies);
  CHECK_THROWS_WITH(perturbation_bounds(round_numbers, {0, -1, 0}), InvalidInput, "delta_c is -1");
}

BOOST_AUTO_TEST_CASE(no_observed_change_exceeds_a_bound) {
  const std::vector<std::pair<Problem, Options>> cases{
      {read_problem("index3"), {.degree = 3, .intervals = 5}},
      {read_problem("hessenberg2"), {.degree = 3, .intervals = 6, .basis = Basis::runge_kutta}},
      {read_problem("campbell_moore"), {.degree = 2, .intervals = 4, .basis = Basis::modified_legendre}},
      {random_problem(3, 2, 5), {.degree = 2, .mesh = uneven, .basis = Basis::chebyshev}},
      {random_problem(1, 0, 6), {.degree = 1, .intervals = 1}},
      {random_problem(1, 1, 7), {.degree = 1, .intervals = 2}}};
  int number = 0;
  for (const auto& [problem, options] : cases) {
    if (!is_mine(number++)) {
      continue;
    }
    const Conditioning known = conditioning(MPI_COMM_SELF, problem, options);
    for (int seed = 0; seed < 60; ++seed) {
      // From below the rounding unit to beyond the hypotheses.
      const double size = std::pow(10.0, -0.3 * seed);
      const PerturbationBounds bounds = perturb(MPI_COMM_SELF, problem, options, known, size, seed);
      for (const auto& outcome : {bounds.same_kernel, bounds.changed_kernel}) {
        BOOST_CHECK(outcome.applies || size > 1e-9);
        if (outcome.applies) {
          BOOST_CHECK_LE(outcome.observed.value(), outcome.bound.value());
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_perturbed_problems_are_really_solved_with_the_stated_norms) {
  const Problem problem = random_problem(2, 1, 2);
  const Options options{.degree = 3, .mesh = uneven};
  const Conditioning known = conditioning(MPI_COMM_WORLD, problem, options);
  for (const double size : {1e-6, 0.05}) {
    const PerturbationBounds bounds = perturb(MPI_COMM_WORLD, problem, options, known, size, 9);

    // The same perturbations on one rank.
    const detail::RandomField random(9);
    const auto space = space_on_one_rank(problem, options);
    const detail::Discretization plain(space, problem, options);
    const std::vector<double> r = change_rhs(plain, random.part(0), size * known.norm_r).value;
    const Matrix a = dense(copy_matrix(plain.matrix()));
    const Matrix new_a = dense(
        copy_matrix(change_matrix(space, problem, options, random.part(1), size * known.norm_a, known.norm_a)
                        .value.matrix()));
    const Matrix c = dense(copy_constraints(*space));
    const Matrix minus_dc =
        dense(constraint_change(*space, options, random.part(2), -size * known.constraints->sigma_max).value);
    for (const auto& [stated, change] :
         {std::pair{bounds.deltas.delta_a, new_a - a}, {bounds.deltas.delta_c, minus_dc}}) {
      BOOST_CHECK_GE(stated, singular_values(change).front());
      BOOST_CHECK_LE(stated, 1.002 * singular_values(change).front());
    }
    BOOST_CHECK_CLOSE_FRACTION(bounds.deltas.delta_a, size * known.norm_a, 2e-3);
    BOOST_CHECK_CLOSE_FRACTION(bounds.deltas.delta_r, size * known.norm_r, 1e-6);

    const std::vector<double> before = dense_solution(a, c, plain.rhs());
    BOOST_CHECK_CLOSE_FRACTION(bounds.norm_c, std::sqrt(detail::dot(before, before)), 1e-8);
    BOOST_CHECK_CLOSE_FRACTION(bounds.same_kernel.observed.value(), gap(dense_solution(new_a, c, r), before),
                               1e-3);
    BOOST_CHECK_CLOSE_FRACTION(bounds.changed_kernel.observed.value(),
                               gap(dense_solution(new_a, c - minus_dc, r), before), 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_solve_that_does_not_converge_gives_no_observation) {
  const Problem problem = random_problem(2, 2, 4);
  const Options options{.degree = 2, .intervals = 300};
  const Conditioning known = conditioning(MPI_COMM_SELF, problem, options);
  const PerturbationBounds bounds = perturb(MPI_COMM_SELF, problem, options, known, 10);
  BOOST_CHECK(!bounds.changed_kernel.applies && !bounds.changed_kernel.observed);
  CHECK_THROWS_WITH(perturb(MPI_COMM_WORLD, problem, options, known, -1), InvalidInput, "not negative");
  CHECK_THROWS_WITH(perturb(MPI_COMM_WORLD, problem, {.intervals = 3}, known, 1), InvalidInput,
                    "another problem");
}

BOOST_AUTO_TEST_SUITE_END()
