#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <lsdae/plot.hpp>
#include <lsdae/tables.hpp>
#include <set>

#include "commands.hpp"
#include "result_files.hpp"
#include "text.hpp"
#include "values.hpp"

namespace program {
namespace {

using lsdae::Table;
using lsdae::TableCell;

std::set<int> chosen_tables(const Run& run) {
  std::set<int> numbers;
  for (const double number : to_numbers("-table", run.values("-table"))) {
    if (number != std::floor(number) || number < 1 || number > lsdae::table_count) {
      refuse_value("-table", fmt::format("{}", number),
                   fmt::format("a whole number from 1 to {}", lsdae::table_count));
    }
    numbers.insert(static_cast<int>(number));
  }
  for (int number = 1; number <= lsdae::table_count && run.values("-table").empty(); ++number) {
    numbers.insert(number);
  }
  return numbers;
}

std::string column_heading(const TableCell& cell) {
  constexpr std::array<std::string_view, 5> bases{"L", "mL", "Ch", "RK", "RKu"};
  constexpr std::array<std::string_view, 3> functionals{"L^R ", "L^I ", "L^C "};
  return fmt::format("{}{}",
                     cell.functional ? functionals.at(static_cast<std::size_t>(*cell.functional)) : "",
                     bases.at(static_cast<std::size_t>(cell.basis)));
}

/// With three digits and a bare exponent: 3.16e-2.
std::string as_printed(double value) {
  const std::string text = scientific(value);
  const std::size_t digits = text.size() - 2;
  return text[digits] == '0' ? text.substr(0, digits) + text.back() : text;
}

void print_cells(Run& run, const Table& table) {
  std::vector<Row> rows{{"    n"}};
  const TableCell* last = nullptr;
  for (const TableCell& cell : table.cells) {
    if (last == nullptr || cell.degree != last->degree) {
      rows.push_back({fmt::format("N = {}", cell.degree)});
    }
    if (last == nullptr || cell.degree != last->degree || cell.intervals != last->intervals) {
      rows.push_back({fmt::format("{:5}", cell.intervals)});
    }
    rows.back().push_back(as_printed(cell.computed));
    if (rows.back().size() > rows.front().size()) {
      rows.front().push_back(column_heading(cell));
    }
    last = &cell;
  }
  run.print("Table {}: {}", table.number, table.title);
  print_table(run, table.cells.empty() ? std::vector<Row>{{"no row has so few intervals"}} : rows);
  run.print("");
}

std::string csv_of(const std::vector<Table>& tables) {
  std::string text = "table,quantity,problem,functional,basis,degree,intervals,computed\n";
  for (const Table& table : tables) {
    for (const TableCell& cell : table.cells) {
      text += fmt::format("{},{},{},{},{},{},{},{:.17g}\n", cell.table, cell.quantity, cell.problem,
                          cell.functional ? name(*cell.functional) : "", name(cell.basis), cell.degree,
                          cell.intervals, cell.computed);
    }
  }
  return text;
}

std::string axis_label(const std::string& quantity) {
  if (quantity == "kappa_restricted") {
    return "κ(AP)";
  }
  const std::string_view head = quantity.starts_with("kappa")       ? "κ"
                                : quantity.starts_with("sigma_min") ? "σ min"
                                                                    : "σ max";
  return fmt::format("{}({})", head, quantity.ends_with("h1") ? "Û" : "U");
}

std::string curve_label(const TableCell& cell) {
  constexpr std::array<std::string_view, 5> bases{"Legendre", "mod. Legendre", "Chebyshev", "Runge-Kutta",
                                                  "RK, uniform"};
  constexpr std::array<std::string_view, 3> functionals{", Lᴿ", ", Lᴵ", ", Lᶜ"};
  return fmt::format("{}{}", bases.at(static_cast<std::size_t>(cell.basis)),
                     cell.functional ? functionals.at(static_cast<std::size_t>(*cell.functional)) : "");
}

/// A plot for each degree, with a curve for each column.
void add_plots(const Table& table, std::vector<lsdae::LogLogPlot>& plots) {
  for (const TableCell& cell : table.cells) {
    const std::string title = fmt::format("Table {}, {}N = {}", table.number,
                                          cell.problem.empty() ? "" : cell.problem + ", ", cell.degree);
    if (plots.empty() || plots.back().title != title) {
      plots.push_back({title, "intervals n", axis_label(cell.quantity)});
    }
    auto& curves = plots.back().curves;
    const std::string label = curve_label(cell);
    auto curve = std::ranges::find(curves, label, &lsdae::LogLogPlot::Curve::label);
    if (curve == curves.end()) {
      curve = curves.insert(curve, {label});
    }
    curve->x.push_back(static_cast<double>(cell.intervals));
    curve->y.push_back(cell.computed);
  }
}

}  // namespace

void tables(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::table);
  const std::set<int> numbers = chosen_tables(run);
  const std::optional<std::int64_t> most_intervals =
      count_option("-up_to", 1, std::numeric_limits<int>::max());
  const lsdae::Options options = run.read_options();
  std::vector<lsdae::LogLogPlot> plots;
  for (const int number : numbers) {
    run.report.tables.push_back(lsdae::compute_table(MPI_COMM_WORLD, number, options, most_intervals));
    print_cells(run, run.report.tables.back());
    add_plots(run.report.tables.back(), plots);
  }
  run.print("bases: L Legendre, mL modified Legendre, Ch Chebyshev, RK Runge-Kutta, RKu with uniform nodes");
  on_first_rank([&] {
    for (const std::string& path : files.csv) {
      lsdae::write_text(csv_of(run.report.tables), path);
    }
    if (files.plot) {
      lsdae::write_svg(plots, *files.plot);
    }
  });
}

}  // namespace program
