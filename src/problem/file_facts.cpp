#include "problem/file_facts.hpp"

#include "problem/nonlinear_source.hpp"

namespace lsdae::detail {

void FileFacts::take_equations_of(const Problem& problem) {
  matrices = {problem.derivative_matrix, problem.value_matrix, problem.forcing};
  residual = problem.residual;
}

bool FileFacts::has_equations_of(const Problem& problem) const {
  const auto same = [](const MatrixFunction& a, const MatrixFunction& b) {
    return &Source::of(a) == &Source::of(b);
  };
  return same(matrices[0], problem.derivative_matrix) && same(matrices[1], problem.value_matrix) &&
         same(matrices[2], problem.forcing) &&
         ResidualSource::of(residual) == ResidualSource::of(problem.residual);
}

std::string variable_of(const Problem& problem) {
  return problem.file_facts ? problem.file_facts->variable : "t";
}

std::span<const int> accumulators_of(const Problem& problem) {
  const FileFacts* facts = problem.file_facts.get();
  return facts != nullptr && facts->has_equations_of(problem) ? facts->accumulators : std::span<const int>();
}

std::vector<std::string> file_warnings(const Problem& problem) {
  std::vector<std::string> texts;
  if (problem.file_facts && problem.file_facts->has_equations_of(problem)) {
    for (const auto& [time, text] : problem.file_facts->warnings) {
      if (time == problem.start || time == problem.end) {
        texts.push_back(text);
      }
    }
  }
  return texts;
}

}  // namespace lsdae::detail
