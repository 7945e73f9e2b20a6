#include "reader/formula_source.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>

#include "expression/features.hpp"
#include "expression/program.hpp"
#include "support/scratch.hpp"

namespace lsdae::detail {
namespace {

class FormulaSource final : public Source {
 public:
  FormulaSource(FormulaMatrix matrix, std::shared_ptr<const Graph> graph, const std::vector<Switch>& switches)
      : rows_(matrix.rows),
        columns_(matrix.columns),
        describe_(std::move(matrix.describe)),
        graph_(std::move(graph)) {
    for (const auto& [row, column, formula] : matrix.entries) {
      const std::optional<double> constant = graph_->value_of(formula);
      if (constant != 0) {
        entries_.push_back({row, column, constant, (*graph_)[formula].low});
      }
      if (!constant) {
        formulas_.push_back(formula);
      }
    }
    program_ = compile(*graph_, formulas_);
    if (std::ranges::any_of(formulas_, [&](Id formula) { return (*graph_)[formula].has_switch; })) {
      blurred_ = blurred_among(switches);
    }
  }

  void sample(int rows, int columns, std::span<const double> times, Samples& out) const override {
    prepare(rows, columns, times.size(), out);
    evaluate<double>(times, out.values);
  }

  [[nodiscard]] bool is_extended() const override { return true; }

  void sample_extended(int rows, int columns, std::span<const Extended> times, Samples& out) const override {
    prepare(rows, columns, times.size(), out);
    Scratch<Extended> values(out.values.size());
    evaluate<Extended>(times, *values);
    out.lows.resize(out.values.size());
    for (std::size_t i = 0; i < out.values.size(); ++i) {
      out.values[i] = values[i].high;
      out.lows[i] = values[i].low;
    }
    mend_at_domain_ends(times, out);
  }

  bool taylor(int rows, int columns, double t, int order, Samples& out) const override {
    prepare(rows, columns, order + 1, out);
    run_taylor(program_, clear_of(blurred_, t).value_or(t), order, out.values);
    return true;
  }

  [[nodiscard]] std::vector<Feature> features(double start, double end) const override {
    std::vector<Feature> found;
    for (const auto& [time, width] : narrow_features(*graph_, formulas_, {start, end})) {
      found.push_back({time, width});
    }
    return found;
  }

  [[nodiscard]] std::string describe(int row, int column) const override {
    return describe_ ? describe_(row, column) : "";
  }

 private:
  template <class Real>
  void evaluate(std::span<const Real> times, std::span<Real> values) const {
    run(program_, times, values);
    for (std::size_t i = 0; i < times.size() && !blurred_.empty(); ++i) {
      if (const auto guide = clear_of(blurred_, times[i])) {
        run_on_branch<Real>(program_, times[i], *guide, &values[i], times.size());
        // A branch need not be defined beyond its switch, as that of step(t - 1)*sqrt(t - 1) is not.
        for (std::size_t at = i; at < values.size(); at += times.size()) {
          if (!std::isfinite(nearest_double(values[at]))) {
            run_on_branch<Real>(program_, *guide, *guide, &values[i], times.size());
            break;
          }
        }
      }
    }
  }

  /// At the end of a function's domain, as for sqrt(0.1 - t) at the double 0.1, the further digits can tip
  /// an argument outside. The value in double then stands.
  void mend_at_domain_ends(std::span<const Extended> times, Samples& out) const {
    if (std::ranges::none_of(out.values, [](double value) { return std::isnan(value); })) {
      return;
    }
    Scratch<double> nearest(times.size());
    std::ranges::transform(times, nearest->begin(), &Extended::high);
    Scratch<double> plain(out.values.size());
    evaluate<double>(*nearest, *plain);
    for (std::size_t i = 0; i < out.values.size(); ++i) {
      if (std::isnan(out.values[i])) {
        out.values[i] = plain[i];
        out.lows[i] = 0;
      }
    }
  }

  void prepare(int rows, int columns, std::size_t count, Samples& out) const {
    if (rows != rows_ || columns != columns_) {
      throw InvalidInput(
          fmt::format("a {} by {} matrix from a problem file stands where a {} by {} matrix is needed", rows_,
                      columns_, rows, columns));
    }
    out.times = count;
    out.lows.clear();
    out.entries = entries_;
    out.values.resize(formulas_.size() * count);
  }

  int rows_;
  int columns_;
  std::function<std::string(int, int)> describe_;
  std::shared_ptr<const Graph> graph_;
  std::vector<Entry> entries_;
  /// Those of the entries that are not constant.
  std::vector<Id> formulas_;
  Program program_;
  std::vector<Switch> blurred_;
};

}  // namespace

std::vector<Id> FormulaMatrix::formulas() const {
  std::vector<Id> ids(entries.size());
  std::ranges::transform(entries, ids.begin(), &FormulaEntry::formula);
  return ids;
}

MatrixFunction compiled(FormulaMatrix matrix, std::shared_ptr<const Graph> graph,
                        const std::vector<Switch>& switches) {
  return Source::wrap(std::make_shared<FormulaSource>(std::move(matrix), std::move(graph), switches));
}

}  // namespace lsdae::detail
