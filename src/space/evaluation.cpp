#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>
#include <numeric>

#include "space/local_evaluator.hpp"

namespace lsdae::detail {
namespace {

/// A caller's own a + i (b - a) / n may pass b by a rounding error.
double within(const Mesh& mesh, double t) {
  const double slack = 1e-15 * std::max(std::abs(mesh.start()), std::abs(mesh.end()));
  if (std::isnan(t) || t < mesh.start() - slack || t > mesh.end() + slack) {
    throw InvalidInput(
        fmt::format("the time {} is outside the interval [{}, {}]", t, mesh.start(), mesh.end()));
  }
  return std::clamp(t, mesh.start(), mesh.end());
}

}  // namespace

std::vector<double> evaluate(const SolutionData& solution, std::span<const int> unknowns,
                             std::span<const double> times, bool derivatives) {
  const Mesh& mesh = solution.space->mesh;
  const Comm& comm = mesh.comm();
  const std::size_t width = unknowns.size();

  std::vector<int> counts(comm.size());
  std::vector<std::size_t> places;
  std::vector<double> by_owner;
  std::vector<double> result;
  comm.together([&] {
    for (const double t : times) {
      ++counts[mesh.owner(within(mesh, t))];
    }
    std::vector<std::size_t> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), std::size_t{0});
    by_owner.resize(times.size());
    for (const double t : times) {
      places.push_back(next[mesh.owner(t)]++);
      by_owner[places.back()] = within(mesh, t);
    }
    result.resize(times.size() * width);
  });

  const std::vector<double> asked = comm.exchange(by_owner, counts);
  std::vector<double> answers;
  comm.together([&] {
    LocalEvaluator evaluator(solution, unknowns, derivatives);
    answers.reserve(asked.size() * width);
    for (const double t : asked) {
      evaluator.append(t, answers);
    }
  });
  for (int& count : counts) {
    count = static_cast<int>(count * width);
  }
  const std::vector<double> answered = comm.exchange(answers, counts);
  for (std::size_t i = 0; i < times.size(); ++i) {
    std::copy_n(answered.data() + places[i] * width, width, result.data() + i * width);
  }
  return result;
}

}  // namespace lsdae::detail
