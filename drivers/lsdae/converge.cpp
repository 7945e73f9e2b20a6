#include <algorithm>
#include <cmath>
#include <lsdae/convergence.hpp>
#include <lsdae/plot.hpp>

#include "commands.hpp"
#include "result_files.hpp"
#include "text.hpp"
#include "values.hpp"

namespace program {
namespace {

using lsdae::Convergence;
using Curve = lsdae::LogLogPlot::Curve;

/// The largest error of any unknown, and its order.
Convergence::Level with_largest(const Convergence& study, std::size_t i) {
  Convergence::Level level = study.levels[i];
  level.errors.max = {std::ranges::max(level.errors.max)};
  const double before = i == 0 ? 0 : std::ranges::max(study.levels[i - 1].errors.max).value_or(0);
  const double order = std::log2(before / level.errors.max.front().value_or(0));
  level.orders.max = {std::isfinite(order) ? std::optional(order) : std::nullopt};
  return level;
}

std::string order_text(std::optional<double> order) { return order ? fmt::format("{:5.2f}", *order) : ""; }

void print_study(Run& run, const Convergence& study) {
  run.print("degree {}, errors against {}", study.degree,
            study.reference ? discretization(study.reference->degree, study.reference->intervals)
                            : "the exact solution");
  std::vector<Row> rows{{"intervals", "H1 error", "order", "L2 error", "order", "max error", "order"}};
  for (std::size_t i = 0; i < study.levels.size(); ++i) {
    const auto [intervals, errors, orders] = with_largest(study, i);
    rows.push_back({fmt::format("{:9}", intervals), scientific(errors.h1), order_text(orders.h1),
                    scientific(errors.l2), order_text(orders.l2), scientific(errors.max.front()),
                    order_text(orders.max.front())});
  }
  print_table(run, rows);
  if (study.expected_order) {
    run.print("theory gives the order {} = N - max(index, 1) + 1 in the H1 norm", *study.expected_order);
  }
  if (study.levels.back().orders.h1.value_or(1) < 0.1) {
    run.print(
        "the error has stopped falling: either rounding dominates, or the meshes do not yet resolve the "
        "solution");
  }
}

std::string csv_of(const Convergence& study) {
  std::string text = "intervals,error_h1,order_h1,error_l2,order_l2,error_max,order_max\n";
  for (std::size_t i = 0; i < study.levels.size(); ++i) {
    const auto [intervals, errors, orders] = with_largest(study, i);
    text += std::to_string(intervals);
    for (const auto& value :
         {errors.h1, orders.h1, errors.l2, orders.l2, errors.max.front(), orders.max.front()}) {
      text += value ? fmt::format(",{:.17g}", *value) : ",";
    }
    text += '\n';
  }
  return text;
}

/// Just above the errors, for as long as it stays within their range.
Curve theoretical_slope(const Curve& errors, int order) {
  const double start = 3 * errors.y.front();
  double last = errors.x.back();
  if (order > 0) {
    last = std::min(last, errors.x.front() * std::pow(10 * start / std::ranges::min(errors.y), 1.0 / order));
  }
  return {fmt::format("order {} (theory)", order),
          {errors.x.front(), last},
          {start, start * std::pow(errors.x.front() / last, order)},
          true};
}

lsdae::LogLogPlot plot_of(const Convergence& study) {
  std::vector<Curve> curves{{"H¹ norm"}, {"L² norm"}, {"maximum"}};
  for (const Convergence::Level& level : study.levels) {
    const std::optional<double> errors[] = {level.errors.h1, level.errors.l2,
                                            std::ranges::max(level.errors.max)};
    for (std::size_t c = 0; c < curves.size(); ++c) {
      curves[c].x.push_back(static_cast<double>(level.intervals));
      curves[c].y.push_back(errors[c].value_or(0));
    }
  }
  if (study.expected_order) {
    curves.push_back(
        theoretical_slope(curves[study.levels.front().errors.h1 ? 0 : 1], *study.expected_order));
  }
  return {
      fmt::format("degree {}, against {} solution", study.degree, study.reference ? "a finer" : "the exact"),
      "intervals n", "error", curves};
}

}  // namespace

void converge(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::table);
  const int levels = static_cast<int>(count_option("-levels", 2, 40).value_or(5));
  const lsdae::Options options = run.read_options();
  const lsdae::Problem problem = run.read_problem();

  const Convergence& study =
      run.report.convergence.emplace(lsdae::converge(MPI_COMM_WORLD, problem, options, levels));
  run.report.degree = study.degree;
  run.report.intervals = study.levels.back().intervals;
  if (study.diagnosis) {
    run.note(*study.diagnosis);
  }
  for (const std::string& warning : study.warnings) {
    run.warn(warning);
  }
  run.print("{}", headline(problem, study.diagnosis));
  print_study(run, study);
  on_first_rank([&] {
    for (const std::string& path : files.csv) {
      lsdae::write_text(csv_of(study), path);
    }
    if (files.plot) {
      lsdae::write_svg(std::vector{plot_of(study)}, *files.plot, problem.name);
    }
  });
  if (!study.failure.empty()) {
    throw lsdae::Failure(study.failure);
  }
}

}  // namespace program
