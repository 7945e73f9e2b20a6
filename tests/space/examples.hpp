#pragma once

#include <mpi.h>

#include <array>
#include <cmath>
#include <lsdae/representation.hpp>
#include <vector>

namespace lsdae::test {

inline constexpr std::array well_conditioned_bases{Basis::legendre, Basis::modified_legendre,
                                                   Basis::chebyshev, Basis::runge_kutta};
inline const std::vector<double> uneven_mesh{0, 0.1, 0.13, 0.4, 0.41, 0.7, 0.95, 1};

/// The space of m unknowns on [0, 1], of which k are differentiated.
inline Representation map_of(int m, int k, const Options& options, MPI_Comm comm = MPI_COMM_WORLD) {
  return {comm, {.unknowns = m, .differentiated = k}, options};
}

/// A function with jumps, which is the same on any number of ranks.
inline Solution scrambled(const Representation& map, int seed = 0) {
  std::vector<double> coefficients(map.local_size());
  const Solution zero = map(coefficients);
  const auto size = std::ssize(coefficients);
  for (std::int64_t i = 0; i < size; ++i) {
    const auto place = i + zero.first_local_interval() * size / (std::ssize(zero.local_mesh()) - 1);
    coefficients[i] = std::sin(static_cast<double>((place + 1) * (place + 7 + seed)));
  }
  return map(coefficients);
}

/// The Euclidean inner product of the coefficients.
inline double coefficient_product(const Solution& x, const Solution& y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.local_coefficients().size(); ++i) {
    sum += x.local_coefficients()[i] * y.local_coefficients()[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, x.comm());
  return sum;
}

inline Solution difference(const Solution& x, const Solution& y) {
  std::vector<double> coefficients(x.local_coefficients().begin(), x.local_coefficients().end());
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    coefficients[i] -= y.local_coefficients()[i];
  }
  return Representation(x)(coefficients);
}

}  // namespace lsdae::test
