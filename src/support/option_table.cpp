#include "support/option_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <lsdae/error.hpp>

#include "support/option_names.hpp"

namespace lsdae::detail {
namespace {

[[noreturn]] void refuse(OptionText text, std::string_view rule) {
  refuse_value(text.name, text.value, rule);
}

void parse(OptionText text, double& target) {
  const std::optional<double> number = to_number(text.value);
  if (!number) {
    refuse(text, "a number, such as 0.5 or 1e-8");
  }
  target = *number;
}

template <std::signed_integral Integer>
void parse(OptionText text, Integer& target) {
  const std::optional<double> number = to_number(text.value);
  if (!number || *number != std::floor(*number)) {
    refuse(text, "a whole number");
  }
  if (std::abs(*number) >= static_cast<double>(std::numeric_limits<Integer>::max())) {
    refuse(text,
           fmt::format("far smaller: it overflows the limit of {}", std::numeric_limits<Integer>::max()));
  }
  target = static_cast<Integer>(*number);
}

void parse(OptionText text, bool& target) {
  const std::optional<bool> flag = to_flag(text.value);
  if (!flag) {
    refuse(text, "true or false");
  }
  target = *flag;
}

void parse(OptionText text, std::vector<double>& target) {
  target.clear();
  for (std::size_t start = 0; start <= text.value.size();) {
    const std::size_t comma = std::min(text.value.find(',', start), text.value.size());
    const std::optional<double> number = to_number(text.value.substr(start, comma - start));
    if (!number) {
      refuse(text, "numbers with commas between them, such as 0,0.25,1");
    }
    target.push_back(*number);
    start = comma + 1;
  }
}

template <class Enum>
  requires std::is_enum_v<Enum>
void parse(OptionText text, Enum& target) {
  const auto& known = spellings<Enum>;
  const auto found = std::ranges::find(known, lower_case(text.value));
  if (found == known.end()) {
    std::string list;
    for (const std::string_view spelling : known) {
      list += fmt::format("{}{}", list.empty() ? "one of " : ", ", spelling);
    }
    refuse(text, list);
  }
  target = static_cast<Enum>(found - known.begin());
}

template <class Value>
void parse(OptionText text, std::optional<Value>& target) {
  parse(text, target.emplace());
}

template <auto member>
void set(OptionText text, Options& options) {
  parse(text, options.*member);
}

constexpr OptionEntry table[] = {
    {"rtol", "<1e-8>: relative tolerance for each unknown", set<&Options::rtol>},
    {"atol", "<0>: absolute tolerance", set<&Options::atol>},
    {"strategy", "<automatic>: or global, marching", set<&Options::strategy>},
    {"precision", "<automatic>: or double, extended; that of the residual", set<&Options::precision>},
    {"stage_solves", "<by the problem's size>: march by sparse stage solves", set<&Options::stage_solves>},
    {"degree", "<chosen, or 8 on a given mesh>: polynomial degree N", set<&Options::degree>},
    {"intervals", "<n>: number of equal intervals", set<&Options::intervals>},
    {"mesh", "<t0,t1,...>: the mesh points", set<&Options::mesh>},
    {"basis", "<legendre>: or modified_legendre, chebyshev, runge_kutta, runge_kutta_uniform",
     set<&Options::basis>},
    {"basis_points", "<p1,...>: own nodes of the Runge-Kutta basis in [0, 1]", set<&Options::basis_points>},
    {"nodes", "<gauss>: or radau, lobatto, chebyshev, uniform", set<&Options::nodes>},
    {"node_count", "<N + 1>: collocation nodes in each interval", set<&Options::node_count>},
    {"node_points", "<p1,...>: own collocation nodes in [0, 1]", set<&Options::node_points>},
    {"functional", "<interpolation>: or quadrature, collocation", set<&Options::functional>},
    {"condition_weight", "<1>: factor on the condition rows", set<&Options::condition_weight>},
    {"projection", "<none>: or euclidean, l2, h1", set<&Options::projection>},
    {"check", "<true>: diagnose before solving", set<&Options::check>},
    {"estimate", "<false>: estimate the error on a given mesh too", set<&Options::estimate>},
    {"max_rounds", "<200>: cap on the rounds of refinement", set<&Options::max_rounds>},
    {"max_intervals", "<by the problem's size>: cap on the refined mesh", set<&Options::max_intervals>},
    {"kkt_alpha", "<1>: factor on the identity block of the KKT matrix", set<&Options::kkt_alpha>},
    {"kernel", "<automatic>: or avx512, avx2, baseline, scalar, lapack", set<&Options::kernel>},
    {"view", "<false>: print the solver's set-up", set<&Options::view>},
    {"monitor", "<false>: print each round of refinement", set<&Options::monitor>},
};

}  // namespace

std::span<const OptionEntry> option_table() { return table; }

}  // namespace lsdae::detail
