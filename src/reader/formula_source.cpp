#include "reader/formula_source.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>

#include "expression/features.hpp"
#include "expression/program.hpp"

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
        entries_.push_back({row, column, constant});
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
    std::vector<double> moved(blurred_.empty() ? 0 : times.size());
    for (std::size_t i = 0; i < moved.size(); ++i) {
      moved[i] = clear_of(blurred_, times[i]);
    }
    run(program_, moved.empty() ? times : moved, out.values);
  }

  bool taylor(int rows, int columns, double t, int order, Samples& out) const override {
    prepare(rows, columns, order + 1, out);
    run_taylor(program_, clear_of(blurred_, t), order, out.values);
    return true;
  }

  [[nodiscard]] std::vector<Feature> features(double start, double end) const override {
    std::vector<Feature> found;
    for (const auto& [time, width] : narrow_features(*graph_, formulas_, {start, end})) {
      found.push_back({time, width});
    }
    return found;
  }

  [[nodiscard]] std::string describe(int row, int column) const override { return describe_(row, column); }

 private:
  void prepare(int rows, int columns, std::size_t count, Samples& out) const {
    if (rows != rows_ || columns != columns_) {
      throw InvalidInput(
          fmt::format("a {} by {} matrix from a problem file stands where a {} by {} matrix is needed", rows_,
                      columns_, rows, columns));
    }
    out.times = count;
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
