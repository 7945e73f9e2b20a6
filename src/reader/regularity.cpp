#include "reader/regularity.hpp"

#include <fmt/core.h>

#include "expression/singularities.hpp"

namespace lsdae::detail {

void check_finite(const Model& model, const FormulaMatrix& matrix, const std::vector<Written>& origins) {
  if (const auto found = find_singularity(model.scope.graph, matrix.formulas(), model.interval())) {
    const FormulaEntry& entry = matrix.entries[found->formula];
    // The quoted line replaces the description's own quotation.
    const std::string what = matrix.describe(entry.row, entry.column);
    model.document.refuse(*origins[entry.row].item,
                          fmt::format("{} is not finite at {} = {:.10g}: change the formula or the interval",
                                      what.substr(0, what.find(" (\"")), model.scope.variable, found->time));
  }
}

Roughness find_switches(Model& model, const std::vector<Id>& formulas) {
  Graph& graph = model.scope.graph;
  SwitchFinder finder(graph, model.start, model.end);
  const auto visit = [&](Id id) { return graph[id].has_switch ? Graph::Visit::all : Graph::Visit::skip; };
  Roughness roughness;
  for (const Id id : graph.walk(formulas, visit)) {
    if (graph[id].op != Op::piecewise) {
      continue;
    }
    const Written& where = model.piecewise.at(id);
    for (const auto end : {SwitchFinder::Where::start, SwitchFinder::Where::end}) {
      for (const Switch& jump : finder.jumps_of(graph[id].right, end)) {
        roughness.warnings.push_back(
            {jump.time, fmt::format("{} differentiates a jump at {} = {}, an end of the interval. That "
                                    "impulse does not act, since "
                                    "the conditions there hold just inside. For one that acts, write dirac",
                                    where.text(true), model.scope.variable, jump.time)});
      }
    }
  }
  roughness.switches = finder.switches_of(formulas, model.breakpoints);
  return roughness;
}

}  // namespace lsdae::detail
