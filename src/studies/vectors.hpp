#pragma once

#include <span>
#include <vector>

#include "parallel/petsc.hpp"
#include "support/random.hpp"

/// This rank's entries of distributed vectors. All functions are collective.
namespace lsdae::detail {

inline std::vector<double> zeros(const Comm& comm, std::size_t local_size) {
  std::vector<double> entries;
  comm.together([&] { entries.resize(local_size); });
  return entries;
}

inline double euclidean_norm(const Comm& comm, std::span<const double> entries) {
  double norm = 0;
  check(VecNorm(view_as_vector(comm, entries), NORM_2, &norm));
  return norm;
}

/// The same numbers on any number of ranks.
inline void fill_randomly(const Comm& comm, const RandomField& random, std::span<double> entries) {
  std::int64_t index = comm.count_before(std::ssize(entries));
  for (double& entry : entries) {
    entry = random(index++);
  }
}

}  // namespace lsdae::detail
