#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/output.hpp>
#include <lsdae/plot.hpp>
#include <lsdae/report.hpp>

#include "harness/folder.hpp"
#include "harness/messages.hpp"
#include "output/full_disk.hpp"
#include "plot/axis.hpp"
#include "support/whole_file.hpp"

using namespace lsdae;
using namespace lsdae::test;
namespace fs = std::filesystem;
using Paths = std::vector<std::string>;

BOOST_FIXTURE_TEST_SUITE(files, Folder)

BOOST_AUTO_TEST_CASE(a_replaced_file_keeps_its_permissions_and_its_links) {
  put(file("data"), "earlier");
  chmod(file("data").c_str(), 0640);
  fs::create_symlink("data", file("link"));
  write_text("later", file("link"));
  BOOST_TEST(contents(file("data")) == "later");
  BOOST_TEST(fs::is_symlink(file("link")));
  BOOST_TEST(static_cast<int>(fs::status(file("data")).permissions()) == 0640);

  fs::create_symlink("new", file("dangling"));
  write_text("first", file("dangling"));
  BOOST_TEST(contents(file("new")) == "first");
  BOOST_TEST(listing() == "dangling data link new ");
}

BOOST_AUTO_TEST_CASE(the_longest_name_can_be_written) {
  write_text("text", file(std::string(255, 'n')));
  BOOST_TEST(contents(file(std::string(255, 'n'))) == "text");
}

BOOST_AUTO_TEST_CASE(a_full_disk_leaves_the_earlier_file) {
  put(file("data"), "earlier");
  {
    const FullDisk full(1000);
    CHECK_THROWS_WITH(write_text(std::string(5000, 'x'), file("data")), Failure,
                      "cannot write " + file("data"));
  }
  BOOST_TEST(contents(file("data")) == "earlier");
  BOOST_TEST(listing() == "data ");
  CHECK_THROWS_WITH(write_text("x", "/dev/full"), Failure, "no space left");
}

BOOST_AUTO_TEST_CASE(a_killed_writer_leaves_the_earlier_file) {
  put(file("data"), "earlier");
  const pid_t child = fork();
  if (child == 0) {
    detail::WholeFile draft(file("data"));
    draft.write("half of the");
    raise(SIGKILL);
  }
  int status = 0;
  waitpid(child, &status, 0);
  BOOST_TEST(WIFSIGNALED(status));
  BOOST_TEST(contents(file("data")) == "earlier");
}

BOOST_AUTO_TEST_CASE(pipes_and_descriptors_are_written_and_not_replaced) {
  BOOST_REQUIRE(mkfifo(file("pipe").c_str(), 0600) == 0);
  // With no reader yet, a check that opened the pipe would hang.
  check_outputs(Paths{file("pipe"), "/dev/null", "/dev/null"});
  const int reader = open(file("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  write_text("through", file("pipe"));
  std::string received(7, ' ');
  BOOST_TEST(read(reader, received.data(), received.size()) == 7);
  close(reader);
  BOOST_TEST(received == "through");
  BOOST_TEST(fs::is_fifo(file("pipe")));

  put(file("log"), "earlier ");
  const int log = open(file("log").c_str(), O_WRONLY | O_APPEND);
  write_text("later", "/dev/fd/" + std::to_string(log));
  close(log);
  BOOST_TEST(contents(file("log")) == "earlier later");
}

BOOST_AUTO_TEST_CASE(bad_paths_are_found_without_a_trace) {
  put(file("input"), "problem");
  fs::create_symlink("loop", file("loop"));
  CHECK_THROWS_WITH(check_outputs(Paths{file("none/x.csv")}), Failure, "does not exist");
  CHECK_THROWS_WITH(check_outputs(Paths{file("none/")}), Failure, "does not exist");
  CHECK_THROWS_WITH(check_outputs(Paths{file("")}), Failure, "it is a folder");
  CHECK_THROWS_WITH(check_outputs(Paths{file("input/x.csv")}), Failure, "not a directory");
  CHECK_THROWS_WITH(check_outputs(Paths{file("loop")}), Failure, "symbolic links");
  CHECK_THROWS_WITH(check_outputs(Paths{"/proc/x.csv"}), Failure, "cannot write /proc/x.csv");
  CHECK_THROWS_WITH(check_outputs(Paths{""}), InvalidInput, "empty");
  check_outputs(Paths{file("a.csv"), file("b.csv")}, Paths{file("input")});
  BOOST_TEST(listing() == "input loop ");
}

BOOST_AUTO_TEST_CASE(no_spelling_of_a_path_hides_a_clash) {
  put(file("input"), "problem");
  fs::create_symlink("input", file("soft"));
  fs::create_hard_link(file("input"), file("hard"));
  for (const char* name : {"input", "./input", "soft", "hard"}) {
    CHECK_THROWS_WITH(check_outputs(Paths{file(name)}, Paths{file("input")}), InvalidInput,
                      "would overwrite the input");
  }
  fs::create_symlink("future", file("alias"));
  for (const char* name : {"future", "./future", "alias"}) {
    CHECK_THROWS_WITH(check_outputs(Paths{file("future"), file(name)}), InvalidInput, "the same file");
  }
}

BOOST_AUTO_TEST_CASE(a_report_stays_json_with_any_bytes_and_numbers) {
  Report report{.status = Status::invalid_input, .message = "bad \"\xff\"\n"};
  report.summary = Summary{.residual = NAN};
  write_report(report, file("report"));
  BOOST_TEST(contains(contents(file("report")), "\"message\": \"bad \\\"\uFFFD\\\"\\n\""));
  BOOST_TEST(contains(contents(file("report")), "\"status\": \"invalid_input\""));
  BOOST_TEST(contains(contents(file("report")), "\"residual\": null"));
}

BOOST_AUTO_TEST_CASE(a_plot_escapes_its_text_and_skips_what_has_no_logarithm) {
  const LogLogPlot plot{
      "a<b & \x01\xc3", "n", "κ", {{"</text>", {1, 2, 4, 8, 16}, {1, 0, NAN, INFINITY, 1e-9}}, {}}};
  write_svg(std::vector{plot, LogLogPlot{}}, file("plot"));
  const std::string svg = contents(file("plot"));
  BOOST_TEST(contains(svg, "a&lt;b &amp; \uFFFD\uFFFD<"));
  BOOST_TEST(contains(svg, "&lt;/text&gt;"));
  BOOST_TEST((!contains(svg, "nan") && !contains(svg, "inf")));
  // Two points, and the legend's.
  BOOST_TEST(occurrences(svg, "<polygon") - 1 == 3);
}

BOOST_AUTO_TEST_CASE(every_range_gets_distinct_labels_within_it) {
  for (const double centre : {0.0, 1.0, -273.15, 1e-12, 1.7e9, 1e300}) {
    for (const double relative : {0.0, 1e-15, 1e-10, 3e-5, 1e-3, 0.7, 40.0}) {
      const double half = relative * (centre == 0 ? 1 : std::abs(centre));
      const detail::Axis axis = detail::Axis::linear_around(centre - half, centre + half, 5);
      std::set<std::string> labels;
      for (const detail::Tick& tick : axis.ticks) {
        labels.insert(tick.label);
        BOOST_TEST(std::abs(tick.value - centre) <= 0.501 * (axis.high - axis.low));
        BOOST_TEST(tick.label.size() <= 14U, tick.label);
      }
      BOOST_TEST((labels.size() >= 2 && labels.size() == axis.ticks.size()), centre << " +- " << half);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
