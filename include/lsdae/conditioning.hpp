#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/representation.hpp>

#include <cstdint>
#include <optional>
#include <string>

namespace lsdae {

/// How sensitive one discretization is: minimize |Ac - r| subject to Cc = 0. P is the orthogonal projector
/// onto the kernel of C, and the norms of matrices are spectral. It is the same on all ranks.
struct Conditioning {
  /// How many of the 16 decimal digits rounding in A and r may cost at worst. 16 or more means all.
  struct DigitsLost {
    /// Relative to |c|.
    double coefficients = 0;
    /// Relative to the H1_D norm of the solution.
    double solution = 0;
  };

  int degree = 0;
  std::int64_t intervals = 0;

  /// Of AP, on the kernel of C.
  SingularValues restricted{};
  /// Of C. None if it is empty: with one interval, or no differentiated unknown.
  std::optional<SingularValues> constraints{};
  /// Of U and U-hat: the representation map into L2 and H1_D.
  SingularValues l2{};
  SingularValues h1{};

  /// |A|, |c|, |r| and |Ac - r|.
  double norm_a = 0;
  double norm_c = 0;
  double norm_r = 0;
  double residual = 0;
  DigitsLost digits_lost{};
};

/// For the mesh of the options, unscaled and without a diagnosis. The -lsdae_svd_ options reach SLEPc. Throws
/// InvalidInput without a mesh, and Failure if a value does not converge or AP is singular. Collective.
LSDAE_API Conditioning conditioning(MPI_Comm comm, const Problem& problem, const Options& options);

/// Only Conditioning::restricted. Collective.
LSDAE_API SingularValues restricted_singular_values(MPI_Comm comm, const Problem& problem,
                                                    const Options& options);
/// Only Conditioning::constraints, which does not depend on the equations. Collective.
LSDAE_API std::optional<SingularValues> constraint_singular_values(MPI_Comm comm, const Problem& problem,
                                                                   const Options& options);

/// Upper bounds on the norms of the changes in A, C and r.
struct Perturbation {
  double delta_a = 0;
  double delta_c = 0;
  double delta_r = 0;
};

/// How far a perturbation can move the coefficients c.
struct PerturbationBounds {
  struct Case {
    /// Whether the hypotheses hold. If not, there is no bound, and `failed_hypothesis` says why.
    bool applies = false;
    std::string failed_hypothesis{};
    /// On the change in c, and on that over |c|. There is no relative bound for c = 0.
    std::optional<double> bound{};
    std::optional<double> relative_bound{};
    /// The change that a solve gave. None without one, or if it did not converge.
    std::optional<double> observed{};
  };

  double norm_c = 0;
  /// The norms that the bounds used.
  Perturbation deltas{};
  /// If the kernel of C stays as it is, whatever delta_c is; and if it may change.
  Case same_kernel{};
  Case changed_kernel{};
};

/// Throws InvalidInput for a norm that is negative or not finite. Not collective.
LSDAE_API PerturbationBounds perturbation_bounds(const Conditioning& unperturbed, const Perturbation& deltas);

/// Perturbs r and the nonzero entries of A and C at random, each by `relative_size` times its norm, and
/// solves twice: with C as it was, and with C perturbed. `unperturbed` is what `conditioning` gave for this
/// problem and these options. A seed gives the same perturbation on any number of ranks. Collective.
LSDAE_API PerturbationBounds perturb(MPI_Comm comm, const Problem& problem, const Options& options,
                                     const Conditioning& unperturbed, double relative_size,
                                     std::uint64_t seed = 1);

}  // namespace lsdae
