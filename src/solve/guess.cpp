#include "solve/guess.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "problem/validate.hpp"
#include "solve/constants.hpp"

#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// value + slope (t - start).
struct Line {
  double value = 0;
  double slope = 0;
};

std::vector<Line> lines_through_conditions(const Problem& problem, double otherwise) {
  std::vector<std::array<std::optional<double>, 2>> ends(problem.unknowns);
  for (const SparseCondition& condition : sparse_conditions(problem)) {
    if (condition.terms.size() == 1) {
      const auto& [time, unknown, factor] = condition.terms.front();
      ends[unknown][time == problem.start ? 0 : 1] = (condition.value / factor).high;
    }
  }
  std::vector<Line> lines;
  lines.reserve(ends.size());
  for (const auto& [first, last] : ends) {
    lines.push_back({first.value_or(last.value_or(otherwise)),
                     first && last ? (*last - *first) / (problem.end - problem.start) : 0});
  }
  const std::vector<std::string> names = names_of(problem);
  for (std::size_t u = 0; u < names.size(); ++u) {
    if (names[u].ends_with('\'') && !ends[u][0] && !ends[u][1]) {
      const auto integral =
          std::ranges::find(names, std::string_view(names[u]).substr(0, names[u].size() - 1));
      lines[u].value = integral == names.end() ? otherwise : lines[integral - names.begin()].slope;
    }
  }
  return lines;
}

/// The lines and the problem's guess. Its derivatives are central differences, which is enough for a guess.
class Guess final : public Curve {
 public:
  Guess(const Problem& problem, double otherwise)
      : problem_(problem), lines_(lines_through_conditions(problem, otherwise)) {}

  void taylor(double t, int order, std::span<double> coefficients) const override {
    const double step = solving::difference_step * (problem_.end - problem_.start);
    const std::array times{t, std::max(t - step, problem_.start), std::min(t + step, problem_.end)};
    std::vector<double> values;
    for (const Line& line : lines_) {
      for (const double time : times) {
        values.push_back(line.value + line.slope * (time - problem_.start));
      }
    }
    apply_guess(problem_, times, values);
    std::ranges::fill(coefficients, 0.0);
    for (std::size_t u = 0; u < lines_.size(); ++u) {
      coefficients[u * (order + 1)] = values[3 * u];
      if (order > 0) {
        coefficients[u * (order + 1) + 1] = (values[3 * u + 2] - values[3 * u + 1]) / (times[2] - times[1]);
      }
    }
  }

 private:
  Problem problem_;
  std::vector<Line> lines_;
};

/// Adds a small, positive exponential of its own to each unknown.
class Perturbed final : public Curve {
 public:
  Perturbed(const Problem& problem, std::shared_ptr<const Curve> curve)
      : curve_(std::move(curve)),
        start_(problem.start),
        length_(problem.end - problem.start),
        sizes_(problem.unknowns) {
    std::vector<double> values(sizes_.size());
    for (const double t : {problem.start, std::midpoint(problem.start, problem.end), problem.end}) {
      curve_->taylor(t, 0, values);
      std::ranges::transform(sizes_, values, sizes_.begin(),
                             [](double size, double value) { return std::max(size, std::abs(value)); });
    }
    std::ranges::replace(sizes_, 0.0, 1.0);
  }

  void taylor(double t, int order, std::span<double> coefficients) const override {
    curve_->taylor(t, order, coefficients);
    const RandomField random(3);
    for (std::size_t u = 0; u < sizes_.size(); ++u) {
      const double rate = random(2 * u) / length_;
      double term =
          solving::perturbation * sizes_[u] * (2 + random(2 * u + 1)) * std::exp(rate * (t - start_));
      for (int i = 0; i <= order; ++i) {
        coefficients[u * (order + 1) + i] += term;
        term *= rate / (i + 1);
      }
    }
  }

 private:
  std::shared_ptr<const Curve> curve_;
  double start_;
  double length_;
  std::vector<double> sizes_;
};

}  // namespace

std::shared_ptr<const Curve> first_guess(const Comm& comm, const Problem& problem, double otherwise) {
  std::shared_ptr<const Curve> guess;
  comm.together([&] { guess = std::make_shared<Guess>(problem, otherwise); });
  return guess;
}

std::shared_ptr<const Curve> perturbed(const Problem& problem, std::shared_ptr<const Curve> curve) {
  return std::make_shared<Perturbed>(problem, std::move(curve));
}

}  // namespace lsdae::detail
