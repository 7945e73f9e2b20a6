#include "diagnosis/reduction.hpp"

#include <numeric>
#include <utility>

namespace lsdae::detail {
namespace {

void differentiate(Series series, std::span<StochasticReal> derivative) {
  for (std::size_t j = 0; j < derivative.size(); ++j) {
    derivative[j] = j + 1 < series.size() ? static_cast<double>(j + 1) * series[j + 1] : StochasticReal{};
  }
}

double log_slope(Series series) {
  return series.size() > 1 && series[1].significant(diagnosis::cancelled) ? series[1].value / series[0].value
                                                                          : 0;
}

bool is_odd(std::vector<int> permutation) {
  bool odd = false;
  for (int i = 0; i < std::ssize(permutation); ++i) {
    while (permutation[i] != i) {
      std::swap(permutation[i], permutation[permutation[i]]);
      odd = !odd;
    }
  }
  return odd;
}

class Reducer {
 public:
  Reducer(std::vector<Row> rows, ErrorSampler& sampler)
      : m_(static_cast<int>(rows.size())),
        length_(rows[0].length()),
        sampler_(sampler),
        choices_(m_),
        weights_(2 * m_, 1) {
    result_.rows = std::move(rows);
  }

  std::optional<Reduction> run() {
    std::vector<int> open(m_);
    std::iota(open.begin(), open.end(), 0);
    while (true) {
      result_.differential = eliminate(open, m_);
      if (open.empty()) {
        break;
      }
      result_.rounds.push_back(static_cast<int>(open.size()));
      cut_from(open, m_);
      prefer_undifferentiated();
      const std::vector<Pivot> constraints = eliminate(open, 0);
      cut_from(open, 0);
      result_.dependent.insert(result_.dependent.end(), open.begin(), open.end());
      open.clear();
      for (const Pivot& pivot : result_.differential) {
        open.push_back(pivot.equation);
        result_.rank_slope += log_slope(pivot_of(pivot.equation, m_ + pivot.unknown));
      }
      if (!substitute(constraints, open)) {
        return std::nullopt;
      }
    }
    if (result_.regular()) {
      find_determinant();
    }
    return std::move(result_);
  }

 private:
  struct Choice {
    int column = -1;
    double merit = 0;
  };

  [[nodiscard]] Series pivot_of(int equation, int column) const {
    const Row& row = result_.rows[equation];
    return row.series(row.find(column));
  }

  /// The largest entry from column `first` on. Short rows have more merit, since they fill in less.
  [[nodiscard]] Choice choose(const Row& row, int first) const {
    Choice best;
    const int begin = row.first_from(first);
    for (int place = begin; place < row.size(); ++place) {
      const double merit =
          std::abs(row.value(place).value) * weights_[row.column(place)] / (row.size() - begin);
      if (merit > best.merit && row.value(place).significant()) {
        best = {row.column(place), merit};
      }
    }
    return best;
  }

  /// Complete pivoting on the columns from `first` on. The equations without a pivot stay in `open`.
  std::vector<Pivot> eliminate(std::vector<int>& open, int first) {
    for (const int equation : open) {
      choices_[equation] = choose(result_.rows[equation], first);
    }
    std::vector<Pivot> pivots;
    while (!open.empty()) {
      const auto best = std::ranges::max_element(open, {}, [&](int e) { return choices_[e].merit; });
      const int source = *best;
      const int column = choices_[source].column;
      if (column < 0) {
        break;
      }
      open.erase(best);
      result_.marginal = result_.marginal || !pivot_of(source, column)[0].significant(diagnosis::close_call *
                                                                                      StochasticReal::margin);
      pivots.push_back({source, column - first});
      for (const int target : open) {
        if (cancel(target, column, source, result_.rows[source], false)) {
          choices_[target] = choose(result_.rows[target], first);
        }
      }
    }
    return pivots;
  }

  /// `row` is that of `source`, or its derivative. False if there was nothing to cancel.
  bool cancel(int target, int column, int source, const Row& row, bool differentiates) {
    Row& changed = result_.rows[target];
    const int place = changed.find(column);
    if (place < 0) {
      return false;
    }
    const std::size_t first = result_.factors.size();
    result_.factors.resize(first + length_);
    const std::span<StochasticReal> factor = std::span(result_.factors).subspan(first);
    negative_quotient(factor, changed.series(place), row.series(row.find(column)), sampler_);
    changed.cancel(column, factor, row, sampler_, scratch_);
    result_.operations.push_back({target, source, differentiates, first, length_});
    result_.work += row.size() + changed.size();
    return true;
  }

  /// What is left from column `first` on has no pivot, so it is zero at this time.
  void cut_from(const std::vector<int>& equations, int first) {
    for (const int equation : equations) {
      Row& row = result_.rows[equation];
      const int place = row.first_from(first);
      for (int i = place; i < row.size(); ++i) {
        const auto clear = [](const StochasticReal& x) {
          return x.significant(StochasticReal::margin * StochasticReal::margin);
        };
        result_.degenerate = result_.degenerate || std::ranges::any_of(row.series(i), clear);
      }
      row.cut(place);
    }
  }

  /// Solving for an unknown whose derivative does not occur needs no differentiation.
  void prefer_undifferentiated() {
    std::fill_n(weights_.begin(), m_, 100);
    for (const Pivot& pivot : result_.differential) {
      const Row& row = result_.rows[pivot.equation];
      for (int place = row.first_from(m_); place < row.size(); ++place) {
        weights_[row.column(place) - m_] = 1;
      }
    }
  }

  /// (c x)' = c' x + c x'.
  [[nodiscard]] Row derivative_of(const Row& constraint) const {
    Row derivative(length_);
    std::vector<StochasticReal> series(length_);
    for (int place = 0; place < constraint.size(); ++place) {
      differentiate(constraint.series(place), series);
      derivative.append(constraint.column(place), series);
    }
    for (int place = 0; place < constraint.size(); ++place) {
      derivative.append(m_ + constraint.column(place), constraint.series(place));
    }
    return derivative;
  }

  /// Removes the constraints' unknowns from the open equations. False if the series are too short.
  bool substitute(const std::vector<Pivot>& constraints, const std::vector<int>& open) {
    const auto needs_derivative = [&](const Pivot& pivot) { return weights_[pivot.unknown] == 1; };
    if (std::ranges::any_of(constraints, needs_derivative)) {
      // The slope of the determinant needs two terms to the end.
      if (length_ == 2) {
        return false;
      }
      ++result_.differentiations;
      length_ = std::max(1, length_ - 1);
      for (const int equation : open) {
        result_.rows[equation].shorten(length_);
      }
    }
    for (const auto& [source, unknown] : constraints) {
      const Row& constraint = result_.rows[source];
      std::optional<Row> derivative;
      for (const int target : open) {
        if (result_.rows[target].find(m_ + unknown) >= 0) {
          if (!derivative) {
            derivative = derivative_of(constraint);
          }
          cancel(target, m_ + unknown, source, *derivative, true);
        }
        cancel(target, unknown, source, constraint, false);
      }
      result_.constraints.push_back({source, unknown});
    }
    return true;
  }

  void find_determinant() {
    Determinant& determinant = result_.determinant;
    std::vector<int> permutation(m_);
    for (const int first : {0, m_}) {
      for (const auto& [equation, unknown] : first == 0 ? result_.constraints : result_.differential) {
        const Series pivot = pivot_of(equation, first + unknown);
        determinant.log_size += std::log(std::abs(pivot[0].value));
        determinant.negative ^= pivot[0].value < 0;
        determinant.slope += log_slope(pivot);
        permutation[equation] = unknown;
      }
    }
    determinant.negative ^= is_odd(std::move(permutation));
  }

  int m_;
  int length_;
  ErrorSampler& sampler_;
  std::vector<Choice> choices_;
  std::vector<double> weights_;
  Row scratch_;
  Reduction result_;
};

}  // namespace

std::optional<Reduction> reduce(std::vector<Row> rows, ErrorSampler& sampler) {
  return Reducer(std::move(rows), sampler).run();
}

std::vector<StochasticReal> reduce_forcing(const Reduction& reduction, std::vector<StochasticReal> forcing,
                                           ErrorSampler& sampler) {
  const std::size_t length = reduction.differentiations + 1;
  const auto series_of = [&](std::size_t equation) {
    return std::span(forcing).subspan(equation * length, length);
  };
  std::vector<StochasticReal> derivative(length);
  for (const RowOperation& operation : reduction.operations) {
    Series source = series_of(operation.source);
    if (operation.differentiates) {
      differentiate(source, derivative);
      source = derivative;
    }
    const Series factor = Series(reduction.factors).subspan(operation.first_factor, operation.factor_length);
    add_product(series_of(operation.target), factor, source, sampler);
  }
  std::vector<StochasticReal> values(reduction.rows.size());
  for (std::size_t equation = 0; equation < values.size(); ++equation) {
    values[equation] = series_of(equation)[0];
  }
  return values;
}

}  // namespace lsdae::detail
