#include "scaling/sizes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

constexpr int spread_times = 16;
constexpr std::size_t most_extra_times = 64;

std::vector<double> survey_times(const Problem& problem, const Source& source) {
  std::vector<double> extra;
  double previous = problem.start;
  for (const double t : breakpoints_of(problem)) {
    extra.push_back(generic_time(previous, t, 0, 1));
    previous = t;
  }
  extra.push_back(generic_time(previous, problem.end, 0, 1));
  for (const Feature& feature : source.features(problem.start, problem.end)) {
    const double t = feature.time + feature.width / std::numbers::pi;
    if (t > problem.start && t < problem.end) {
      extra.push_back(t);
    }
  }
  std::vector<double> times;
  times.reserve(spread_times + most_extra_times);
  for (int i = 0; i < spread_times; ++i) {
    times.push_back(generic_time(problem.start, problem.end, i, spread_times));
  }
  // An odd stride sees both phases of a square wave.
  for (std::size_t i = 0; i < extra.size(); i += (extra.size() / most_extra_times) | 1U) {
    times.push_back(extra[i]);
  }
  return times;
}

}  // namespace

double generic_time(double start, double end, int i, int count) {
  const double jitter = std::fmod((i + 1) * std::numbers::phi, 1.0);
  return start + (end - start) * (i + 0.25 + jitter / 2) / count;
}

std::vector<EntrySize> entry_sizes(const Problem& problem, const Coefficient& coefficient) {
  Samples samples;
  coefficient.sample(survey_times(problem, Source::of(coefficient.function)), samples);
  std::vector<EntrySize> sizes;
  auto value = samples.values.begin();
  for (const Entry& entry : samples.entries) {
    double size = std::abs(entry.constant.value_or(0));
    for (std::size_t i = 0; !entry.constant && i < samples.times; ++i) {
      size = std::max(size, std::abs(*value++));
    }
    if (size > 0) {
      sizes.push_back({entry.row, entry.column, size});
    }
  }
  return sizes;
}

}  // namespace lsdae::detail
