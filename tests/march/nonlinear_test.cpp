#include "harness/messages.hpp"
#include "march/marched.hpp"

using namespace lsdae;
using test::Marched;

namespace {

/// A bead that circles at unit speed: index 3, with a multiplier of 1.
std::string bead(const std::string& conditions) {
  return R"toml(
    interval = [0, 50]
    unknowns = ["x", "y", "pull"]
    equations = ["x'' = -pull*x", "y'' = -pull*y", "x^2 + y^2 = 1"]
    conditions = [)toml" +
         conditions + "]";
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_free_values_alone_give_all_unknowns) {
  const Marched marched(parse_problem(bead(R"("y(0) = 0", "y'(0) = 1")") + "\n[guess]\nx = 0.7"),
                        {.rtol = 1e-12});
  marched.check(0, [](long double t) { return std::cos(t); }, 1e-12);
  marched.check(2, [](long double) { return 1; }, 1e-12);
  BOOST_CHECK_EQUAL(marched.x->summary().diagnosis->index.value(), 3);
  BOOST_CHECK_EQUAL(marched.x->summary().diagnosis->free_parameters.value(), 2);
}

BOOST_AUTO_TEST_CASE(a_surplus_condition_chooses_the_branch_and_may_stand_at_the_end) {
  Marched(parse_problem(bead(R"("x(50) = -1", "y(50) = 0", "y'(50) = 1")"))).check(0, [](long double t) {
    return -std::cos(t - 50);
  });
}

BOOST_AUTO_TEST_CASE(missing_and_conflicting_conditions_are_refused) {
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, parse_problem(bead(R"("y(0) = 0")"))), Refusal,
                    "needs 2 conditions");
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, parse_problem(bead(R"("x(0) = 1", "y(0) = 0.2", "y'(0) = 0")"))),
                    Refusal, "conflict");
}

BOOST_AUTO_TEST_CASE(a_nonlinear_condition_and_a_guess_that_is_far_off_are_met) {
  Marched(R"toml(
    interval = [0, 1]
    unknowns = ["x", "r"]
    equations = ["x' = -r", "r^2 = x^2"]
    conditions = ["x(0)^3 = 8e21"]
    guess = { x = 1, r = 1 })toml")
      .check(1, [](long double t) { return 2e7 * std::exp(-t); });
}

BOOST_AUTO_TEST_CASE(equations_without_a_solution_name_the_one_that_fits_worst) {
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, parse_problem(R"toml(
    interval = [0, 1]
    unknowns = ["x", "y"]
    equations = ["x' = y", "y^2 + 1 = 0"]
    conditions = ["x(0) = 0"])toml")),
                    Failure, "equation 2");
}

BOOST_AUTO_TEST_CASE(a_trial_outside_the_domain_only_shortens_the_step) {
  // A tank that is nearly empty at the end.
  Marched(R"toml(
    interval = [0, 1.999]
    unknowns = ["x"]
    equations = ["x' = -sqrt(x)"]
    conditions = ["x(0) = 1"])toml")
      .check(0, [](long double t) { return std::pow(1 - t / 2, 2); });
}

BOOST_AUTO_TEST_CASE(an_equation_that_is_singular_for_every_constant_is_started) {
  Marched(R"toml(
    interval = [0, 1]
    unknowns = ["x"]
    equations = ["x'^2 + x^2 = 1"]
    conditions = ["x(0) = 0"])toml")
      .check(0, [](long double t) { return std::sin(t); });
}

BOOST_AUTO_TEST_CASE(a_rectifier_meets_every_tolerance_and_agrees_with_itself) {
  const Problem problem = parse_problem(R"toml(
    interval = [0, 0.1]
    unknowns = ["v", "i"]
    equations = ["1e-5*v' = i - v/1e3", "i = 1e-14*(exp((5*sin(314*t) - v)/0.026) - 1)"]
    conditions = ["v(0) = 0"])toml");
  const double finest = (*Marched(problem, {.rtol = 1e-12}).x)(0.1)[0];
  for (const double rtol : {1e-4, 1e-8, 1e-10}) {
    const Marched marched(problem, {.rtol = rtol});
    BOOST_CHECK_MESSAGE(marched.message.empty(), marched.message);
    BOOST_CHECK_SMALL((*marched.x)(0.1)[0] - finest, 5 * rtol);
  }
}

BOOST_AUTO_TEST_CASE(switches_on_unknowns_become_mesh_points) {
  // A spring that is four times as stiff on one side: half periods of pi and pi / 2.
  const Marched marched(R"toml(
    interval = [0, 100]
    unknowns = ["x"]
    equations = ["x'' = -x - 3*min(x, 0)"]
    conditions = ["x(0) = 0", "x'(0) = 1"])toml",
                        {.rtol = 1e-11});
  const long double pi = std::acos(-1.0L);
  marched.check(
      0,
      [&](long double t) {
        const long double phase = std::fmod(t, 1.5L * pi);
        return phase < pi ? std::sin(phase) : -std::sin(2 * (phase - pi)) / 2;
      },
      1e-11);
  int found =
      std::ranges::any_of(marched.x->local_mesh(), [](double t) { return std::abs(t - M_PI) < 1e-11; });
  MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  BOOST_CHECK(found);
}

BOOST_AUTO_TEST_CASE(a_solution_that_cannot_go_on_ends_with_its_time_and_cause) {
  struct Case {
    const char* unknowns;
    const char* equations;
    const char* conditions;
    double end;
    const char* cause;
  };
  for (const auto& [unknowns, equations, conditions, end, cause] :
       {Case{R"("x")", R"("x' = x^2")", R"("x(0) = 1")", 1, "blows up"},
        {R"("x")", R"("x' = -sign(x) + 0.5")", R"("x(0) = 1")", 2, "slide"},
        {R"("x", "y")", R"("x' = -1", "y^2 = x")", R"("x(0) = 1", "y(0) = 1")", 1, "impasse"},
        {R"("x", "y")", R"("x' = -1", "y^2 = x^2")", R"("x(0) = 1", "y(0) = 1")", 1, "singular"}}) {
    BOOST_TEST_INFO_SCOPE(equations);
    const Marched marched(parse_problem(std::string("interval = [0, 3]\nunknowns = [") + unknowns +
                                        "]\nequations = [" + equations + "]\nconditions = [" + conditions +
                                        "]"));
    BOOST_CHECK_MESSAGE(test::contains(marched.message, cause), marched.message);
    BOOST_CHECK_SMALL(marched.x->end() - end, 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(chatter_ends_the_solution) {
  // The swings shrink geometrically.
  const Marched marched(R"toml(
    interval = [0, 10]
    unknowns = ["x"]
    equations = ["x'' = -sign(x) - 0.5*sign(x')"]
    conditions = ["x(0) = 1", "x'(0) = 0"])toml");
  BOOST_CHECK_MESSAGE(test::contains(marched.message, "smooth"), marched.message);
  BOOST_CHECK_LT(marched.x->end(), 10);
}
