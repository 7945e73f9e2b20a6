#include "diagnosis/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "diagnosis/move_to_front.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {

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
