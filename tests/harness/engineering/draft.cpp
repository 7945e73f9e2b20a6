#include "harness/engineering/draft.hpp"

#include <fmt/core.h>

namespace lsdae::test {

Decimal::Decimal(double wanted) : Decimal(fmt::format("{:.3g}", wanted)) {}

std::string Draft::text() const {
  const auto list = [](const std::vector<std::string>& entries, const char* before) {
    std::string lines;
    for (const std::string& entry : entries) {
      lines += fmt::format("{}\"{}\",", before, entry);
    }
    return lines;
  };
  return fmt::format("# {}\ninterval = [{}, {}]\nunknowns = [{} ]\nequations = [{}\n]\nconditions = [{}\n]\n",
                     comment, start.text, end.text, list(unknowns, " "), list(equations, "\n  "),
                     list(conditions, "\n  "));
}

}  // namespace lsdae::test
