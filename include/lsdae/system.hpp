#pragma once

#include <lsdae/api.h>
#include <petscksp.h>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

#include <memory>
#include <span>

namespace lsdae {

namespace detail {
struct SystemData;
}

/// One discretization: minimize |Ac - r| subject to Cc = 0, unscaled, on the mesh of the options. It
/// factors once, and then solves for any number of right-hand sides. It neither diagnoses the problem
/// nor estimates the error. All members are collective, the destructor included.
class LSDAE_API System {
 public:
  /// Assembles. The options must give a mesh.
  System(MPI_Comm comm, const Problem& problem, const Options& options);
  System(System&& other) noexcept;
  System& operator=(System&& other) noexcept;
  ~System();

  /// Replaces q(t), and keeps the factorization.
  void set_forcing(const MatrixFunction& forcing);
  /// Replaces d, with one value for each condition, and keeps the factorization.
  void set_condition_values(std::span<const double> values);
  /// Factors on the first call. Throws Failure if the solver diverges or has lost the accuracy.
  Solution solve();

  /// A and C as AIJ matrices, and r. The system owns them. They are copies for reading: changing them
  /// does not change what is solved.
  Mat matrix();
  Mat constraints();
  Vec right_hand_side();
  /// The solver of the KKT system, which the caller may configure. The system owns it. Its operator is a
  /// nest whose blocks (0, 1) and (2, 1) are the solver's own A and C, which must not be changed.
  KSP ksp();

 private:
  friend struct detail::SystemData;
  std::unique_ptr<detail::SystemData> data_;
};

}  // namespace lsdae
