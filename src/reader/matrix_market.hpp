#pragma once

#include <istream>
#include <string>
#include <vector>

#include "support/decompositions.hpp"

namespace lsdae::detail {

struct MarketMatrix {
  int rows = 0;
  int columns = 0;
  /// By row and then by column, each position once and none zero.
  std::vector<SparseEntry> entries;
  /// "file:line" of the sizes.
  std::string place;
};

/// Reads the Matrix Market format (Boisvert, Pozo and Remington, NISTIR 5935, 1996): coordinate or array;
/// real, integer or pattern; general, symmetric or skew-symmetric. Repeated entries add up. Throws
/// InvalidInput with `name` and the line.
MarketMatrix read_matrix_market(std::istream& in, const std::string& name);

}  // namespace lsdae::detail
