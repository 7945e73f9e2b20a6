#include <boost/test/unit_test.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>

#include "diagnosis/cases.hpp"
#include "harness/generator.hpp"

using namespace lsdae;
using namespace lsdae::test;
using detail::fit_scaling;
using detail::Scaling;

namespace {

/// Masses in a row, with a force on the first that moves the one numbered `guided` along a path.
Problem chain(int masses, const std::string& stiffness, int guided) {
  std::string unknowns = "force";
  std::string equations = fmt::format("x{} = sin(t)", guided);
  for (int i = 0; i < masses; ++i) {
    unknowns += fmt::format(";x{}", i);
    equations += fmt::format(";x{0}'' = {1}*(x{2} - 2*x{0} + x{3}){4}", i, stiffness, std::max(i - 1, 0),
                             std::min(i + 1, masses - 1), i == 0 ? " + force" : "");
  }
  return dae("0;10", unknowns, equations);
}

/// A random network in nodal form, whose element values are in SI units or else all near 1.
Problem circuit(int seed, bool si_units) {
  std::mt19937 random(seed);
  const auto below = [&](int count) { return static_cast<int>(random() % count); };
  const auto value = [&](double lowest, double highest) {
    const double fraction = below(1000) / 1000.0;
    return si_units ? std::pow(10, lowest + (highest - lowest) * fraction) : 1 + fraction;
  };
  const int nodes = 2 + below(9);
  std::vector<std::string> currents(nodes + 1);
  std::string unknowns = "v0";
  std::string equations = "v0 = 0";
  for (int branch = nodes + below(nodes); branch > 0; --branch) {
    const int from = branch <= nodes ? branch : 1 + below(nodes);
    const int to = below(from);
    const int kind = below(3);
    const std::string varying = seed % 2 == 1 && branch % 3 == 0 ? "(2 + sin(t))*" : "";
    std::string current = fmt::format("i{}", branch);
    if (kind == 0) {
      current = fmt::format("{}(v{} - v{})/{}", varying, from, to, value(-1, 7));
    } else if (kind == 1) {
      current = fmt::format("{}{}*(v{}' - v{}')", varying, value(-12, -4), from, to);
    } else {
      unknowns += ";" + current;
      equations += fmt::format(";{}{}*{}' = v{} - v{}", varying, value(-9, -1), current, from, to);
    }
    currents[from] += " + " + current;
    currents[to] += " - " + current;
  }
  for (int node = 1; node <= nodes; ++node) {
    unknowns += fmt::format(";v{}", node);
    equations += fmt::format(";0{} = 0", currents[node]);
  }
  return dae("0;1", unknowns, equations);
}

void check_sizes(const Problem& problem, const std::vector<double>& sizes) {
  const Scaling scaling = fit_scaling(problem);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    // A guess from logarithms is good to an order of magnitude or two.
    BOOST_CHECK_SMALL(std::log10(scaling.unknowns[problem.shown[i]] / sizes[i]), 1.5);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(structure)

BOOST_AUTO_TEST_CASE(each_problem_file_is_what_its_first_line_says) {
  const std::map<std::string, int> numbers{{"no", 0}, {"one", 1}, {"two", 2}};
  int files = 0;
  for (const auto& file : std::filesystem::directory_iterator(LSDAE_TEST_DATA "/problems")) {
    std::string mark;
    std::string word;
    std::string index;
    std::string free;
    std::ifstream(file.path()) >> mark >> word >> index >> free;
    std::string line;
    std::getline(std::ifstream(file.path()), line);
    const Problem problem = read_problem(file.path());
    const std::string expected =
        word == "Index" ? fmt::format("index {} free {}", index, numbers.at(free)) : "no index";
    if (file.path().stem().string().starts_with("refuse_") &&
        line.find("only a solve") == std::string::npos) {
      CHECK_SAYS(problem, expected + "; objection: ");
    } else {
      CHECK_VERDICT(problem, expected);
    }
    ++files;
  }
  BOOST_CHECK_GE(files, 30);
}

BOOST_AUTO_TEST_CASE(the_built_in_examples_have_their_known_structure) {
  for (const char* eta : {"-2", "-1", "0", "1e6"}) {
    CHECK_VERDICT(read_problem("index3", {{"eta", eta}}), "index 3, free 0");
  }
  CHECK_VERDICT(read_problem("hessenberg2"), "index 2, free 1");
  CHECK_VERDICT(read_problem("campbell_moore"), "index 3, free 4");
}

BOOST_AUTO_TEST_CASE(generated_problems_are_diagnosed_as_built) {
  const char* wanted = std::getenv("LSDAE_SEEDS");
  const int seeds = wanted != nullptr ? std::stoi(wanted) : 120;
  for (int seed = 0; seed < seeds; ++seed) {
    const Generated generated = generate(seed);
    for (const Problem& problem : {generated.problem, parse_problem(generated.text)}) {
      BOOST_TEST_CONTEXT("seed " << seed) {
        const detail::Analysis analysis = analysed(problem);
        BOOST_CHECK_EQUAL(analysis.diagnosis.index.value_or(-1), generated.index);
        BOOST_CHECK_EQUAL(analysis.diagnosis.free_parameters.value_or(-1), generated.free_parameters);
        BOOST_CHECK_EQUAL(analysis.diagnosis.objection, "");
        BOOST_CHECK(analysis.diagnosis.warnings.empty());
        BOOST_CHECK_EQUAL(analysis.essential_conditions.size(), generated.free_parameters);
        BOOST_CHECK(analysis.cross_checked_conditions.empty());
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(small_is_not_zero) {
  CHECK_VERDICT(dae("0;1", "u", "1e-10*u'' + u' = 0", "u(0) = 1; u(1) = 0"), "index 0, free 2");
  CHECK_VERDICT(dae("0;1e6", "x;y;z", "x' = -1e12*(x - y); y' = z - 1e-6*y; z = x - y", "x(0) = 1; y(0) = 0"),
                "index 1, free 2");
  CHECK_SAYS(dae("0;1", "a;b", "(1 + 1e-12)*a' - b' + a = 0; b' - a' + b = 1"), "index 0, free 2");
  CHECK_VERDICT(dae("0;1", "x;y", "x' = y; ((t - 0.3)^2 + 1e-8)*y = x", "x(0) = 1"), "index 1, free 1");
}

BOOST_AUTO_TEST_CASE(cancellation_to_rounding_is_zero) {
  CHECK_SAYS(dae("0;1", "a;b", "(0.1 + 0.2)*a' - 0.3*b' + a = 0; b' - a' + b = 1"), "index 1, free 1");
  CHECK_VERDICT(dae("0;1", "x;y", "(sin(t)^2 + cos(t)^2 - 1)*x' + x = y; y = t"), "index 1, free 0");
  CHECK_SAYS(dae("0;1", "x;y", "(sin(30*t)^2 + cos(30*t)^2)*x - y = t; x' - y' = 1"), "not regular");
}

BOOST_AUTO_TEST_CASE(a_circuit_has_the_structure_of_its_graph_whatever_its_element_values) {
  for (int seed = 0; seed < 100; ++seed) {
    const Diagnosis plain = diagnose(circuit(seed, false));
    BOOST_CHECK_LE(plain.index.value(), 2);
    for (const Problem& problem : both_forms(circuit(seed, true))) {
      const Diagnosis diagnosis = diagnose(problem);
      BOOST_CHECK_MESSAGE(diagnosis.index == plain.index &&
                              diagnosis.free_parameters == plain.free_parameters &&
                              diagnosis.warnings.empty(),
                          "seed " << seed);
    }
  }
}

BOOST_AUTO_TEST_CASE(long_intervals_and_wide_ranges_change_nothing) {
  for (const auto& [interval, factor] : {std::pair("0;1e6", "1 + t^3"),
                                         {"0;30", "exp(t)"},
                                         {"0;100", "exp(-t^2/100)"},
                                         {"0;1000", "2 + sin(100*t)"},
                                         {"1e9;1e9 + 10", "2 + sin(t)"}}) {
    CHECK_VERDICT(dae(interval, "x;y;z", fmt::format("x' = y; y' = z; ({})*x = 1", factor)),
                  "index 3, free 0");
  }
  CHECK_VERDICT(dae("0;100", "x;y;z", "x' = -y; y = exp(-t^2)*z; z = x'", "x(0) = 1"), "index 1, free 1");
}

BOOST_AUTO_TEST_CASE(each_mass_between_the_force_and_the_path_adds_two_to_the_index) {
  CHECK_SAYS(chain(100, "3", 0), "index 3, free 198; objection");
  CHECK_SAYS(chain(100, "(2 + sin(t))", 0), "index 3, free 198; objection");
  CHECK_SAYS(chain(6, "(2 + sin(t))", 3), "index 9, free 4; objection");
  CHECK_VERDICT(chain(20, "3", 19), "index 41, free 0");
}

BOOST_AUTO_TEST_CASE(data_need_no_derivatives_at_an_end) {
  CHECK_VERDICT(dae("0;1", "x;y", "x' = y; y = sqrt(t)", "x(0) = 0; y(0) = 0"), "index 1, free 1");
  CHECK_VERDICT(dae("0;1", "x;y", "x' = y; x = t^1.5", "x(0) = 0; y(0) = 0"), "index 2, free 0");
  CHECK_VERDICT(dae("0;1", "x;y", "(1 + sqrt(t))*x' = y; y = sqrt(1 - t)*x", "x(0) = 1"), "index 1, free 1");
  CHECK_VERDICT(dae("0;1", "x;y", "x'' = y; (1 + t^2.5)*x = 1", "x(0) = 1; x'(0) = 0"), "index 3, free 0");
  CHECK_SAYS(dae("0;1", "x;y", "x' = y; y = sqrt(t)", "x(0) = 0; y(0) = 1"), "demand y(0) = 0;");
}

BOOST_AUTO_TEST_CASE(an_irregular_dae_is_told_its_dependent_equations_and_open_unknowns) {
  CHECK_SAYS(dae("0;1", "w;x;y", "w' = w; x + y = 1; 2*x + 2*y = t"),
             "equations 2 and 3 are dependent, which leaves x and y undetermined");
  CHECK_SAYS(dae("0;1", "x;y", "x' = x; x = 1 + 0*y"), "once differentiated, which leaves y undetermined");
  CHECK_SAYS(dae("0;2", "x;y", "x' = -x; step(1 - t)*y = 0"), "from t = 1 to 2: equation 2 holds no unknown");
  BOOST_CHECK(verdict(dae("0;1", "x;y", "x + y = 1; x'' + y'' = 0")).find("equations 1 and 2 are") !=
              std::string::npos);
}

BOOST_AUTO_TEST_CASE(singular_points_are_located) {
  const auto with_factor = [](const char* interval, const char* factor) {
    return dae(interval, "x;y", fmt::format("x' = y; {}*y = x", factor), "x(0) = 1");
  };
  CHECK_SAYS(dae("-1;1", "x", "t*x' + x = 1", "x(-1) = 1"),
             "changes at t = 0, where the equations are singular");
  for (const char* factor :
       {"(t - 0.3)", "(t - 0.3)^2", "(t^2 - 0.6*t + 0.09)", "abs(t - 0.3)", "(t - 0.3)*(t - 0.31)"}) {
    CHECK_SAYS(with_factor("0;1", factor), "changes at t = 0.3,");
  }
  CHECK_SAYS(with_factor("0;1", "(t - 0.3)*(t - 0.31)"), "changes at t = 0.31,");
  CHECK_SAYS(with_factor("0;10", "(1 + cos(t))"), "changes at t = 9.424778,");
  CHECK_SAYS(with_factor("0;pi", "cos(t/2)"), "changes at t = 3.141593,");
  CHECK_SAYS(with_factor("0;1", "t"), "changes at t = 0,");
  BOOST_CHECK(analysed(with_factor("0;1", "(1 - exp(-((t - 0.4)/0.001)^2))")).structure_changes);
}

BOOST_AUTO_TEST_CASE(a_singular_point_is_reported_once_at_any_index) {
  for (int seed = 0; seed < 18; ++seed) {
    Problem problem = generate(seed, 0).problem;
    const double zero = problem.start + 0.3;
    for (MatrixFunction* function : {&problem.derivative_matrix, &problem.value_matrix, &problem.forcing}) {
      *function = [inner = *function, zero](double t, Values out) {
        inner(t, out);
        for (int column = 0; column < out.columns(); ++column) {
          out(0, column) *= (t - zero) * (t - zero);
        }
      };
    }
    const std::vector<std::string> warnings = diagnose(problem).warnings;
    BOOST_REQUIRE_EQUAL(warnings.size(), 1);
    // At index 5, noise hides the ranks within some hundredths of the zero.
    BOOST_CHECK_SMALL(std::stod(warnings[0].substr(warnings[0].find('=') + 1)) - zero, 1e-2);
  }
}

BOOST_AUTO_TEST_CASE(other_changes_of_structure_are_reported_too) {
  CHECK_SAYS(dae("-1;1", "x;y", "t*x' + y = 1; x = sin(t)"),
             "at t = 0, where the factor on a derivative vanishes");
  CHECK_SAYS(dae("0;2", "x", "step(t - 1)*x' + x = 1"),
             "at t = 1, from index 1 with 0 free parameters to index 0 with 1 free parameter");
}

BOOST_AUTO_TEST_CASE(a_coefficient_that_vanishes_or_jumps_need_not_change_the_structure) {
  CHECK_VERDICT(dae("0;9", "x;y", "cos(3*t)*x + sin(3*t)*y = t; cos(3*t)*y - sin(3*t)*x = 1"),
                "index 1, free 0");
  Problem undeclared = dae("0;3", "x;y", "(1 + step(t - 1))*x' = y; y = -x", "x(0) = 1");
  undeclared.breakpoints.clear();
  CHECK_VERDICT(undeclared, "index 1, free 1");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(scaling)

BOOST_AUTO_TEST_CASE(a_circuit_gets_its_time_constant_and_its_sizes) {
  const Scaling scaling = fit_scaling(read_problem(LSDAE_TEST_DATA "/problems/rc_si_units.toml"));
  // The weak pull to the length of the interval moves the fit by less than this.
  constexpr double tolerance = 1e-2;
  BOOST_CHECK_SMALL(scaling.time / 1e-6 - 1, tolerance);
  BOOST_CHECK_SMALL(scaling.unknowns[0] / 5 - 1, tolerance);
  BOOST_CHECK_SMALL(scaling.unknowns[1] / 5e-3 - 1, tolerance);
  BOOST_CHECK_SMALL(scaling.equations[0] / (1 / 5e-3) - 1, tolerance);
  BOOST_CHECK_SMALL(fit_scaling(dae("0;1e-9", "x", "x' = 1", "x(0) = 1")).time / 1e-9 - 1, tolerance);
}

BOOST_AUTO_TEST_CASE(the_fit_follows_a_change_of_units) {
  const auto relative_scales = [](const Problem& problem) {
    const Scaling scaling = fit_scaling(problem);
    std::vector<double> x(problem.unknowns);
    std::vector<double> q(problem.unknowns);
    problem.exact(problem.end, Values(x.data(), problem.unknowns, 1));
    problem.forcing(problem.end, Values(q.data(), problem.unknowns, 1));
    std::vector<double> scales{scaling.time / (problem.end - problem.start)};
    for (int i = 0; i < problem.unknowns; ++i) {
      scales.insert(scales.end(), {x[i] / scaling.unknowns[i], q[i] * scaling.equations[i]});
    }
    return scales;
  };
  for (int seed = 0; seed < 30; ++seed) {
    const std::vector<double> plain = relative_scales(generate(seed, 0).problem);
    const std::vector<double> scaled = relative_scales(generate(seed, 40).problem);
    for (std::size_t i = 0; i < plain.size(); ++i) {
      // Rounding in the logarithms, amplified by the weakest weights.
      BOOST_CHECK_SMALL(scaled[i] / plain[i] - 1, 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(rounding_noise_does_not_set_the_sizes) {
  const char* ones = "x(0) = 1; y(0) = 1";
  check_sizes(dae("0;1", "x;y", "x' = cos(pi/2)*y - x; y' = -y", ones), {1, 1});
  check_sizes(dae("0;1", "x;y", "x' = y - x; y' = cos(pi/2)*x - y", ones), {1, 1});
  check_sizes(dae("0;1", "x;y", "x + y = 1; y + cos(pi/2)*x = t"), {1, 1});
  check_sizes(dae("0;1", "x;y", "x' = -x; y' = x", "x(0) = 1; y(0) = cos(pi/2)"), {1, 1});
  check_sizes(dae("0;1", "x;y;z", "x = t; y = x + cos(pi/2); z = y - cos(pi/2)"), {1, 1, 1});
}

BOOST_AUTO_TEST_CASE(true_differences_in_size_are_found) {
  check_sizes(dae("0;1", "x;y", "x' = 1e16*y - x; y' = -y", "x(0) = 1; y(0) = 1"), {1e16, 1});
  check_sizes(dae("0;10", "x;y;z", "x' = 1e-12*z - x; y' = x - 1e9*y; z' = 1e9*y - 1e-3*z", "x(0) = 1"),
              {1, 1e-9, 1});
}

BOOST_AUTO_TEST_SUITE_END()
