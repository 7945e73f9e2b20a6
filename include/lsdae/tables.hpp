#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/options.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lsdae {

/// The paper's tables have the numbers from 1 to this.
inline constexpr int table_count = 9;

/// One number of a table. The members are in the order of the columns of the CSV file.
struct TableCell {
  int table = 0;
  /// sigma_min_h1, sigma_min_l2, sigma_max_l2, kappa_h1, kappa_l2 or kappa_restricted.
  std::string quantity{};
  /// The built-in example and the functional. Tables 1 to 6 have neither.
  std::string problem{};
  std::optional<Functional> functional{};
  Basis basis = Basis::legendre;
  int degree = 0;
  std::int64_t intervals = 0;
  double computed = 0;
};

struct Table {
  int number = 0;
  /// One line on what it shows.
  std::string title{};
  /// In reading order: a block for each degree, in it a row for each mesh, and in that a column for each
  /// functional and basis.
  std::vector<TableCell> cells{};
};

/// Computes one table, or only its rows with at most `max_intervals` intervals. The table fixes the
/// discretization, so of the options only `prefix`, `kernel`, `kkt_alpha` and `progress` count; `progress`
/// gets a line for each row. Throws InvalidInput if there is no such table. Collective.
LSDAE_API Table compute_table(MPI_Comm comm, int number, const Options& options = {},
                              std::optional<std::int64_t> max_intervals = {});

}  // namespace lsdae
