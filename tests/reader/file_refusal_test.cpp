#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <boost/test/unit_test.hpp>

#include "harness/messages.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::test;

namespace {

using Cases = std::initializer_list<std::pair<std::string, const char*>>;

std::string refusal_of(const std::string& text, const Parameters& parameters = {}) {
  return message_of<InvalidInput>([&] { parse_problem(text, parameters, "a.toml"); });
}

void check_refusal(const std::string& text, const char* part) {
  const std::string message = refusal_of(text);
  BOOST_TEST(contains(message, part), "'" << part << "' is not in: " << message);
}

std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    text += fmt::format(fmt::runtime(pattern), i, i + 1);
  }
  return text;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_refusal_quotes_the_line_and_points_at_the_place) {
  BOOST_TEST(refusal_of(scalar_file("x' = 2t")) ==
             "a.toml:3:21: a star is missing: write 2*t\n"
             "  equations = [\"x' = 2t\"]\n"
             "                      ^");
  // Columns count characters of the file as written, whatever precedes the fault.
  for (const auto& [text, part] :
       Cases{{scalar_file("x = π·q"), "a.toml:3:21:"},
             {scalar_file(R"(x =\t\u03C0*q)"), "a.toml:3:27:"},
             {file_of("'x'", "\"\"\"\nx = 1 + \\\n   q\"\"\""), "a.toml:5:4:"},
             {"```\r\n" + scalar_file("x = 1", "[parameters]\nη = 'q' # \xE9\n```"), "a.toml:6:6:"},
             {scalar_file("x = 1", "breakpoints = [1d0, .5, 'q']"), "a.toml:4:26:"},
             {scalar_file("x = " + repeated(100, "t + ") + "q"),
              "t + t + q\"]\n                                 "}}) {
    check_refusal(text, part);
  }
}

BOOST_AUTO_TEST_CASE(a_faulty_equation_gets_its_mend) {
  for (const auto& [equation, part] :
       Cases{{"x = 0,5*t", "write 0.5"},
             {"x = sin(0,5)", "write 0.5"},
             {"x = max(t, 1,25)", "write 1.25"},
             {"x = 2 t", "write 2*t"},
             {"x = 2π", "write 2*π"},
             {"2(x + 1) = 0", "write 2*(x + 1)"},
             {"(1 + t)(x) = 0", "write (1 + t)*(x)"},
             {"(1 + t)x = 0", "write )*x"},
             {"x = sin t", "write sin(t)"},
             {"dx/dt = x", "write x'"},
             {"der(x) = x", "write x'"},
             {"d/dt(x) = x", "write x'"},
             {"d2x/dt2 = x", "write x''"},
             {"d^2x/dt^2 = x", "write x''"},
             {"xdot = x", "write x'"},
             {"x = sinn(t)", "the nearest is 'sin'"},
             {"x = Cos(t)", "the nearest is 'cos'"},
             {"X = 1", "the nearest is 'x'"},
             {"x = arctan(t)", "write atan"},
             {"x = e^t", "write exp(x)"},
             {"x = sin^2(t)", "sin is a function"},
             {"x = min(t)", "two arguments"},
             {"x = (1 + t", "3:19: this bracket is never closed"},
             {"x = t)", "never opened"},
             {"x = [t]", "round brackets"},
             {"x = t +", "ends too early"},
             {"x = * t", "missing before *"},
             {"x = 1 = t", "one ="},
             {"x + t", "the = is missing"},
             {"", "is empty"},
             {"x = t $ 2", "'$'"},
             {"x = 1e999", "outside the range"},
             {"x = t^2'", "a prime follows a number"},
             {"x' = x(t - 1)", "another time than t"},
             {"t = 1", "holds no unknown"},
             {"x = t + log(0)", "log(0) is not finite"},
             {"x = 1/(t - 0.5)", "is not finite at t = 0.5"},
             {"log(t)*x' = 1", "the coefficient of x' in equation 1 is not finite at t = 0"},
             {"x = 2\xB7t", "save the file as UTF-8"}}) {
    check_refusal(scalar_file(equation), part);
  }
}

BOOST_AUTO_TEST_CASE(a_faulty_condition_gets_its_mend) {
  for (const auto& [condition, part] :
       Cases{{"x(3) = 0", "3 is outside the interval: conditions can only use times from 0 to 2"},
             {"x(2.0000001) = 0", "outside the interval"},
             {"x(t) = 0", "write x(0) or x(2)"},
             {"x = 0", "write x(0) or x(2)"},
             {"x' = 0", "write x'(0)"},
             {"x(0) = f", "write f(0)"},
             {"x(0) = t", "cannot hold t"},
             {"x(0)' = 0", "write x'(0)"},
             {"f(2) = 1", "holds no unknown"},
             {"x(0) = 0,5", "write 0.5"},
             {"x(0) = f(0)", "not finite at t = 0"}}) {
    check_refusal(scalar_file("x' = 1", "conditions = \"" + condition + "\"\n[parameters]\nf = '1/t'"), part);
  }
}

BOOST_AUTO_TEST_CASE(faulty_keys_and_tables_get_their_mend) {
  for (const auto& [rest, part] :
       Cases{{"condition = []", "4:1: the key 'condition' is not known; the nearest is 'conditions'"},
             {"[Paramters]", "the nearest is 'parameters'"},
             {"mass = 2", "go under [parameters]"},
             {"Interval = [0, 1]", "already given on line 1"},
             {"interval = [0, 1]", "give each key once"},
             {"[parameters]\nconditions = ['x(0) = 1']", "move it above the first table"},
             {"parameters = 1", "must be a table"},
             {"[parameters]\na = true", "a number, or a name or formula"},
             {"[parameters]\na = 0,5", "5:5: 0,5 has a decimal comma: write 0.5"},
             {"[parameters]\na = nan", "not finite"},
             {"[parameters]\na = 2*pi", "double quotes"},
             {"[parameters]\na = \"t", "closing quote is missing"},
             {"[parameters]\na = 'b'\nb = 'c + 1'\nc = '2*b'", "cycle, b -> c -> b"},
             {"breakpoints = ['x']", "the unknown x"},
             {"[parameters]\nx = 1", "both an unknown and a parameter"},
             {"[parameters]\nt = 1", "the name t is taken"},
             {"[parameters]\nmass = 1\nunused = 'mas'", "the nearest is 'mass'"},
             {"[parameters]\na = 'b = 1'", "just the value"},
             {"[exact]\nxx = 't'", "the nearest is 'x'"},
             {"[exact]\nx = '1/t'", "the exact solution x is not finite at t = 0"},
             {"breakpoints = [0,5]", "the breakpoint 5 is outside"},
             {"breakpoints = '2*t'", "t changes with time"},
             {"conditions = ['x(0) = 1' 'x(2) = 1']", "4:26: syntax error"},
             {"[ ]", "syntax error"},
             {"[[$]]", "syntax error"}}) {
    check_refusal(scalar_file("x' = 1", rest), part);
  }
}

BOOST_AUTO_TEST_CASE(a_file_must_be_complete_and_consistent) {
  for (const auto& [text, part] :
       Cases{{"", "a.toml: the file is empty"},
             {"\uFEFF# nothing\n", "the file is empty"},
             {"interval = [0, 1]", "the key 'unknowns' is missing"},
             {replaced(scalar_file("x = 1"), "0, 2", "0, 2,5"), "decimal comma"},
             {replaced(scalar_file("x = 1"), "0, 2", "2, 2"), "its ends must differ"},
             {file_of("'x', 'x'", "'x = 1', 'x = 2'"), "2:19: the unknown 'x' is listed twice"},
             {file_of("'x', 'y'", "'x = 1', 'x = 2'"), "the unknown 'y' is unused"},
             {file_of("'x', 'y'", "'x = y'"), "1 equation for 2 unknowns"},
             {file_of("'x'", "'x = 1', 'x = 2'"), "2 equations for 1 unknown"},
             {file_of("'x, y'", "'x = y'"), "its own quotes"},
             {file_of("'sin'", "'sin = 1'"), "is taken"},
             {file_of("", ""), "0 unknowns"},
             {file_of("'x'", "'x' = 1'"), "double quotes"}}) {
    check_refusal(text, part);
  }
}

BOOST_AUTO_TEST_CASE(new_values_of_parameters_are_checked) {
  const std::string text = scalar_file("x = eta", "[parameters]\neta = 1");
  BOOST_TEST(refusal_of(text, {{"etta", "2"}}) ==
             "cannot set 'etta': a.toml has no such parameter; the nearest is 'eta'");
  BOOST_TEST(refusal_of(text, {{"eta", "2t"}}) ==
             "in the value set for eta: a star is missing: write 2*t\n  eta=2t\n       ^");
  BOOST_TEST(contains(refusal_of(text, {{"eta", ""}}), "is empty"));
}

BOOST_AUTO_TEST_CASE(each_limit_is_named) {
  for (const auto& [text, part] : Cases{
           {scalar_file("x = " + std::string(100000, '(')), "nested more than 256"},
           {scalar_file("x = " + std::string(100000, '-')), "nested more than 256"},
           {scalar_file("x = " + repeated(300, "t^")), "nested more than 256"},
           {scalar_file("x" + std::string(21, '\'') + " = 0"), "order above 20"},
           {scalar_file("x = p99", "[parameters]\np0 = 'exp(sin(t))'\n" + repeated(99, "p{1} = \"p{0}'\"\n")),
            "order above 20"},
           {file_of("'x[1:10000001]'", ""), "10000000"},
           {file_of(repeated(2501, "'x{}',"), repeated(2501, "\"x{}'' = 0\",")), "GB for each interval"},
           {scalar_file("x = 1", "conditions = [" + repeated(10001, "'x(0) = 1',") + "]"),
            "the limit is 10000"},
           {"a = " + std::string(100000, '['), "256"},
           {repeated(100000, "a.") + "a = 1", "no key of a problem file"}}) {
    check_refusal(text, part);
  }
  BOOST_TEST(q_at(parse_problem(scalar_file("x = " + std::string(256, '(') + "t" + std::string(256, ')'))), 3)
                 .at(0) == 3);
}
