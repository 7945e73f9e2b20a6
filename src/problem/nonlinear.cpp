#include "problem/nonlinear.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "problem/file_facts.hpp"
#include "problem/nonlinear_source.hpp"
#include "problem/vector_samples.hpp"

namespace lsdae::detail {

std::vector<bool> guessed_unknowns(const Problem& problem) {
  std::vector<bool> guessed(problem.unknowns, static_cast<bool>(problem.guess));
  for (const int unknown : problem.without_guess) {
    guessed[unknown] = false;
  }
  return guessed;
}

void apply_guess(const Problem& problem, std::span<const double> times, std::span<double> values) {
  VectorSamples guess;
  guess.take({problem.guess, problem.unknowns, 1, "the guess x"}, times);
  const std::vector<bool> guessed = guessed_unknowns(problem);
  for (int u = 0; u < problem.unknowns; ++u) {
    if (guessed[u]) {
      std::copy_n(guess.of(u), times.size(), values.begin() + u * times.size());
    }
  }
}

std::vector<SparseCondition> linearized_conditions(const Problem& problem, std::span<const Extended> at_start,
                                                   std::span<const Extended> at_end) {
  std::vector<SparseCondition> conditions = sparse_conditions(problem);
  std::vector<Extended> ends(at_start.begin(), at_start.end());
  ends.insert(ends.end(), at_end.begin(), at_end.end());
  for (const NonlinearCondition& condition : problem.nonlinear_conditions) {
    const auto [value, gradient, rounding] = ConditionSource::of(condition).tangent(ends);
    SparseCondition& tangent = conditions.emplace_back(SparseCondition{{}, -value, rounding});
    for (int i = 0; i < std::ssize(gradient); ++i) {
      if (gradient[i] != 0) {
        tangent.terms.push_back(
            {i < problem.unknowns ? problem.start : problem.end, i % problem.unknowns, gradient[i]});
        tangent.value += gradient[i] * ends[i];
      }
    }
  }
  return conditions;
}

std::vector<EndsUsed> ends_used(const Problem& problem) {
  const auto any = [](const std::vector<double>& factors) {
    return std::ranges::any_of(factors, [](double factor) { return factor != 0; });
  };
  std::vector<EndsUsed> ends;
  ends.reserve(problem.conditions.size() + problem.nonlinear_conditions.size());
  for (const Condition& condition : problem.conditions) {
    ends.push_back({any(condition.at_start), any(condition.at_end)});
  }
  for (const NonlinearCondition& condition : problem.nonlinear_conditions) {
    ends.push_back(ConditionSource::of(condition).ends_used(problem.unknowns));
  }
  return ends;
}

std::vector<Feature> features_of(const Problem& problem) {
  if (const ResidualSource* source = ResidualSource::of(problem.residual)) {
    return source->features(problem.start, problem.end);
  }
  std::vector<Feature> features;
  for (const MatrixFunction* function :
       {&problem.derivative_matrix, &problem.value_matrix, &problem.forcing}) {
    const std::vector<Feature> more = Source::of(*function).features(problem.start, problem.end);
    features.insert(features.end(), more.begin(), more.end());
  }
  return features;
}

std::string describe_equation(const Problem& problem, int equation) {
  const FileFacts* facts = problem.file_facts.get();
  return facts != nullptr && facts->has_equations_of(problem) && equation < std::ssize(facts->equations)
             ? facts->equations[equation]
             : fmt::format("equation {}", equation + 1);
}

}  // namespace lsdae::detail
