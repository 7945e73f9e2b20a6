#include <lsdae/output.hpp>

#include "commands.hpp"
#include "result_files.hpp"
#include "summary.hpp"
#include "text.hpp"

namespace program {

void evaluate(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::solution);
  const std::string& path = run.arguments.words.at(1);
  run.progress.set("reading " + path);
  const lsdae::Solution solution = lsdae::read_hdf5(MPI_COMM_WORLD, path);
  const lsdae::Problem shape{.name = path,
                             .start = solution.start(),
                             .end = solution.end(),
                             .unknowns = static_cast<int>(solution.names().size()),
                             .names = solution.names()};
  files.check_against(shape);
  lsdae::add_to_report(run.report, solution);
  if (solution.summary().accuracy == lsdae::Accuracy::not_met) {
    run.warn("the stored solution did not meet its tolerance");
  }
  run.print("{}", headline(shape, run.report.diagnosis));
  run.print("{}", method(solution));
  print_errors(run);
  run.print("{}", verdict(solution.summary()));
  files.write(run, solution, path);
}

}  // namespace program
