#include "problem/file_facts.hpp"

#include "problem/source.hpp"

namespace lsdae::detail {

bool FileFacts::has_equations_of(const Problem& problem) const {
  const auto same = [](const MatrixFunction& a, const MatrixFunction& b) {
    return &Source::of(a) == &Source::of(b);
  };
  return same(matrices[0], problem.derivative_matrix) && same(matrices[1], problem.value_matrix) &&
         same(matrices[2], problem.forcing);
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
