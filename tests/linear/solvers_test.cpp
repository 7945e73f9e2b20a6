#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>

#include "harness/database.hpp"
#include "harness/messages.hpp"
#include "parallel/petsc.hpp"

using namespace lsdae;

namespace {

Solution solve_with(const std::string& database, const Problem& problem, const Options& options) {
  const test::Database given(database);
  return System(MPI_COMM_WORLD, problem, options).solve();
}

/// x' + x = q with x(0) = d. The solution for q = 0 is d e^-t.
Problem decay() {
  return {.unknowns = 1,
          .differentiated = 1,
          .derivative_matrix = {{1}},
          .value_matrix = {{1}},
          .conditions = {{{1}, {}, 1}}};
}

double norm_of_product(Mat matrix, const Solution& x, Vec subtracted) {
  const detail::Comm comm(MPI_COMM_WORLD);
  detail::Owned<Vec> product;
  detail::check(MatCreateVecs(matrix, nullptr, product.out()));
  detail::check(MatMult(matrix, detail::view_as_vector(comm, x.local_coefficients()), product));
  if (subtracted != nullptr) {
    detail::check(VecAXPY(product, -1, subtracted));
  }
  double norm = 0;
  detail::check(VecNorm(product, NORM_2, &norm));
  return norm;
}

}  // namespace

BOOST_AUTO_TEST_CASE(stock_solvers_find_the_same_solution) {
  for (const char* name : {"index3", "campbell_moore"}) {
    const Problem problem = read_problem(name);
    const Options options{.degree = 3, .intervals = 10};
    const double expected = solve_with("", problem, options).errors(problem).h1.value();
    for (const char* database :
         {"-lsdae_ksp_type gmres", "-lsdae_ksp_type preonly", "-lsdae_ksp_norm_type preconditioned",
          "-lsdae_kkt_alpha 1e-6", "-lsdae_mat_type aij -lsdae_kkt_alpha 0.5",
#ifdef PETSC_HAVE_MUMPS
          "-lsdae_pc_type lu -lsdae_pc_factor_mat_solver_type mumps",
          "-lsdae_ksp_type gmres -lsdae_pc_type lu", "-lsdae_pc_type cholesky", "-lsdae_pc_type fieldsplit",
          "-lsdae_ksp_type gmres -lsdae_pc_type fieldsplit",
          "-lsdae_pc_type fieldsplit -lsdae_pc_fieldsplit_off_diag_use_amat",
          "-lsdae_pc_type fieldsplit -lsdae_pc_fieldsplit_type additive -lsdae_ksp_gmres_restart 100",
          ("-lsdae_pc_type fieldsplit -lsdae_pc_fieldsplit_type schur -lsdae_fieldsplit_coefficients_pc_type "
           "lu "
           "-lsdae_fieldsplit_coefficients_pc_factor_mat_solver_type mumps")
#endif
         }) {
      BOOST_TEST_INFO_SCOPE(name << ' ' << database);
      BOOST_CHECK_CLOSE_FRACTION(solve_with(database, problem, options).errors(problem).h1.value(), expected,
                                 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_solver_that_does_not_deliver_fails) {
  const Problem problem = read_problem("index3");
  const Options options{.degree = 5, .intervals = 40};
  CHECK_THROWS_WITH(
      solve_with("-lsdae_ksp_type gmres -lsdae_pc_type none -lsdae_ksp_max_it 5", problem, options), Failure,
      "did not converge");
  CHECK_THROWS_WITH(solve_with("-lsdae_ksp_type richardson -lsdae_pc_type none", problem, options), Failure,
                    "lost the accuracy");
  CHECK_THROWS_WITH(
      solve_with("-lsdae_ksp_type gmres -lsdae_pc_type none -lsdae_ksp_rtol 0.9", problem, options), Failure,
      "lost the accuracy");
  CHECK_THROWS_WITH(solve_with("-lsdae_ksp_type nonesuch", problem, options), InvalidInput, "nonesuch");
#ifdef PETSC_HAVE_MUMPS
  CHECK_THROWS_WITH(solve_with("-lsdae_pc_type lu", problem, {.degree = 20, .intervals = 80}), Failure,
                    "linear solver");
#endif
}

BOOST_AUTO_TEST_CASE(a_singular_system_fails) {
  Problem problem = decay();
  problem.unknowns = 2;
  problem.derivative_matrix = {{1}, {0}};
  problem.value_matrix = {{1, 0}, {0, 0}};
  problem.conditions = {{{1, 0}, {}, 1}};
  CHECK_THROWS_WITH(solve_with("", problem, {.intervals = 9}), Failure, "no unique solution");
}

BOOST_AUTO_TEST_CASE(new_right_hand_sides_reuse_the_factorization) {
  System system(MPI_COMM_WORLD, decay(), {.intervals = 12});
  BOOST_CHECK_CLOSE_FRACTION(system.solve()(1)[0], std::exp(-1), 1e-14);
  system.set_condition_values(std::vector{3.0});
  BOOST_CHECK_CLOSE_FRACTION(system.solve()(1)[0], 3 * std::exp(-1), 1e-14);
  system.set_forcing([](double t, Values q) { q[0] = 1 + t; });
  BOOST_CHECK_CLOSE_FRACTION(system.solve()(1)[0], 1 + 3 * std::exp(-1), 1e-14);

  CHECK_THROWS_WITH(system.set_condition_values({}), InvalidInput, "0 values for 1 conditions");
  CHECK_THROWS_WITH(system.set_forcing([](double t, Values q) { q[0] = std::log(0.5 - t); }), InvalidInput,
                    "not finite");
  BOOST_CHECK_CLOSE_FRACTION(system.solve()(1)[0], 1 + 3 * std::exp(-1), 1e-14);
}

BOOST_AUTO_TEST_CASE(the_petsc_matrices_are_those_that_were_solved) {
  System system(MPI_COMM_WORLD, read_problem("campbell_moore"), {.degree = 3, .intervals = 5});
  const Solution x = system.solve();
  BOOST_CHECK_CLOSE_FRACTION(norm_of_product(system.matrix(), x, system.right_hand_side()),
                             *x.summary().residual, 1e-12);
  BOOST_CHECK_SMALL(norm_of_product(system.constraints(), x, nullptr), 1e-14);
  MatInfo info{};
  detail::check(MatGetInfo(system.matrix(), MAT_GLOBAL_SUM, &info));
  BOOST_CHECK_EQUAL(info.nz_allocated, info.nz_used);
  // 22 of the 49 blocks are present.
  BOOST_CHECK_LE(info.nz_used, 5 * 22 * 4 * 4 + 4);
}

BOOST_AUTO_TEST_CASE(the_operator_is_a_nest_of_the_solvers_own_matrices) {
  using detail::check;
  for (const std::string type : {MATSHELL, MATAIJ}) {
    const test::Database database("-lsdae_mat_type " + type);
    System system(MPI_COMM_WORLD, read_problem("campbell_moore"), {.degree = 3, .intervals = 5});
    Mat nest = nullptr;
    check(KSPGetOperators(system.ksp(), &nest, nullptr));
    const auto check_same = [](Mat own, Mat entries) {
      PetscBool same = PETSC_FALSE;
      PetscBool transposes_same = PETSC_FALSE;
      check(MatMultEqual(own, entries, 2, &same));
      check(MatMultTransposeEqual(own, entries, 2, &transposes_same));
      BOOST_CHECK(same && transposes_same);
    };
    for (const auto& [row, copy] : {std::pair{0, system.matrix()}, {2, system.constraints()}}) {
      Mat own = nullptr;
      check(MatNestGetSubMat(nest, row, 1, &own));
      BOOST_CHECK_EQUAL(detail::has_type(own, MATSHELL), type == MATSHELL);
      check_same(own, copy);
      detail::Owned<Mat> converted;
      check(MatConvert(own, MATDENSE, MAT_INITIAL_MATRIX, converted.out()));
      check_same(own, converted);
      std::array<double, 2> norms{};
      check(MatNorm(own, NORM_FROBENIUS, &norms[0]));
      check(MatNorm(converted, NORM_FROBENIUS, &norms[1]));
      BOOST_CHECK_CLOSE_FRACTION(norms[0], norms[1], 1e-13);
    }
    detail::Owned<Mat> whole;
    check(MatConvert(nest, MATAIJ, MAT_INITIAL_MATRIX, whole.out()));
    check_same(nest, whole);
    // Unlike MatMult, this goes block by block.
    PetscBool blocks_agree = PETSC_FALSE;
    check(MatMultAddEqual(nest, whole, 2, &blocks_agree));
    BOOST_CHECK(blocks_agree);
  }
  CHECK_THROWS_WITH(solve_with("-lsdae_mat_type dense", decay(), {.intervals = 2}), InvalidInput,
                    "shell or aij");
}

BOOST_AUTO_TEST_CASE(an_entry_that_a_callback_sets_only_briefly_is_not_missed) {
  const auto inside = [](double t) { return t > 0.51 && t < 0.52; };
  Problem problem{.unknowns = 2, .forcing = MatrixFunction::constant({1, 2})};
  problem.value_matrix = [&](double t, Values b) {
    b(0, 0) = b(1, 1) = 1;
    b(0, 1) = inside(t) ? 1 : 0;
  };
  const Solution x = solve_with("", problem, {.degree = 2, .intervals = 100});
  BOOST_CHECK_CLOSE_FRACTION(x(0.515)[0], -1.0, 1e-14);
  BOOST_CHECK_CLOSE_FRACTION(x(0.525)[0], 1.0, 1e-14);
}

BOOST_AUTO_TEST_CASE(a_failure_on_one_rank_reaches_all) {
  Problem problem = decay();
  problem.value_matrix = [](double t, Values b) {
    if (t > 0.99) {
      throw std::runtime_error("the table ends at 0.99");
    }
    b(0, 0) = 1;
  };
  CHECK_THROWS_WITH(solve_with("", problem, {.intervals = 20}), Failure, "the table ends");
  problem = decay();
  problem.forcing = [](double t, Values q) { q[0] = t < 0.01 ? throw std::bad_alloc() : 0; };
  CHECK_THROWS_WITH(solve_with("", problem, {.intervals = 20}), Failure, "out of memory");
  problem.forcing = [](double t, Values q) { q[t > 0.9 ? 1 : 0] = 1; };
  CHECK_THROWS_WITH(solve_with("", problem, {.intervals = 20}), InvalidInput, "entry (1, 0)");
}

BOOST_AUTO_TEST_CASE(sizes_past_the_machine_are_refused_before_allocating) {
  CHECK_THROWS_WITH(solve_with("", decay(), {.intervals = 100'000'000'000}), InvalidInput, "limit");
  Problem dense{.unknowns = 400, .value_matrix = MatrixFunction::constant(std::vector<double>(160'000, 1))};
  CHECK_THROWS_WITH(solve_with("", dense, {.degree = 50, .intervals = 5000}), InvalidInput, "memory");
}
