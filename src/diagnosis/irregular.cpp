#include "diagnosis/irregular.hpp"

#include <ranges>

#include "diagnosis/wording.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// The equations that went into the rows that vanished. In a file, the rows after the user's own only
/// define the added unknowns.
std::vector<int> dependent_equations(const Problem& problem, const Reduction& reduction) {
  const std::size_t written = problem.file_facts ? shown_of(problem).size() : reduction.rows.size();
  std::vector<bool> involved(reduction.rows.size());
  for (const int equation : reduction.dependent) {
    involved[equation] = true;
  }
  for (const RowOperation& operation : std::views::reverse(reduction.operations)) {
    if (involved[operation.target]) {
      involved[operation.source] = true;
    }
  }
  std::vector<int> numbers;
  for (std::size_t equation = 0; equation < involved.size(); ++equation) {
    if (involved[equation] && (equation < written || numbers.empty())) {
      numbers.push_back(static_cast<int>(equation));
    }
  }
  return numbers;
}

/// The unknowns that no equation is solved for, and those that depend on them.
std::vector<int> undetermined_unknowns(const Problem& problem, const Reduction& reduction) {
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
  std::vector<int> result;
  for (const std::vector<int>& candidates : {shown_of(problem), unknowns_by_preference(problem)}) {
    for (const int unknown : candidates) {
      if (open[unknown]) {
        result.push_back(unknown);
      }
    }
    if (!result.empty()) {
      break;
    }
  }
  return result;
}

}  // namespace

Irregularity examine_irregularity(const Problem& problem, const Snapshot& snapshot) {
  return {snapshot.piece.start,
          snapshot.piece.end,
          dependent_equations(problem, *snapshot.reduction),
          static_cast<int>(snapshot->dependent.size()),
          snapshot->differentiations > 0,
          undetermined_unknowns(problem, *snapshot.reduction)};
}

}  // namespace lsdae::detail
