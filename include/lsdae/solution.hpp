#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/summary.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace lsdae {

namespace detail {
struct SolutionData;
}

/// The L2 norm, and the H1_D norm, which adds the derivatives of the differentiated unknowns.
enum class Norm { l2, h1 };

/// Absolute errors against an exact solution. What the exact solution does not determine is absent.
struct Errors {
  std::optional<double> l2{};
  std::optional<double> h1{};
  /// For each shown unknown.
  std::vector<std::optional<double>> max{};
};

/// A piecewise polynomial, distributed over the ranks by intervals. It never changes, and copies share
/// its data. It holds no PETSc object, so it may outlive PETSc.
class LSDAE_API Solution {
 public:
  /// The shown unknowns at `times`: entry [i * names().size() + u] is unknown u at time i. At a mesh
  /// point other than the end, it is the limit from the right. Collective. Each rank passes its own
  /// times, or none.
  [[nodiscard]] std::vector<double> values(std::span<const double> times) const;
  /// The same for the first derivatives. Collective.
  [[nodiscard]] std::vector<double> derivatives(std::span<const double> times) const;
  /// The shown unknowns at one time. Collective.
  [[nodiscard]] std::vector<double> operator()(double t) const;

  /// The errors against `problem.exact`. Collective.
  [[nodiscard]] Errors errors(const Problem& problem) const;
  /// Over all unknowns, shown or not. Collective.
  [[nodiscard]] double norm(Norm kind) const;
  /// The largest jump of a differentiated unknown at a mesh point. Collective.
  [[nodiscard]] double max_jump() const;

  /// The members from here on are not collective.
  [[nodiscard]] const Summary& summary() const;
  /// The names of the shown unknowns.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] double start() const;
  [[nodiscard]] double end() const;
  [[nodiscard]] int degree() const;
  [[nodiscard]] Basis basis() const;
  /// The number of intervals on all ranks together.
  [[nodiscard]] std::int64_t intervals() const;
  /// The position of this rank's first interval.
  [[nodiscard]] std::int64_t first_local_interval() const;
  /// The ends of this rank's intervals: one more than it owns, or none.
  [[nodiscard]] std::span<const double> local_mesh() const;
  /// The coefficients of this rank's intervals, in the order of the columns of A.
  [[nodiscard]] std::span<const double> local_coefficients() const;
  /// A private duplicate of the communicator that the solution was made on.
  [[nodiscard]] MPI_Comm comm() const;

 private:
  friend struct detail::SolutionData;
  explicit Solution(std::shared_ptr<const detail::SolutionData> data);

  std::shared_ptr<const detail::SolutionData> data_;
};

}  // namespace lsdae
