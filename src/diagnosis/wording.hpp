#pragma once

#include <lsdae/diagnosis.hpp>
#include <lsdae/problem.hpp>

#include <string>
#include <string_view>
#include <vector>

#include "diagnosis/findings.hpp"
#include "support/text.hpp"

/// All the words of the diagnosis.
namespace lsdae::detail {

Diagnosis describe(const Problem& problem, const Findings& findings);

/// The objections that take a solve. In the first, `essential` are the conditions that decide the others.
std::string conflict_objection(const Problem& problem, int free_parameters, const std::vector<int>& essential,
                               const std::vector<DecidedCondition>& conflicts);
std::string singularity_objection(const Problem& problem, const std::vector<int>& essential);
std::string jump_objection(const Problem& problem, const Jump& jump);
/// The warning of a diagnosis without a solve, which cannot tell whether the jump happens.
std::string possible_jump_warning(const Problem& problem, const Jump& jump);

/// "a", "a and b" or "a, b and c". Of a long list, the first few and the number of the others.
std::string listed(const std::vector<std::string>& items, std::string_view conjunction = "and");

/// A time to about seven digits of the interval, so that a located zero reads as 0 and not as 1e-17.
std::string time_text(const Problem& problem, double time);

/// Its text in quotes, or its position.
std::string condition_text(const Problem& problem, int condition);

/// The unknowns in the order in which messages offer them: differentiated before the others, and
/// within each kind the shown ones first.
std::vector<int> unknowns_by_preference(const Problem& problem);

}  // namespace lsdae::detail
