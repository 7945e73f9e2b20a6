#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <random>

#include "reader/load.hpp"
#include "reader_target.hpp"

using lsdae::test::read_in_all_roles;

BOOST_AUTO_TEST_CASE(the_sample_files_pass_and_their_mutations_are_read_or_refused) {
  std::mt19937 random(1);
  const std::string_view marks = "\"'()[]{},=#.\n\\^*-t01\xE2\xFF";
  for (const auto& file : std::filesystem::directory_iterator(LSDAE_TEST_DATA "/problems")) {
    const std::string text = lsdae::detail::load_problem_text(file.path());
    BOOST_TEST(read_in_all_roles(text) == 1, file.path() << " is refused");
    for (int trial = 0; trial < 200; ++trial) {
      std::string mutated = text;
      for (int edit = 0; edit <= trial % 3; ++edit) {
        const std::size_t at = random() % mutated.size();
        const std::size_t removed = random() % 3;
        mutated.replace(at, removed, 1, marks[random() % marks.size()]);
      }
      BOOST_CHECK_NO_THROW(read_in_all_roles(mutated));
    }
  }
}

BOOST_AUTO_TEST_CASE(mutations_of_arrays_tables_impulses_and_csv_are_read_or_refused) {
  std::mt19937 random(2);
  const std::string_view marks = "\"'()[]<,;:=.\n*-it019";
  for (const auto& file : std::filesystem::directory_iterator(LSDAE_TEST_DATA "/language")) {
    const std::string text = lsdae::detail::load_problem_text(file.path());
    for (int trial = 0; trial < 50; ++trial) {
      std::string mutated = text;
      const std::size_t at = random() % mutated.size();
      mutated.replace(at, trial % 3, 1, marks[random() % marks.size()]);
      BOOST_CHECK_NO_THROW(read_in_all_roles(mutated));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_single_line_is_tried_in_each_role) {
  for (const char* line : {"(x - y)'' = a*max(t, 1)", "x'(0) = (f*y)(2)", "tanh((t - 1)/1e-6)",
                           "abs(x)*x' = (x*y)'", "x(0)^2 = y(2)"}) {
    BOOST_TEST(read_in_all_roles(line) == 1, line);
  }
}
