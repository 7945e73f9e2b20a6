#include <fmt/core.h>
#include <petscviewer.h>

#include <lsdae/error.hpp>

#include "c_interface/object.hpp"
#include "parallel/petsc.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

const char* verdict(Accuracy accuracy) {
  if (accuracy == Accuracy::unchecked) {
    return "the accuracy is unchecked";
  }
  return accuracy == Accuracy::met ? "the tolerance is met" : "the tolerance is not met";
}

std::vector<std::string> describe(const LsdaeObject& self) {
  const Problem& problem = self.problem;
  std::vector<std::string> lines{
      fmt::format("Lsdae object: {} MPI process{}", self.comm.size(), self.comm.size() == 1 ? "" : "es"),
      fmt::format("  interval [{}, {}], unknowns {}, differentiated {}, conditions {}", problem.start,
                  problem.end, problem.unknowns, problem.differentiated, problem.conditions.size())};
  if (!self.solution) {
    lines.emplace_back("  not solved");
    return lines;
  }
  const Summary& summary = self.solution->summary();
  const Diagnosis diagnosis = summary.diagnosis.value_or(Diagnosis{});
  if (diagnosis.index && diagnosis.free_parameters) {
    lines.push_back(
        fmt::format("  index {}, free parameters {}", *diagnosis.index, *diagnosis.free_parameters));
  }
  lines.push_back(fmt::format("  degree {}, intervals {}: {}", self.solution->degree(),
                              self.solution->intervals(), verdict(summary.accuracy)));
  lines.push_back(
      fmt::format("  strategy {}, precision {}", name(summary.strategy), name(summary.precision)));
  for (std::size_t u = 0; u < summary.estimate.size(); ++u) {
    lines.push_back(fmt::format("  estimated error of {}: {:.1e}", self.names[u], summary.estimate[u]));
  }
  for (const std::string& warning : diagnosis.warnings) {
    lines.push_back("  warning: " + warning);
  }
  return lines;
}

}  // namespace

LsdaeErrorCode LsdaeView(Lsdae dae, PetscViewer viewer) {
  return guarded(dae, [&](const LsdaeObject& self) {
    const PetscScope scope(self.comm);
    if (viewer != nullptr && !has_type(viewer, PETSCVIEWERASCII)) {
      throw InvalidInput("LsdaeView needs an ASCII viewer; LsdaeWriteHdf5 stores a solution");
    }
    for (const std::string& line : describe(self)) {
      if (viewer == nullptr) {
        print_line(self.comm, line);
      } else {
        check(PetscViewerASCIIPrintf(viewer, "%s\n", line.c_str()));
      }
    }
  });
}
