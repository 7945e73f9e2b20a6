#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <boost/test/unit_test.hpp>

#include "reader/csv.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;

namespace {

struct Case {
  std::string bytes;
  CsvOptions options{};
};

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) {
    bytes += {letter, '\0'};
  }
  return bytes;
}

}  // namespace

BOOST_AUTO_TEST_CASE(each_way_of_saving_a_table_gives_the_same_numbers) {
  const std::vector<Extended> arguments{0, 3600, 86400};
  const std::vector<Extended> values{to_extended("0.1"), -2, 1234.5};
  for (const auto& [bytes, options] : std::vector<Case>{
           {"t,v\n0,0.1\n3600,-2\n86400,1234.5\n"},
           {"0,.1\r3.6e3,-2\r86400,1234.5"},
           {"\xEF\xBB\xBFt;v\r\n0;0,1\r\n3.600;−2\r\n86.400;1.234,5\r\n"},
           {utf16("t\tv\r\n0\t0,1\r\n3600\t-2\r\n86400\t1 234,5\r\n")},
           {"2024, north; first try\n\n\"t\",\"v, in \"\"K\"\"\",,\n,,\n\"0\",\"0.1\",\n3600, -2 "
            ",\n\n\"86,400\",\"1,234.5\"\n,\n"},
           {"sep=;\nt;v\ns;K\n0;0.1\n3600;-2\n86400;1'234.5"},
           {"# t v\n  0   0.1\n3600 -2\n# a remark\n86400 1234.5"},
           {"t,note,Temp\n0,\"a,\nb\",0.1\n3600,,-2\n86400,c,1234.5", {"temp"}},
           {"0,7,0.1\n3600,7,-2\n86400,7,1234.5", {"3"}},
           {"t;x;\xB0"
            "C\n0;1;0,1\n3600;1;-2\n86400;1;1234,5",
            {"°C"}},
           {"t;x;\xF2\xEE\xEA\n0;1;0,1\n3600;1;-2\n86400;1;1234,5", {"ток"}},
           {"t,v\n2024-02-28T23:00Z,0.1\n2024-02-29T01:00:00+01:00,-2\n2024-02-29T23:00:00.000Z,1234.5"},
           {"t;v\n01.02.2024;0,1\n01.02.2024 01:00;-2\n02.02.2024 00:00;1234,5"},
           {"t,v\n1/31/24 12:00 AM,0.1\n1/31/24 1:00 AM,-2\n2/1/24 12:00 AM,1234.5"},
           {"t,v\n01/02/2024 0:00,0.1\n01/02/2024 1:00,-2\n02/02/2024 0:00,1234.5", {.day_first = true}},
           {"t,v\n31-Dec-99 00:00,0.1\n\"Dec 31, 1999 01:00\",-2\n1 January 2000,1234.5"},
           {"t,v\n6:00,0.1\n07:00:00,-2\n30:00,1234.5"}}) {
    BOOST_TEST_CONTEXT(bytes) {
      const Columns columns = read_csv(bytes, "a.csv", options);
      BOOST_TEST((columns.arguments == arguments));
      BOOST_TEST((columns.values == values));
    }
  }
}

BOOST_AUTO_TEST_CASE(what_is_doubtful_is_refused_with_its_line) {
  for (const auto& [bytes, part] : std::vector<std::pair<std::string, std::string>>{
           {"t;v\n0;1\n1;1,234", "a.csv:3: '1,234' is ambiguous"},
           {"t;v\n0;1.234\n1;2", "a.csv:2: '1.234' is ambiguous"},
           {"t,v\n01/02/2024,1\n02/02/2024,2", "a.csv:3: '02/02/2024' is ambiguous"},
           {"t,v\n0,1\n\n1,\n2,3", "a.csv:4: the cell in column 2 is empty"},
           {"t,v\n0,\n1,2\n2,3", "a.csv:2: this row has an empty cell"},
           {"t,v\n0,n/a\n1,2\n2,3", "a.csv:2: this row has an empty cell"},
           {"t,v\n0,1\n1,NaN", "a.csv:3: 'NaN' is no number"},
           {"t,v\n0,1\n2,2\n1,3", "a.csv:4: the first column must increase"},
           {"t,v\n0,1\n1,2,5", "a.csv:3: this row has 3 cells"},
           {"t;v\n0;0,5\n1;0.5", "a.csv:3: '0.5' is no number with the decimal mark ','"},
           {"t,v\n2023-02-28,1\n2023-02-29,2", "a.csv:3: '2023-02-29' is no date"},
           {"t,a,b\n0,1,2\n1,2,3", "set column to one of 'a', 'b'"},
           {"t,v\n0,1", "at least two rows"},
           {"", "no row starts with a number"}}) {
    std::string message = "nothing was thrown";
    try {
      read_csv(bytes, "a.csv", {});
    } catch (const InvalidInput& error) {
      message = error.what();
    }
    BOOST_TEST(message.find(part) != std::string::npos, "'" << part << "' is not in: " << message);
  }
}

BOOST_AUTO_TEST_CASE(a_file_lies_beside_its_problem_and_may_have_more_rows_than_there_may_be_switches) {
  const ScratchDirectory scratch;
  std::filesystem::create_directory("data");
  constexpr int rows = 120'000;
  std::ofstream csv("data/f.csv");
  for (int i = 0; i < rows; ++i) {
    csv << i << ',' << i % 2 << '\n';
  }
  csv.close();
  std::ofstream("data/p.toml") << scalar_file("x = f(59999.5*t)", "[tables.f]\nfile = 'f.csv'");
  BOOST_TEST(read_problem("data/p.toml").breakpoints.size() == rows - 2);
}
