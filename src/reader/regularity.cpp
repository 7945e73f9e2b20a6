#include "reader/regularity.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include "expression/hints.hpp"
#include "expression/singularities.hpp"

namespace lsdae::detail {

void check_finite(const Model& model, const FormulaMatrix& matrix, const std::vector<Written>& origins) {
  if (const auto found = find_singularity(model.scope.graph, matrix.formulas(), model.interval())) {
    const FormulaEntry& entry = matrix.entries[found->formula];
    // The quoted line replaces the description's own quotation.
    const std::string what = matrix.describe(entry.row, entry.column);
    model.document.refuse(*origins[entry.row].item,
                          fmt::format("{} is not finite at t = {:.10g}: change the formula or the interval",
                                      what.substr(0, what.find(" (\"")), found->time));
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
      if (const auto time = finder.first_jump(graph[id].right, end)) {
        roughness.warnings.push_back(
            {*time,
             fmt::format("{} differentiates a jump at t = {}, an end of the interval. That impulse does "
                         "not act: the conditions there hold just inside the interval",
                         abbreviated(where.extent.in(where.item->text)), *time)});
      }
    }
    if (const auto time = finder.first_jump(graph[id].right)) {
      throw IllPosed(model.document.message(
          *where.item, where.extent,
          fmt::format(
              "{} differentiates a jump at t = {}, which gives an impulse: smooth the jump, or put it in "
              "one bracket with the unknown that jumps with it, as in (x - step(t - 1))'",
              abbreviated(where.extent.in(where.item->text)), *time)));
    }
  }
  roughness.switches = finder.switches_of(formulas, model.breakpoints);
  return roughness;
}

}  // namespace lsdae::detail
