#include "diagnosis/irregular.hpp"

#include <fmt/core.h>

#include <ranges>

#include "diagnosis/wording.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// The equations that went into the rows that vanished. In a file, the rows after the user's own only
/// define the added unknowns.
std::vector<std::string> dependent_equations(const Problem& problem, const Reduction& reduction) {
  const bool from_file = !Source::of(problem.value_matrix).describe(0, 0).empty();
  const std::size_t written = from_file ? shown_of(problem).size() : reduction.rows.size();
  std::vector<bool> involved(reduction.rows.size());
  for (const int equation : reduction.dependent) {
    involved[equation] = true;
  }
  for (const RowOperation& operation : std::views::reverse(reduction.operations)) {
    if (involved[operation.target]) {
      involved[operation.source] = true;
    }
  }
  std::vector<std::string> numbers;
  for (std::size_t equation = 0; equation < involved.size(); ++equation) {
    if (involved[equation] && (equation < written || numbers.empty())) {
      numbers.push_back(std::to_string(equation + 1));
    }
  }
  return numbers;
}

/// The unknowns that no equation is solved for, and those that depend on them.
std::vector<std::string> undetermined_unknowns(const Problem& problem, const Reduction& reduction) {
  const int m = problem.unknowns;
  std::vector<Pivot> pivots = reduction.constraints;
  pivots.insert(pivots.end(), reduction.differential.begin(), reduction.differential.end());
  std::vector<bool> open(m, true);
  for (const Pivot& pivot : pivots) {
    open[pivot.unknown] = false;
  }
  for (bool grew = true; grew;) {
    grew = false;
    for (const auto& [equation, unknown] : std::views::reverse(pivots)) {
      const Row& row = reduction.rows[equation];
      for (int place = 0; place < row.size() && !open[unknown]; ++place) {
        if (open[row.column(place) % m] && row.value(place).significant()) {
          open[unknown] = grew = true;
        }
      }
    }
  }
  const std::vector<std::string> names = names_of(problem);
  std::vector<std::string> result;
  for (const std::vector<int>& candidates : {shown_of(problem), unknowns_by_preference(problem)}) {
    for (const int unknown : candidates) {
      if (open[unknown]) {
        result.push_back(names[unknown]);
      }
    }
    if (!result.empty()) {
      break;
    }
  }
  return result;
}

}  // namespace

std::string objection_to_irregular(const Problem& problem, const Snapshot& snapshot) {
  const Piece& piece = snapshot.piece;
  const std::string where =
      piece.start == problem.start && piece.end == problem.end
          ? ""
          : fmt::format(" from t = {} to {}", time_text(problem, piece.start), time_text(problem, piece.end));
  const std::vector<std::string> equations = dependent_equations(problem, *snapshot.reduction);
  const int lacking = static_cast<int>(snapshot->dependent.size());
  const bool all_empty = std::ssize(equations) <= lacking;
  const std::string fault = equations.size() == 1 ? fmt::format("equation {} holds no unknown", equations[0])
                            : all_empty
                                ? fmt::format("equations {} hold no unknown", listed(equations))
                                : fmt::format("equations {} are dependent{}", listed(equations),
                                              snapshot->differentiations > 0 ? " once differentiated" : "");
  return fmt::format(
      "the DAE is not regular{}: {}, which leaves {} undetermined, so there is no solution or no unique one "
      "whatever the conditions; replace {} by {}, or look for a coefficient that is zero by mistake",
      where, fault, listed(undetermined_unknowns(problem, *snapshot.reduction)),
      all_empty ? (lacking == 1 ? "it" : "them") : fmt::format("{} of these equations", lacking),
      lacking == 1 ? "an independent equation" : "independent equations");
}

}  // namespace lsdae::detail
