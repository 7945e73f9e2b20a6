#include "diagnosis/analysis.hpp"

#include <algorithm>

#include "diagnosis/conditions.hpp"
#include "diagnosis/irregular.hpp"
#include "diagnosis/jumps.hpp"
#include "diagnosis/singular_point.hpp"
#include "diagnosis/survey.hpp"
#include "diagnosis/wording.hpp"
#include "problem/conditions.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

std::vector<Piece> pieces_of(const Problem& problem) {
  std::vector<Piece> pieces{{problem.start, problem.end}};
  for (const double t : breakpoints_of(problem)) {
    pieces.back().end = t;
    pieces.push_back({t, problem.end});
  }
  return pieces;
}

/// Times on the flanks of the first narrow features of A and B, which samples would miss.
std::vector<double> feature_times(const Problem& problem) {
  std::vector<double> times;
  for (const MatrixFunction* function : {&problem.derivative_matrix, &problem.value_matrix}) {
    for (const auto& [time, width] : Source::of(*function).features(problem.start, problem.end)) {
      if (times.size() < diagnosis::most_feature_times) {
        times.insert(times.end(), {time - 0.7 * width, time + 0.6 * width});
      }
    }
  }
  return times;
}

/// Compares two neighbouring pieces. The first jump stands.
void examine_breakpoint(LocalDae& dae, const Survey& before, const Survey& after, Analysis& analysis) {
  Findings& findings = analysis.findings;
  const double time = after.first.time;
  if (before.typical->rounds != after.typical->rounds) {
    findings.changes.push_back({StructureChange::Kind::between_pieces,
                                time,
                                {before.typical->index(), before.typical->free_parameters()},
                                {after.typical->index(), after.typical->free_parameters()}});
  }
  if (findings.jump || !same_structure(before.last, before.typical) ||
      !same_structure(after.first, after.typical)) {
    return;
  }
  const Continuity continuity = examine_continuity(dae, before.last, after.first);
  findings.jump = continuity.jump;
  std::ranges::copy(continuity.constraints, std::back_inserter(analysis.switch_constraints));
  if (continuity.needs_matched_forcing) {
    analysis.irregular_times.push_back(time);
  }
}

/// The end itself or, if the DAE is singular there, the nearest time tried at which it is not.
Snapshot usable_end(LocalDae& dae, const Snapshot& end, const Snapshot& typical) {
  Snapshot nearest = end;
  for (const double fraction : diagnosis::steps_from_singular_end) {
    if (!same_structure(nearest, typical)) {
      nearest = dae.at(end.piece, end.time + fraction * (typical.time - end.time));
    }
  }
  return nearest;
}

/// Files the changes within a piece, and adds the first few singular points to `points`.
void examine_changes(LocalDae& dae, const Survey& piece, std::vector<SingularPoint>& points,
                     Analysis& analysis) {
  for (const auto& [time, singular, edge] : piece.changes) {
    analysis.findings.changes.push_back(
        {singular ? StructureChange::Kind::singular_point : StructureChange::Kind::vanishing_factor, time});
    if (singular && points.size() < diagnosis::most_findings) {
      points.push_back(examine_singular_point(dae, piece.typical.piece, time));
    }
  }
}

/// The essential condition at a singular end that is most directly about its unbounded solution.
std::optional<int> bounding_condition(const Problem& problem, const std::vector<int>& essential,
                                      const SingularPoint& point) {
  for (const int unknown : point.unbounded_unknowns) {
    for (const int position : essential) {
      const Condition& condition = problem.conditions[position];
      const std::vector<double>& factors =
          point.time == problem.start ? condition.at_start : condition.at_end;
      if (!factors.empty() && factors[unknown] != 0) {
        return position;
      }
    }
  }
  return std::nullopt;
}

/// Adds a pole of the coefficients at an end to `points`, and finds the condition that the end decides. A
/// singular point just outside the interval decides none.
void examine_end(LocalDae& dae, const Snapshot& usable, double end, std::vector<SingularPoint>& points,
                 Analysis& analysis) {
  const Problem& problem = dae.problem();
  auto point = std::ranges::find(points, end, &SingularPoint::time);
  const bool is_pole = !dae.constant() && has_pole(problem, usable.piece, end);
  if (is_pole && point == points.end()) {
    point = points.insert(point, examine_singular_point(dae, usable.piece, end));
  }
  if (point != points.end() && (is_pole || usable.time != end)) {
    if (const std::optional<int> condition =
            bounding_condition(problem, analysis.essential_conditions, *point)) {
      analysis.bounding_conditions.push_back(*condition);
    }
  }
}

int unbounded_solutions(const std::vector<SingularPoint>& points) {
  int count = 0;
  for (const SingularPoint& point : points) {
    count += point.unbounded;
  }
  return count;
}

/// All but the words.
Analysis examine(const Problem& problem, const Scaling& scaling) {
  LocalDae dae(problem, scaling);
  const std::vector<Piece> pieces = pieces_of(problem);
  const int samples = pieces.size() <= diagnosis::few_pieces ? diagnosis::inner_samples : 1;
  const std::vector<double> further = feature_times(problem);
  Analysis analysis;
  Findings& findings = analysis.findings;
  Ends ends;
  std::vector<SingularPoint> points;
  Survey previous;
  for (const Piece& piece : pieces) {
    Survey current = survey(dae, piece, samples, further);
    if (!current.typical->regular()) {
      return {.findings = {.irregularity = examine_irregularity(problem, current.typical)}};
    }
    findings.index = std::max(findings.index, current.typical->index());
    if (piece.start == problem.start) {
      // Continuity carries the state across breakpoints, so later pieces add no parameters.
      findings.free_parameters = current.typical->free_parameters();
      ends.start = usable_end(dae, current.first, current.typical);
    } else {
      examine_breakpoint(dae, previous, current, analysis);
    }
    examine_changes(dae, current, points, analysis);
    previous = std::move(current);
  }
  ends.end = usable_end(dae, previous.last, previous.typical);
  if (!findings.jump) {
    examine_conditions(dae, ends, unbounded_solutions(points), analysis);
    examine_end(dae, ends.start, problem.start, points, analysis);
    examine_end(dae, ends.end, problem.end, points, analysis);
  }
  analysis.structure_changes = !findings.changes.empty();
  analysis.has_singular_point = !points.empty();
  analysis.unbounded_solutions = unbounded_solutions(points);
  std::ranges::transform(points, std::back_inserter(analysis.irregular_times), &SingularPoint::time);
  std::ranges::sort(analysis.irregular_times);
  return analysis;
}

}  // namespace

Analysis analyse(const Problem& problem, const Scaling& scaling) {
  Analysis analysis = examine(problem, scaling);
  analysis.diagnosis = describe(problem, analysis.findings);
  std::ranges::move(file_warnings(problem), std::back_inserter(analysis.diagnosis.warnings));
  return analysis;
}

}  // namespace lsdae::detail

lsdae::Diagnosis lsdae::diagnose(const Problem& problem) {
  if (const std::optional<Problem> restated = detail::with_conditions(problem)) {
    return diagnose(*restated);
  }
  detail::validate(problem);
  detail::require_linear(problem, "a diagnosis without a solve");
  detail::Analysis analysis = detail::analyse(problem, detail::fit_scaling(problem));
  if (!analysis.switch_constraints.empty()) {
    analysis.diagnosis.warnings.push_back(
        possible_jump_warning(problem, analysis.switch_constraints.front().jump));
  }
  return analysis.diagnosis;
}
