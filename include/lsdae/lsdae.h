#pragma once

/* The C interface: create, set, set from options, solve, evaluate, view, destroy.
 *
 * Every function returns an LsdaeErrorCode, prints nothing unless asked, and never aborts. A collective one
 * returns the same code on all ranks, unless that is LSDAE_LOCAL_FAILURE. "Logically collective" means that
 * all ranks must pass the same values, and that nothing is sent. Arrays and strings are copied. Matrices
 * are stored row by row. */

#include <lsdae/api.h>
#include <lsdae/version.h>
#include <mpi.h>
#include <petscviewertypes.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A problem, its options and its latest solution. */
typedef struct LsdaeObject* Lsdae;

typedef int LsdaeErrorCode;
enum {
  LSDAE_SUCCESS = 0,
  /* A solver, a callback, memory or a file failed. */
  LSDAE_FAILED = 1,
  /* An argument, a file or an option is wrong. */
  LSDAE_INVALID_INPUT = 2,
  /* The problem has no solution, or more than one. */
  LSDAE_ILL_POSED = 3,
  /* The best solution found is there all the same, with its estimated error. */
  LSDAE_TOLERANCE_NOT_MET = 4,
  /* A failure inside a collective call of PETSc, HDF5 or MPI. Other ranks may be waiting: call MPI_Abort. */
  LSDAE_LOCAL_FAILURE = 5
};

enum { LSDAE_ACCURACY_UNCHECKED = 0, LSDAE_ACCURACY_MET = 1, LSDAE_ACCURACY_NOT_MET = 2 };

/* Fills `out`, which starts as zeros, with a matrix or vector at time t, and returns 0. Any other value
 * makes LsdaeSolve return LSDAE_FAILED on all ranks. Each rank calls it for its own times, in any order, so
 * it must not communicate. */
typedef int (*LsdaeFunction)(double t, double* out, void* context);

/* For nonlinear problems. They fill arrays that start as zeros, and return as an LsdaeFunction does. For
 * arguments outside their domain they give a NaN and return 0, which shortens the step. */

/* F(t, x, (Dx)'). `x` has m values, `dx` the derivatives of the first k, and `out` m. */
typedef int (*LsdaeResidual)(double t, const double* x, const double* dx, double* out, void* context);
/* Its derivatives by x (m by m) and by dx (m by k). */
typedef int (*LsdaeJacobians)(double t, const double* x, const double* dx, double* by_x, double* by_dx,
                              void* context);
/* g(x(a), x(b)), with one value for each condition. */
typedef int (*LsdaeConditions)(const double* at_start, const double* at_end, double* out, void* context);
/* Its derivatives by x(a) and by x(b), with one row of m for each condition. */
typedef int (*LsdaeConditionJacobians)(const double* at_start, const double* at_end, double* by_start,
                                       double* by_end, void* context);

/* Why this thread's latest failing call failed. The text lasts until the next one fails. Not collective. */
LSDAE_API const char* LsdaeGetErrorMessage(void);

/* Starts MPI, PETSc and SLEPc if the caller has not. `comm` may be freed afterwards. Collective. */
LSDAE_API LsdaeErrorCode LsdaeCreate(MPI_Comm comm, Lsdae* dae);
/* The same for a Fortran communicator. Collective. */
LSDAE_API LsdaeErrorCode LsdaeCreateFortran(MPI_Fint comm, Lsdae* dae);
/* Sets *dae to NULL, which it may already be. It may come after PetscFinalize or MPI_Finalize. Collective. */
LSDAE_API LsdaeErrorCode LsdaeDestroy(Lsdae* dae);

/* The problem: A(t) (Dx)' + B(t) x = q(t) on [a, b], with G_a x(a) + G_b x(b) = d. */

/* There are m unknowns, and Dx is the first k of them. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetSizes(Lsdae dae, int unknowns, int differentiated);
/* The default is [0, 1]. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetInterval(Lsdae dae, double start, double end);
/* A(t), m by k. Here and in the next two, NULL means zero, and `context` must last until the last
 * LsdaeSolve. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetDerivativeMatrix(Lsdae dae, LsdaeFunction function, void* context);
/* B(t), m by m. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetValueMatrix(Lsdae dae, LsdaeFunction function, void* context);
/* q(t), of length m. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetForcing(Lsdae dae, LsdaeFunction function, void* context);
/* Replaces all conditions. G_a and G_b are `count` by m, or NULL for zero, and d has `count` values. The
 * sizes must be set first. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetConditions(Lsdae dae, int count, const double* at_start,
                                            const double* at_end, const double* values);
/* The times at which the data jump or kink. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetBreakpoints(Lsdae dae, int count, const double* times);

/* Nonlinear equations F(t, x, (Dx)') = 0, in place of A, B and q. NULL takes them back. With NULL for
 * `jacobians`, here and in the next, they come from differences. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetResidual(Lsdae dae, LsdaeResidual residual, LsdaeJacobians jacobians,
                                          void* context);
/* Replaces the conditions g = 0, which count after those of LsdaeSetConditions. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetNonlinearConditions(Lsdae dae, int count, LsdaeConditions conditions,
                                                     LsdaeConditionJacobians jacobians, void* context);
/* Where the iteration for a nonlinear problem starts: all m unknowns at t. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetGuess(Lsdae dae, LsdaeFunction function, void* context);

/* Overrides a parameter, by a number or a formula, in each later LsdaeReadProblem. NULL takes that back.
 * Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetParameter(Lsdae dae, const char* name, const char* value);
/* Replaces the whole problem by a problem file, which rank 0 reads, or by a built-in one. Collective. */
LSDAE_API LsdaeErrorCode LsdaeReadProblem(Lsdae dae, const char* path);

/* The options. The last setting of each stands. */

/* For every unknown, max|error| <= atol + rtol max|x_i|. The defaults are 1e-8 and 0, but a given mesh
 * without this call is used as it is, and the accuracy is unchecked. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetTolerances(Lsdae dae, double rtol, double atol);
/* The degree N of the polynomials. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetDegree(Lsdae dae, int degree);
/* A mesh of equal intervals. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetUniformMesh(Lsdae dae, int64_t intervals);
/* A mesh by all its points, or none with a count of 0. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetMesh(Lsdae dae, int64_t count, const double* points);
/* Any option of lsdae's own, as in ("basis", "chebyshev") for -lsdae_basis. Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetOption(Lsdae dae, const char* name, const char* value);
/* With "left_", the options in PETSc's database are -left_lsdae_... Logically collective. */
LSDAE_API LsdaeErrorCode LsdaeSetOptionsPrefix(Lsdae dae, const char* prefix);
/* Applies the -lsdae_ options of PETSc's database. The KSP reads its own in any case. Collective. */
LSDAE_API LsdaeErrorCode LsdaeSetFromOptions(Lsdae dae);

/* Diagnoses the problem and solves it. The solution replaces the last one. After an error other than
 * LSDAE_TOLERANCE_NOT_MET there is none. Collective. */
LSDAE_API LsdaeErrorCode LsdaeSolve(Lsdae dae);

/* The solution. Its unknowns are all m, or those that a problem file lists, in that order. */

/* Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetUnknownCount(Lsdae dae, int* count);
/* Counted from 0. The text lasts until the next LsdaeSolve or LsdaeDestroy. Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetUnknownName(Lsdae dae, int unknown, const char** name);
/* Fills one row of `values` for each time, with one number for each unknown. Collective. Each rank passes
 * its own times, or none. */
LSDAE_API LsdaeErrorCode LsdaeEvaluate(Lsdae dae, int64_t count, const double* times, double* values);
/* The same for the first derivatives. Collective. */
LSDAE_API LsdaeErrorCode LsdaeEvaluateDerivatives(Lsdae dae, int64_t count, const double* times,
                                                  double* values);
/* One of LSDAE_ACCURACY_... Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetAccuracy(Lsdae dae, int* accuracy);
/* The estimate of max|error| for each unknown. It needs a tolerance, or the option "estimate". Not
 * collective. */
LSDAE_API LsdaeErrorCode LsdaeGetErrorEstimate(Lsdae dae, double* estimates);
/* Here and in the next two, either pointer may be NULL. Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetInterval(Lsdae dae, double* start, double* end);
/* The degree, and the number of intervals on all ranks together. Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetDiscretization(Lsdae dae, int* degree, int64_t* intervals);
/* The differentiation index, and how many conditions the DAE needs. Each is -1 if it is not known. Not
 * collective. */
LSDAE_API LsdaeErrorCode LsdaeGetIndex(Lsdae dae, int* index, int* free_parameters);
/* How the solution was computed: "global" or "marching", and "double" or "extended". Either pointer may be
 * NULL. The texts last for ever. Not collective. */
LSDAE_API LsdaeErrorCode LsdaeGetMethod(Lsdae dae, const char** strategy, const char** precision);

/* Writes the solution at equally spaced times, whole or not at all. Collective. */
LSDAE_API LsdaeErrorCode LsdaeWriteCsv(Lsdae dae, const char* path, int64_t points);
/* Stores the whole solution, whole or not at all. Collective. */
LSDAE_API LsdaeErrorCode LsdaeWriteHdf5(Lsdae dae, const char* path);
/* Describes the problem and any solution, with the warnings of the diagnosis, on an ASCII viewer. NULL means
 * standard output. Collective. */
LSDAE_API LsdaeErrorCode LsdaeView(Lsdae dae, PetscViewer viewer);

#ifdef __cplusplus
}
#endif
