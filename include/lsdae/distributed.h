#pragma once

/* The C interface for a PETSc code's own distributed matrices and vectors. The conventions are those of
 * lsdae.h. The callbacks are collective, and their vectors are duplicates of the initial values. They return
 * 0, or any other value to end the solve with LSDAE_FAILED. */

#include <lsdae/lsdae.h>
#include <petscmat.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fill q or F, which start as zeros. */
typedef int (*LsdaeDistributedForcing)(double t, Vec q, void* context);
typedef int (*LsdaeDistributedResidual)(double t, Vec x, Vec dx, Vec f, void* context);
/* Fills and assembles the derivatives of F by x and by x'. */
typedef int (*LsdaeDistributedJacobians)(double t, Vec x, Vec dx, Mat by_x, Mat by_dx, void* context);

/* Replaces the problem, but for its interval and breakpoints, by A x' + B x = q(t) from the initial values.
 * For an unknown that is not differentiated, they are only a guess. The matrices are square and assembled,
 * with the rows and columns of the vector's layout. `forcing` may be NULL. The objects are referenced, and
 * each LsdaeSolve reads them anew. Collective. */
LSDAE_API LsdaeErrorCode LsdaeSetDistributedLinear(Lsdae dae, Vec initial_values, Mat derivative_matrix,
                                                   Mat value_matrix, LsdaeDistributedForcing forcing,
                                                   void* context);
/* The same for F(t, x, x') = 0. The matrices are those that `jacobians` fills. Collective. */
LSDAE_API LsdaeErrorCode LsdaeSetDistributedNonlinear(Lsdae dae, Vec initial_values, Mat by_x, Mat by_dx,
                                                      LsdaeDistributedResidual residual,
                                                      LsdaeDistributedJacobians jacobians, void* context);
/* Sets x, in any layout, to the solution at time t. Collective. */
LSDAE_API LsdaeErrorCode LsdaeEvaluateVec(Lsdae dae, double t, Vec x);

#ifdef __cplusplus
}
#endif
