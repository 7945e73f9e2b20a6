#pragma once

#include <sys/wait.h>

#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <string>

#include "harness/folder.hpp"
#include "harness/messages.hpp"

namespace lsdae::test {

struct Outcome {
  int code = 0;
  std::string output;
  std::string error;
};

/// Runs the program as a user does: from a shell, in a folder of its own.
struct Program : Folder {
  /// In the line, lsdae and $lsdae are the program, mpirun takes a number of ranks, and $problems is a
  /// folder.
  [[nodiscard]] std::string script(const std::string& line) const {
    // Looking for fast networks, and waiting for ranks that have already ended, would take most of the time.
    return "export OMPI_MCA_pml=ob1 OMPI_MCA_odls_base_sigkill_timeout=0; cd '" + file("") +
           "'; lsdae() { '" LSDAE_PROGRAM "' \"$@\"; }; lsdae='" LSDAE_PROGRAM "'; mpirun() { " LSDAE_MPIRUN
           " \"$@\"; }; problems='" LSDAE_TEST_DATA "/problems'; " +
           line;
  }

  [[nodiscard]] Outcome shell(const std::string& line) const {
    const Folder streams;
    const std::string redirected =
        "(" + line + ") </dev/null >'" + streams.file("out") + "' 2>'" + streams.file("err") + "'";
    const int status = std::system(script(redirected).c_str());
    Outcome outcome{WEXITSTATUS(status), contents(streams.file("out")), contents(streams.file("err"))};
    BOOST_TEST((!contains(outcome.error, "PETSC ERROR") && !contains(outcome.error, "HDF5-DIAG")),
               outcome.error);
    return outcome;
  }

  /// With a report, and a check of the exit code and that PETSc sees no leak.
  Outcome run(int ranks, const std::string& arguments, int code = 0) {
    std::filesystem::remove(file("report.json"));
    const std::string launcher = ranks == 1 ? "" : "mpirun " + std::to_string(ranks) + " ";
    Outcome outcome = shell(launcher + "\"$lsdae\" " + arguments + " -report report.json -malloc_dump");
    BOOST_TEST_REQUIRE(outcome.code == code, arguments << " gave " << outcome.code << ": " << outcome.error);
    // PETSc does not unwind its own functions when it refuses an option.
    BOOST_TEST((!contains(outcome.output, "() at ") || contains(outcome.error, "PETSc refused")),
               outcome.output);
    report = nlohmann::json::parse(contents(file("report.json")));
    const char* const statuses[] = {"ok", "failed", "invalid_input", "ill_posed", "tolerance_not_met"};
    BOOST_TEST(report.at("status") == statuses[code]);
    BOOST_TEST(report.at("ranks") == ranks);
    return outcome;
  }

  /// One message on standard error, which holds `part` and is also the report's.
  void expect_error(int ranks, const std::string& arguments, int code, const std::string& part) {
    const std::string error = run(ranks, arguments, code).error;
    const std::string message = report.at("message");
    BOOST_TEST(contains(message, part), arguments << " said: " << message);
    BOOST_TEST(occurrences(error, "lsdae: " + message) == 1, error);
  }

  /// A number of the last report, by a path such as /error/h1.
  [[nodiscard]] double number(const std::string& path) const {
    return report.at(nlohmann::json::json_pointer(path));
  }
  [[nodiscard]] std::vector<std::string> lines(const std::string& name) const {
    return split(contents(file(name)), '\n');
  }

  nlohmann::json report;
};

}  // namespace lsdae::test
