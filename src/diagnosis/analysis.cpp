#include "diagnosis/analysis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "diagnosis/conditions.hpp"
#include "diagnosis/irregular.hpp"
#include "diagnosis/jumps.hpp"
#include "diagnosis/survey.hpp"
#include "diagnosis/wording.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

constexpr std::size_t most_warnings = 8;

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
  constexpr std::size_t most = 32;
  std::vector<double> times;
  for (const MatrixFunction* function : {&problem.derivative_matrix, &problem.value_matrix}) {
    for (const auto& [time, width] : Source::of(*function).features(problem.start, problem.end)) {
      if (times.size() < most) {
        times.insert(times.end(), {time - 0.7 * width, time + 0.6 * width});
      }
    }
  }
  return times;
}

void warn_of_change(Analysis& analysis, std::string text) {
  analysis.structure_changes = true;
  std::vector<std::string>& warnings = analysis.diagnosis.warnings;
  if (warnings.size() < most_warnings && std::ranges::find(warnings, text) == warnings.end()) {
    warnings.push_back(std::move(text));
  } else if (warnings.size() == most_warnings) {
    warnings.emplace_back("the structure changes at further times");
  }
}

std::string structure_text(const Snapshot& snapshot) {
  return fmt::format("index {} with {}", snapshot->index(),
                     counted(snapshot->free_parameters(), "free parameter"));
}

std::string change_text(const Problem& problem, double time, bool singular) {
  return fmt::format("the structure changes at t = {}, where {}", time_text(problem, time),
                     singular
                         ? "the equations are singular; the solution may be unbounded or not unique there"
                         : "the factor on a derivative vanishes");
}

/// Compares two neighbouring pieces. The first objection stands.
void examine_breakpoint(LocalDae& dae, const Survey& before, const Survey& after, Analysis& analysis) {
  if (before.typical->rounds != after.typical->rounds) {
    warn_of_change(analysis, fmt::format("the structure changes at t = {}, from {} to {}",
                                         time_text(dae.problem(), after.first.time),
                                         structure_text(before.typical), structure_text(after.typical)));
  }
  if (analysis.diagnosis.objection.empty() && same_structure(before.last, before.typical) &&
      same_structure(after.first, after.typical)) {
    analysis.diagnosis.objection = objection_to_jump(dae, before.last, after.first);
  }
}

/// The end itself or, if the DAE is singular there, the nearest time tried at which it is not.
Snapshot usable_end(LocalDae& dae, const Snapshot& end, const Snapshot& typical) {
  Snapshot nearest = end;
  for (const double fraction : {1e-4, 1e-2, 1.0}) {
    if (!same_structure(nearest, typical)) {
      nearest = dae.at(end.piece, end.time + fraction * (typical.time - end.time));
    }
  }
  return nearest;
}

}  // namespace

Analysis analyse(const Problem& problem, const Scaling& scaling) {
  LocalDae dae(problem, scaling);
  const std::vector<Piece> pieces = pieces_of(problem);
  const int samples = pieces.size() <= 32 ? 3 : 1;
  const std::vector<double> further = feature_times(problem);
  Analysis analysis;
  Diagnosis& diagnosis = analysis.diagnosis;
  Ends ends;
  std::vector<SingularPoint> singular_points;
  Survey previous;
  for (const Piece& piece : pieces) {
    Survey current = survey(dae, piece, samples, further);
    if (!current.typical->regular()) {
      return {.diagnosis = {.objection = objection_to_irregular(problem, current.typical)}};
    }
    diagnosis.index = std::max(diagnosis.index.value_or(0), current.typical->index());
    if (piece.start == problem.start) {
      // Continuity carries the state across breakpoints, so later pieces add no parameters.
      diagnosis.free_parameters = current.typical->free_parameters();
      ends.start = usable_end(dae, current.first, current.typical);
    } else {
      examine_breakpoint(dae, previous, current, analysis);
    }
    for (const auto& [time, singular, edge] : current.changes) {
      warn_of_change(analysis, change_text(problem, time, singular));
      if (singular && singular_points.size() < most_warnings) {
        singular_points.push_back({piece, time});
      }
    }
    previous = std::move(current);
  }
  analysis.has_singular_point = !singular_points.empty();
  ends.end = usable_end(dae, previous.last, previous.typical);
  if (diagnosis.objection.empty()) {
    examine_conditions(dae, ends, singular_points, analysis);
  }
  for (std::string& warning : file_warnings(problem)) {
    diagnosis.warnings.push_back(std::move(warning));
  }
  return analysis;
}

}  // namespace lsdae::detail

lsdae::Diagnosis lsdae::diagnose(const Problem& problem) {
  detail::validate(problem);
  return detail::analyse(problem, detail::fit_scaling(problem)).diagnosis;
}
