#pragma once

#include <algorithm>
#include <functional>
#include <lsdae/options.hpp>
#include <span>
#include <string>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// A distributed matrix that is known by its products, which are collective. Over all ranks it has at least
/// one column, and no fewer rows.
struct LinearMap {
  using Product = std::function<void(std::span<const double> in, std::span<double> out)>;

  /// How messages name its largest singular value, such as "sigma_max of C".
  std::string quantity;
  std::size_t local_rows = 0;
  std::size_t local_columns = 0;
  Product apply;
  Product apply_transposed;
};

/// A largest singular value. It is approached from below.
struct NormEstimate {
  double value = 0;
  /// Its relative error is at most about this.
  double tolerance = 0;

  [[nodiscard]] double upper_bound() const { return value * (1 + std::max(1e-3, 10 * tolerance)); }
};

/// From SLEPc, under the options' prefix. Unless `right_vector` is null, it gets this rank's part of that
/// singular vector. Throws Failure unless the value converges. Collective, and needs a PetscScope.
NormEstimate spectral_norm(const Comm& comm, const LinearMap& map, const Options& options,
                           std::vector<double>* right_vector = nullptr);

}  // namespace lsdae::detail
