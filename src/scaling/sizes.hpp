#pragma once

#include <lsdae/problem.hpp>

#include <vector>

#include "problem/source.hpp"

namespace lsdae::detail {

struct EntrySize {
  int row = 0;
  int column = 0;
  double size = 0;
};

/// The i-th of `count` ascending times inside (start, end), at no simple fraction of it.
double generic_time(double start, double end, int i, int count);

/// The largest magnitude of each entry that is not zero, over a bounded number of times that covers the
/// pieces and the known narrow features. Throws InvalidInput if a value is not finite.
std::vector<EntrySize> entry_sizes(const Problem& problem, const Coefficient& coefficient);

}  // namespace lsdae::detail
