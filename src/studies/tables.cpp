#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/conditioning.hpp>
#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>
#include <lsdae/problem_file.hpp>
#include <lsdae/tables.hpp>

#include "reader/examples.hpp"

namespace lsdae {
namespace {

/// What a table shows, and for which discretizations.
struct Layout {
  std::string title;
  std::string quantity;
  double SingularValues::* value = &SingularValues::kappa;
  /// The norm of the representation map, for a table without a problem.
  Norm norm = Norm::l2;
  std::string problem{};
  std::vector<int> degrees{3, 5, 10, 20};
  std::vector<std::int64_t> intervals{10, 20, 40, 80, 160, 320};
  std::vector<std::optional<Functional>> functionals{std::nullopt};
  std::vector<Basis> bases{Basis::legendre, Basis::modified_legendre, Basis::chebyshev, Basis::runge_kutta,
                           Basis::runge_kutta_uniform};
};

Layout restricted_layout(const std::string& problem, std::vector<std::optional<Functional>> functionals) {
  Layout layout{.title = "kappa of AP for " + problem,
                .quantity = "kappa_restricted",
                .problem = problem,
                .intervals = {10, 20, 40, 80},
                .functionals = std::move(functionals)};
  std::erase(layout.bases, Basis::runge_kutta_uniform);
  return layout;
}

Layout layout_of(int number) {
  constexpr auto smallest = &SingularValues::sigma_min;
  switch (number) {
    case 1:
      return {.title = "sigma_min of U-hat, the representation in H1, on fine meshes",
              .quantity = "sigma_min_h1",
              .value = smallest,
              .norm = Norm::h1,
              .degrees = {3},
              .bases = {Basis::legendre}};
    case 2:
      return {.title = "sigma_min of U-hat, the representation in H1, on coarse meshes",
              .quantity = "sigma_min_h1",
              .value = smallest,
              .norm = Norm::h1,
              .intervals = {1, 3, 5}};
    case 3:
      return {"sigma_min of U, the representation in L2", "sigma_min_l2", smallest};
    case 4:
      return {"sigma_max of U, the representation in L2", "sigma_max_l2", &SingularValues::sigma_max};
    case 5:
      return {.title = "kappa of U-hat, the representation in H1", .quantity = "kappa_h1", .norm = Norm::h1};
    case 6:
      return {"kappa of U, the representation in L2", "kappa_l2"};
    case 7:
      return restricted_layout("index3", {Functional::interpolation, Functional::collocation});
    case 8:
      return restricted_layout("hessenberg2", {Functional::interpolation});
    case 9:
      return restricted_layout("campbell_moore", {Functional::interpolation});
    default:
      throw InvalidInput(fmt::format("there is no table {}; the tables are 1 to {}", number, table_count));
  }
}

Problem problem_of(const Layout& layout) {
  if (layout.problem.empty()) {
    // The values are the same for all 0 < k < m.
    return {.unknowns = 2, .differentiated = 1};
  }
  // Not by read_problem, which minds files of the same name.
  Problem problem =
      parse_problem(std::ranges::find(detail::examples, layout.problem, &detail::Example::name)->text);
  if (layout.problem == "hessenberg2") {
    // The printed numbers belong to x2(0) = 0, and not to the example's x1(0) = 0.
    problem.conditions = {{.at_start = {0, 1, 0}}};
  }
  return problem;
}

SingularValues singular_values_of(MPI_Comm comm, const Layout& layout, const Problem& problem,
                                  const TableCell& cell, const Options& given) {
  const Options options{
      .degree = cell.degree,
      .intervals = cell.intervals,
      .basis = cell.basis,
      .functional = cell.functional.value_or(Functional::interpolation),
      // The printed numbers have sqrt(h) on the condition rows too.
      .condition_weight = std::sqrt((problem.end - problem.start) / static_cast<double>(cell.intervals)),
      .kkt_alpha = given.kkt_alpha,
      .kernel = given.kernel,
      .prefix = given.prefix,
      .read_database = false};
  return layout.problem.empty() ? Representation(comm, problem, options).singular_values(layout.norm)
                                : restricted_singular_values(comm, problem, options);
}

}  // namespace

Table compute_table(MPI_Comm comm, int number, const Options& options,
                    std::optional<std::int64_t> max_intervals) {
  Layout layout = layout_of(number);
  std::erase_if(layout.intervals, [&](std::int64_t n) { return n > max_intervals.value_or(n); });
  const Options given = options.read_database ? read_options(comm, options) : options;
  Problem problem;
  fail_together(comm, [&] { problem = problem_of(layout); });

  Table table{number, layout.title};
  for (const int degree : layout.degrees) {
    for (const std::int64_t intervals : layout.intervals) {
      if (given.progress) {
        given.progress(fmt::format("table {}: N = {}, n = {}", number, degree, intervals));
      }
      for (const std::optional<Functional> functional : layout.functionals) {
        for (const Basis basis : layout.bases) {
          TableCell cell{number, layout.quantity, layout.problem, functional, basis, degree, intervals};
          cell.computed = singular_values_of(comm, layout, problem, cell, given).*layout.value;
          table.cells.push_back(std::move(cell));
        }
      }
    }
  }
  return table;
}

}  // namespace lsdae
