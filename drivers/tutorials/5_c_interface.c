/* The C interface: which current charges a leaky capacitor along the voltage sin(w t)?
 *
 *   v' + v - current = 0,   v = sin(w t)
 *
 * The index is 2. Try -lsdae_rtol 1e-4 -lsdae_monitor. */

#include <lsdae.h>
#include <math.h>
#include <petscsys.h>
#include <stdio.h>

#define CHECK(call)                                    \
  do {                                                 \
    if ((call) != LSDAE_SUCCESS) {                     \
      fprintf(stderr, "%s\n", LsdaeGetErrorMessage()); \
      MPI_Abort(MPI_COMM_WORLD, 1);                    \
    }                                                  \
  } while (0)

/* A matrix comes row by row, and starts as zeros. A is 2 by 1, and B is 2 by 2. */
static int derivative_matrix(double t, double* a, void* context) {
  (void)t, (void)context;
  a[0] = 1;
  return 0;
}

static int value_matrix(double t, double* b, void* context) {
  (void)t, (void)context;
  b[0] = 1;
  b[1] = -1;
  b[2] = 1;
  return 0;
}

static int forcing(double t, double* q, void* context) {
  const double* w = context;
  q[1] = sin(*w * t);
  return 0;
}

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));

  double w = 5, t = 1.5, x[2];
  Lsdae dae;
  CHECK(LsdaeCreate(PETSC_COMM_WORLD, &dae));
  CHECK(LsdaeSetSizes(dae, 2, 1));
  CHECK(LsdaeSetInterval(dae, 0, 2));
  CHECK(LsdaeSetDerivativeMatrix(dae, derivative_matrix, NULL));
  CHECK(LsdaeSetValueMatrix(dae, value_matrix, NULL));
  CHECK(LsdaeSetForcing(dae, forcing, &w));
  CHECK(LsdaeSetTolerances(dae, 1e-9, 0));
  CHECK(LsdaeSetFromOptions(dae));
  CHECK(LsdaeSolve(dae));
  CHECK(LsdaeEvaluate(dae, 1, &t, x));
  CHECK(LsdaeView(dae, NULL));
  CHECK(LsdaeDestroy(&dae));

  const double error = fabs(x[1] - w * cos(w * t) - sin(w * t));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "the current at t = %g is %.8f, with an error of %.1e\n", t, x[1],
                        error));
  PetscCall(PetscFinalize());
  return error <= 1e-9 * hypot(1, w) ? 0 : 1;
}
