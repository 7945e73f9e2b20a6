#include "diagnosis/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "diagnosis/constants.hpp"
#include "diagnosis/move_to_front.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

std::vector<std::string> names_for(const Problem& problem, const std::vector<int>& unknowns) {
  const std::vector<std::string> all = names_of(problem);
  std::vector<std::string> names;
  std::ranges::transform(unknowns, std::back_inserter(names), [&](int unknown) { return all[unknown]; });
  return names;
}

/// The conditions, after `first` if that is given.
std::string conditions_text(const Problem& problem, const std::vector<int>& conditions,
                            std::vector<std::string> first = {}) {
  for (const int condition : conditions) {
    first.push_back(condition_text(problem, condition));
  }
  return listed(first);
}

std::string deciders(const Problem& problem, const DecidedCondition& decided) {
  return conditions_text(problem, decided.others, {"the equations"});
}

/// What is demanded in place of a condition: "y(0) = 1", or the value of a longer left-hand side.
std::string demand(const Problem& problem, const DecidedCondition& decided) {
  const Condition& condition = problem.conditions[decided.condition];
  const double value = decided.demanded;
  const std::vector<std::string> names = names_of(problem);
  std::vector<std::pair<double, std::string>> terms;
  for (const auto& [factors, t] :
       {std::pair(&condition.at_start, problem.start), {&condition.at_end, problem.end}}) {
    for (std::size_t u = 0; u < factors->size(); ++u) {
      if ((*factors)[u] != 0) {
        terms.emplace_back((*factors)[u], fmt::format("{}({})", names[u], time_text(problem, t)));
      }
    }
  }
  if (terms.size() == 1) {
    return fmt::format("{} = {:.12g}", terms[0].second, value / terms[0].first + 0.0);
  }
  std::string sum;
  for (const auto& [factor, name] : terms) {
    sum += factor < 0 ? (sum.empty() ? "-" : " - ") : (sum.empty() ? "" : " + ");
    sum += std::abs(factor) == 1 ? name : fmt::format("{:.12g}*{}", std::abs(factor), name);
  }
  return fmt::format("{} = {:.12g}", sum.empty() ? "0" : sum, value);
}

std::string joined(const std::vector<std::string>& clauses) {
  constexpr std::size_t most = diagnosis::most_findings;
  std::string text;
  for (std::size_t i = 0; i < std::min(clauses.size(), most); ++i) {
    text += clauses[i] + "; ";
  }
  return clauses.size() > most ? fmt::format("{}likewise {} more; ", text, clauses.size() - most) : text;
}

std::string irregularity_text(const Problem& problem, const Irregularity& found) {
  const std::string where =
      found.start == problem.start && found.end == problem.end
          ? ""
          : fmt::format(" from t = {} to {}", time_text(problem, found.start), time_text(problem, found.end));
  std::vector<std::string> equations;
  std::ranges::transform(found.equations, std::back_inserter(equations),
                         [](int e) { return std::to_string(e + 1); });
  const int lacking = found.lacking;
  const bool all_empty = std::ssize(equations) <= lacking;
  const std::string fault = equations.size() == 1 ? fmt::format("equation {} holds no unknown", equations[0])
                            : all_empty
                                ? fmt::format("equations {} hold no unknown", listed(equations))
                                : fmt::format("equations {} are dependent{}", listed(equations),
                                              found.once_differentiated ? " once differentiated" : "");
  return fmt::format(
      "the DAE is not regular{}: {}, which leaves {} undetermined, so there is no solution or no unique one "
      "whatever the conditions; replace {} by {}, or look for a coefficient that is zero by mistake",
      where, fault, listed(names_for(problem, found.undetermined_unknowns)),
      all_empty ? (lacking == 1 ? "it" : "them") : fmt::format("{} of these equations", lacking),
      lacking == 1 ? "an independent equation" : "independent equations");
}

std::string change_text(const Problem& problem, const StructureChange& change) {
  const auto structure = [](const StructureChange::Structure& piece) {
    return fmt::format("index {} with {}", piece.index, counted(piece.free_parameters, "free parameter"));
  };
  return fmt::format(
      "the structure changes at t = {}, {}", time_text(problem, change.time),
      change.kind == StructureChange::Kind::between_pieces
          ? fmt::format("from {} to {}", structure(change.before), structure(change.after))
      : change.kind == StructureChange::Kind::singular_point
          ? "where the equations are singular; the solution may be unbounded or not unique there"
          : "where the factor on a derivative vanishes");
}

std::vector<std::string> change_warnings(const Problem& problem,
                                         const std::vector<StructureChange>& changes) {
  std::vector<std::string> warnings;
  for (const StructureChange& change : changes) {
    if (warnings.size() == diagnosis::most_findings) {
      warnings.emplace_back("the structure changes at further times");
      break;
    }
    if (std::string text = change_text(problem, change); std::ranges::count(warnings, text) == 0) {
      warnings.push_back(std::move(text));
    }
  }
  return warnings;
}

std::string cause_text(const Jump& jump) {
  if (jump.cause != Jump::Cause::forcing) {
    return jump.cause == Jump::Cause::new_constraint ? "the coefficients switch to another constraint"
                                                     : "the coefficients are not smooth";
  }
  return fmt::format("the forcing of equation {} {}", jump.equation + 1,
                     jump.order == 0   ? "jumps"
                     : jump.order == 1 ? "has a kink"
                                       : fmt::format("jumps in its derivative of order {}", jump.order));
}

/// A count of conditions, without those that the reader has added.
int as_written(const Problem& problem, int count) {
  return std::max(count - static_cast<int>(accumulators_of(problem).size()), 0);
}

std::string shortage_text(const Problem& problem, const Shortage& shortage, int needed) {
  const int given = as_written(problem, shortage.independent);
  std::string text = fmt::format("the DAE needs {}, but ", counted(as_written(problem, needed), "condition"));
  if (shortage.decided.empty()) {
    return text + (given == 0 ? "none is given; "
                              : fmt::format("only {} {} given; ", given, given == 1 ? "is" : "are"));
  }
  std::vector<std::string> clauses;
  clauses.reserve(shortage.decided.size());
  for (const DecidedCondition& decided : shortage.decided) {
    clauses.push_back(fmt::format("{} already decide {}", deciders(problem, decided),
                                  condition_text(problem, decided.condition)));
  }
  return fmt::format("{}{} of those given count{}: {}", text,
                     given == 0 ? "none" : fmt::format("only {}", given), given > 1 ? "" : "s",
                     joined(clauses));
}

std::string offers_text(const Problem& problem, const Shortage& shortage, int needed) {
  std::vector<int> unknowns = shortage.offers;
  std::erase_if(unknowns, [&](int u) { return std::ranges::count(accumulators_of(problem), u) > 0; });
  std::vector<std::string> offers = names_for(problem, unknowns.empty() ? shortage.offers : unknowns);
  for (std::string& offer : offers) {
    offer += fmt::format("({})", time_text(problem, problem.start));
  }
  const int missing = needed - shortage.independent;
  return missing == 1 ? fmt::format("add 1 more, such as a value for {}", listed(offers, "or"))
                      : fmt::format("add {} more, such as values for {}", missing, listed(offers));
}

std::string objection_to_conditions(const Problem& problem, const Findings& findings) {
  const int needed = findings.free_parameters;
  std::vector<std::string> conflicts;
  conflicts.reserve(findings.conflicts.size());
  for (const DecidedCondition& conflict : findings.conflicts) {
    conflicts.push_back(fmt::format("{} conflicts with {}, which demand {}",
                                    condition_text(problem, conflict.condition), deciders(problem, conflict),
                                    demand(problem, conflict)));
  }
  if (findings.shortage && !findings.shortage->is_excused) {
    return joined(conflicts) + shortage_text(problem, *findings.shortage, needed) +
           offers_text(problem, *findings.shortage, needed);
  }
  return conflicts.empty()
             ? ""
             : fmt::format("{}correct or remove {}, as the DAE needs {}", joined(conflicts),
                           conflicts.size() == 1 ? "it" : "them",
                           needed == 0 ? "no conditions"
                                       : "only " + counted(as_written(problem, needed), "condition"));
}

}  // namespace

Diagnosis describe(const Problem& problem, const Findings& findings) {
  if (findings.irregularity) {
    return {.objection = irregularity_text(problem, *findings.irregularity)};
  }
  Diagnosis result{
      findings.index, as_written(problem, findings.free_parameters),
      findings.jump ? jump_objection(problem, *findings.jump) : objection_to_conditions(problem, findings),
      findings.redundant, change_warnings(problem, findings.changes)};
  for (const DecidedCondition& tail : findings.left_out) {
    result.warnings.push_back(fmt::format(
        "{} is left out: {} demand {}, which is close only beside the largest values of the forcing",
        condition_text(problem, tail.condition), deciders(problem, tail), demand(problem, tail)));
  }
  if (findings.shortage && result.objection.empty()) {
    result.warnings.push_back(
        shortage_text(problem, *findings.shortage, findings.free_parameters) +
        "the solution is unique only if staying bounded at the singular point fixes the rest");
  }
  return result;
}

std::string conflict_objection(const Problem& problem, int free_parameters, const std::vector<int>& essential,
                               const std::vector<DecidedCondition>& conflicts) {
  std::vector<std::string> clauses;
  clauses.reserve(conflicts.size());
  for (const DecidedCondition& conflict : conflicts) {
    clauses.push_back(fmt::format("{}, where they demand the value {:.10g} in place of {:.10g}",
                                  condition_text(problem, conflict.condition), conflict.demanded,
                                  problem.conditions[conflict.condition].value));
  }
  const int needed = static_cast<int>(essential.size());
  return fmt::format(
      "the conditions conflict: {} needs {}, and {}the equations contradict {}; correct or remove it",
      needed < free_parameters ? "a solution that stays bounded at the singular point" : "the DAE",
      counted(as_written(problem, needed), "condition"),
      needed == 0 ? "" : fmt::format("with {} ", conditions_text(problem, essential)), listed(clauses));
}

std::string singularity_objection(const Problem& problem, const std::vector<int>& essential) {
  return fmt::format(
      "the boundary-value problem is singular to working accuracy: without forcing, the equations have a "
      "solution other than zero that does not show in {}, so there is no solution or there are many; change "
      "a "
      "condition, the interval or the parameter that is at resonance",
      conditions_text(problem, essential));
}

std::string jump_objection(const Problem& problem, const Jump& jump) {
  return fmt::format(
      "at t = {} {}, so {} would have to jump, but the DAE differentiates it and the solution would hold an "
      "impulse; smooth the change over a short time or, if only a combination of unknowns must be "
      "continuous, differentiate that as one bracket, as in (u - v)'",
      time_text(problem, jump.time), cause_text(jump), listed(names_for(problem, jump.unknowns), "or"));
}

std::string possible_jump_warning(const Problem& problem, const Jump& jump) {
  return fmt::format(
      "at t = {} {}, so {} would have to jump unless the solution meets that already, which only a solve can "
      "tell",
      time_text(problem, jump.time), cause_text(jump), listed(names_for(problem, jump.unknowns), "or"));
}

std::string listed(const std::vector<std::string>& items, std::string_view conjunction) {
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
    if (i > 0) {
      text += i + 1 == items.size() ? fmt::format(" {} ", conjunction) : ", ";
    }
    text += items[i];
  }
  return items.size() > most ? fmt::format("{} {} {} more", text, conjunction, items.size() - most) : text;
}

std::string time_text(const Problem& problem, double time) {
  const double length = problem.end - problem.start;
  const bool given = time == problem.start || time == problem.end ||
                     std::ranges::find(problem.breakpoints, time) != problem.breakpoints.end();
  if (time == 0 || (!given && std::abs(time) < 1e-8 * length)) {
    return "0";
  }
  const int digits = 7 + static_cast<int>(std::clamp(std::log10(std::abs(time) / length), 0.0, 9.0));
  return fmt::format("{:.{}g}", time, digits);
}

std::string condition_text(const Problem& problem, int condition) {
  const std::string& text = problem.conditions[condition].text;
  return text.empty() ? fmt::format("condition {}", condition + 1)
                      : fmt::format("the condition \"{}\"", text);
}

std::vector<int> unknowns_by_preference(const Problem& problem) {
  std::vector<int> unknowns = shown_of(problem);
  const auto shown_count = std::ssize(unknowns);
  std::vector<bool> shown(problem.unknowns);
  for (const int unknown : unknowns) {
    shown[unknown] = true;
  }
  for (int unknown = 0; unknown < problem.unknowns; ++unknown) {
    if (!shown[unknown]) {
      unknowns.push_back(unknown);
    }
  }
  // By name, x' comes before x''.
  const std::vector<std::string> names = names_of(problem);
  std::sort(unknowns.begin() + shown_count, unknowns.end(),
            [&](int a, int b) { return names[a] < names[b]; });
  move_to_front(unknowns, [&](int unknown) { return unknown < problem.differentiated; });
  return unknowns;
}

}  // namespace lsdae::detail
