#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/options.hpp>
#include <lsdae/solution.hpp>

#include <vector>

namespace lsdae {

/// The nearest function whose differentiated unknowns are continuous: in the Euclidean norm of the
/// coefficients, in L2 or in H1_D. The other unknowns and the summary stay as they are. Collective.
LSDAE_API Solution project(const Solution& function, Projection kind);

/// What each projection makes of a step function.
struct ProjectionExperiment {
  struct Outcome {
    Projection kind = Projection::none;
    Solution projected;
    double max_jump = 0;
    /// From the step function.
    double distance_l2 = 0;
    double distance_h1 = 0;
  };

  /// One differentiated unknown on [0, 1]: 1 on the first interval, 0 on the second, and so on.
  Solution step;
  /// Euclidean, L2 and H1, in this order.
  std::vector<Outcome> outcomes{};
};

/// With the mesh, degree and basis of the options, and 10 equal intervals if they give no mesh. Collective.
LSDAE_API ProjectionExperiment project_step_function(MPI_Comm comm, const Options& options = {});

}  // namespace lsdae
