#include <lsdae/error.hpp>

#include <boost/test/unit_test.hpp>
#include <locale>

#include "harness/messages.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::test;

namespace {

const std::string clean = R"x(# A comment
interval = [0, "2*pi"]
unknowns = ["yy", "force"]
equations = [
  "mass*yy'' + 0.5*yy' - 8*yy = force",  # another
  "yy = 1e-3*cos(t)",
]
conditions = ["yy(0) = 1"]

[parameters]
mass = -2.5e-3
)x";

Numbers fingerprint(const Problem& problem) {
  Numbers all{problem.start, problem.end, problem.conditions.at(0).value};
  for (const Numbers& part :
       {a_at(problem, 1), b_at(problem, 1), q_at(problem, 1), problem.conditions.at(0).at_start}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

void check_same(const std::string& text) {
  BOOST_TEST_CONTEXT(text) {
    BOOST_TEST(fingerprint(parse_problem(text)) == fingerprint(parse_problem(clean)));
  }
}

template <class Text>
std::string bytes_of(const Text& units, bool big_endian) {
  constexpr std::size_t width = sizeof(units[0]);
  std::string bytes;
  for (const char32_t unit : units) {
    for (std::size_t i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

struct DecimalComma : std::numpunct<char> {
  [[nodiscard]] char do_decimal_point() const override { return ','; }
};

}  // namespace

BOOST_AUTO_TEST_CASE(other_spellings_give_the_same_problem) {
  const std::initializer_list<std::pair<const char*, const char*>> changes{
      {"\n", "\r\n"},
      {"\n", "\r"},
      {"\n", "\r\r\n"},
      {"\n", "\u2028"},
      {" ", "\u00A0"},
      {" ", "\t"},
      {" ", "\u202F"},
      {"# A", "\uFEFF# A"},
      {"comment", "caf\xE9 \x93\x81\x94 \"'"},
      {"mass", "ma\u200Bss"},
      {"interval", "Interval"},
      {"equations", "EQUATIONS"},
      {"parameters", "Parameters"},
      {"-", "−"},
      {"*", "·"},
      {"*", "×"},
      {"pi", "π"},
      {"'", "′"},
      {"''", "″"},
      {"'", "’"},
      {"yy = ", "yy == "},
      {"yy", "θ₁"},
      {"mass", "μ"},
      {"mass", "масса"},
      {"force", "力"},
      {"mass", "e"},
      {"force", "gamma"},
      {"-2.5e-3", "\"-2.5e-3\""},
      {"[0,", "[\"0\","},
      {"e-3", "d-3"},
      {"e-3", "D-03"},
      {"-2.5e-3", "-.0025"},
      {"-2.5e-3", "-0.002_5"},
      {"[0,", "[0.,"},
      {"[\"yy(0) = 1\"]", "\"yy(0) = 1\""},
      {"\"force\"", "“force”"},
      {"[parameters]\nmass", "parameters.mass"},
      {"\"yy = 1e-3*cos(t)\"", "'''yy =\n 1e-3*cos(t)'''"}};
  for (const auto& [from, to] : changes) {
    check_same(replaced(clean, from, to));
  }
  check_same("```toml\n" + clean + "```\n");
  check_same("\n  ~~~\n" + clean + "~~~");
  check_same(clean + "\x1A");
}

BOOST_AUTO_TEST_CASE(wide_encodings_are_recognized_with_or_without_their_mark) {
  for (const bool big_endian : {false, true}) {
    for (const std::u16string& mark : {std::u16string(), std::u16string(u"\uFEFF")}) {
      const std::u16string text = mark + std::u16string(clean.begin(), clean.end());
      check_same(bytes_of(text, big_endian));
      check_same(bytes_of(std::u32string(text.begin(), text.end()), big_endian));
    }
    const std::u16string wide = u"\uFEFFinterval = [0, 1]\nunknowns = 'α𝑥'\nequations = 'α𝑥 = 1'";
    BOOST_TEST(parse_problem(bytes_of(wide, big_endian)).names.at(0) == "α𝑥");
  }
}

BOOST_AUTO_TEST_CASE(the_locale_does_not_matter) {
  const Numbers expected = fingerprint(parse_problem(clean));
  const std::locale previous = std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
  const Numbers found = fingerprint(parse_problem(replaced(clean, "-2.5e-3", "-0.002_5")));
  std::locale::global(previous);
  BOOST_TEST(found == expected);
}

BOOST_FIXTURE_TEST_CASE(paths_are_read_or_refused_with_the_reason, ScratchDirectory) {
  std::ofstream("my задача.toml") << clean;
  BOOST_TEST(read_problem("my задача.toml").name == "my задача");
  CHECK_THROWS_WITH(read_problem("my задача"), InvalidInput, "did you mean 'my задача.toml'");
  CHECK_THROWS_WITH(read_problem("campbel_moore"), InvalidInput,
                    "the nearest built-in problem is 'campbell_moore'");
  CHECK_THROWS_WITH(read_problem("."), InvalidInput, "cannot read the problem file '.'");

  std::ofstream("index3") << clean;
  CHECK_THROWS_WITH(read_problem("index3"), InvalidInput, "write ./index3");
  BOOST_TEST(read_problem("./index3").names.front() == "yy");

  std::filesystem::resize_file("index3", 17U << 20U);
  CHECK_THROWS_WITH(read_problem("./index3"), InvalidInput, "larger than 16 MiB");
}
