#include "estimate/defect.hpp"

#include <numeric>

#include "estimate/constants.hpp"
#include "problem/equations.hpp"
#include "space/table.hpp"

namespace lsdae::detail {
namespace {

std::vector<double> equally_spaced(int count) {
  std::vector<double> taus(count);
  for (int i = 0; i < count; ++i) {
    taus[i] = static_cast<double>(i) / (count - 1);
  }
  return taus;
}

/// terms(e, p) += factor * sum over u of |matrix(e, u, p)| sizes[u].
void add_terms(const Samples& matrix, std::span<const double> sizes, double factor, Matrix& terms) {
  const double* varying = matrix.values.data();
  for (const Entry& entry : matrix.entries) {
    const double size = factor * sizes[entry.column];
    for (double& term : terms.row(entry.row)) {
      term += size * std::abs(entry.constant ? *entry.constant : *varying++);
    }
  }
}

/// Measures intervals at a fixed number of times each.
class DefectMeter {
 public:
  DefectMeter(const Problem& problem, const SolutionData& solution, int points)
      : equations_(equations_of(problem)),
        space_(*solution.space),
        x_(solution.coefficients),
        taus_(equally_spaced(points)),
        table_(space_, taus_),
        values_(space_.unknowns, points),
        derivatives_(space_.differentiated, points),
        residuals_(space_.unknowns, points),
        terms_(space_.unknowns, points) {}

  Defect measure(std::int64_t j, const RowWeights& weights, std::span<const double> sizes) {
    evaluate(j, sizes);
    const Mesh& mesh = space_.mesh;
    const std::size_t first = mesh.owns_start() && j == 0 ? 1 : 0;
    const std::size_t end = taus_.size() - (mesh.owns_end() && j + 1 == mesh.local_intervals() ? 1 : 0);
    Defect result;
    for (int e = 0; e < space_.unknowns; ++e) {
      const std::span<const double> row = residuals_.row(e);
      const std::span<const double> terms = terms_.row(e);
      result.with_ends = Table::larger(result.with_ends, weights.of(j, e) * largest_magnitude(row));
      result.weighted = Table::larger(result.weighted,
                                      weights.of(j, e) * largest_magnitude(row.subspan(first, end - first)));
      // All coefficients of an equation may pass through zero together, so no time counts less than the mean.
      const double mean =
          std::accumulate(terms.begin() + 1, terms.end() - 1, 0.0) / static_cast<double>(terms.size() - 2);
      for (std::size_t p = first; p < end; ++p) {
        const double size = std::abs(row[p]);
        result.relative = Table::larger(result.relative, quotient(size, std::max({terms[p], mean, size})));
      }
    }
    return result;
  }

 private:
  static std::span<double> entries(Matrix& matrix) {
    return {matrix.data(), static_cast<std::size_t>(matrix.rows()) * matrix.columns()};
  }

  void evaluate(std::int64_t j, std::span<const double> sizes) {
    for (int u = 0; u < space_.unknowns; ++u) {
      table_.values(x_, j, u, values_.row(u));
      if (u < space_.differentiated) {
        table_.derivatives(x_, j, u, derivatives_.row(u));
      }
    }
    space_.mesh.times(j, 1, taus_, times_);
    equations_->set_times(times_);
    const States<double> states{entries(values_), entries(derivatives_)};
    equations_->residual(states, entries(residuals_));
    const Jacobians& jacobians = equations_->jacobians(states);
    std::ranges::fill(entries(terms_), 0.0);
    add_terms(jacobians.by_derivatives, sizes, 1 / space_.mesh.step(j), terms_);
    add_terms(jacobians.by_values, sizes, 1, terms_);
  }

  std::unique_ptr<Equations> equations_;
  const Space& space_;
  std::span<const double> x_;
  std::vector<double> taus_;
  Tabulation table_;
  Matrix values_;
  Matrix derivatives_;
  Matrix residuals_;
  Matrix terms_;
  std::vector<double> times_;
};

}  // namespace

std::vector<Defect> measure_defects(const Problem& problem, const SolutionData& solution,
                                    const RowWeights& weights, std::span<const double> sizes) {
  const Mesh& mesh = solution.space->mesh;
  constexpr int few = estimate::fewest_times_in_interval;
  const auto times_for = [&](double step) {
    return estimate::fewest_times * step / (mesh.end() - mesh.start());
  };
  double longest = 0;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    longest = std::max(longest, mesh.step(j));
  }
  // Each interval takes the first of few, 2 few, 4 few, ... times that is enough, whichever rank it is on.
  std::vector<DefectMeter> meters;
  for (int points = few; meters.empty() || points < 2 * times_for(longest); points *= 2) {
    meters.emplace_back(problem, solution, points);
  }
  std::vector<Defect> defects;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    std::size_t level = 0;
    while ((few << level) < times_for(mesh.step(j))) {
      ++level;
    }
    defects.push_back(meters[level].measure(j, weights, sizes));
  }
  return defects;
}

}  // namespace lsdae::detail
