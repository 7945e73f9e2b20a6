#include <lsdae.h>
#include <math.h>
#include <petscviewer.h>
#include <string.h>

#include "harness/expect.h"

#define OK(call) EXPECT((call) == LSDAE_SUCCESS)
#define FAILS(call, code, part) EXPECT((call) == (code) && strstr(LsdaeGetErrorMessage(), part) != NULL)

int throwing_callback(double t, double* out, void* context);

static int rank;
static int ranks;

static int constant_2_by_2(double t, double* out, void* context) {
  (void)t;
  memcpy(out, context, 4 * sizeof(double));
  return 0;
}

static int fail_late(double t, double* out, void* context) {
  (void)out, (void)context;
  return t > 0.9 && rank == ranks - 1 ? 17 : 0;
}

static int kink(double t, double* out, void* context) {
  (void)context;
  out[0] = fabs(t - 0.3);
  return 0;
}

/* u' = 2 v and v' = -u/2 with u(0) = 0 and v(1) = cos(1)/2, so u = sin(t). A transposed B would show. */
static Lsdae oscillator(void) {
  static double a[] = {1, 0, 0, 1}, b[] = {0, -2, 0.5, 0};
  const double at_start[] = {1, 0, 0, 0}, at_end[] = {0, 0, 0, 1}, values[] = {0, cos(1) / 2};
  Lsdae dae;
  OK(LsdaeCreate(MPI_COMM_WORLD, &dae));
  OK(LsdaeSetSizes(dae, 2, 2));
  OK(LsdaeSetDerivativeMatrix(dae, constant_2_by_2, a));
  OK(LsdaeSetValueMatrix(dae, constant_2_by_2, b));
  OK(LsdaeSetConditions(dae, 2, at_start, at_end, values));
  return dae;
}

static void expect_discretization(Lsdae dae, int degree, int64_t intervals) {
  int found_degree;
  int64_t found_intervals;
  OK(LsdaeSolve(dae));
  OK(LsdaeGetDiscretization(dae, &found_degree, &found_intervals));
  EXPECT(found_degree == degree && found_intervals == intervals);
}

static void solves_from_callbacks(void) {
  Lsdae dae = oscillator();
  OK(LsdaeSetTolerances(dae, 1e-10, 0));
  OK(LsdaeSolve(dae));

  /* Rank 1 asks for nothing. */
  const double times[] = {1, 0.1 * rank};
  const int count = rank == 1 ? 0 : 2;
  double x[2][2], slope[2][2], estimates[2];
  OK(LsdaeEvaluate(dae, count, count ? times : NULL, count ? x[0] : NULL));
  OK(LsdaeEvaluateDerivatives(dae, count, times, slope[0]));
  for (int i = 0; i < count; ++i) {
    EXPECT(fabs(x[i][0] - sin(times[i])) < 1e-10 && fabs(x[i][1] - cos(times[i]) / 2) < 1e-10);
    EXPECT(fabs(slope[i][0] - cos(times[i])) < 1e-8);
  }
  int accuracy, index, free_parameters;
  OK(LsdaeGetAccuracy(dae, &accuracy));
  OK(LsdaeGetIndex(dae, &index, &free_parameters));
  OK(LsdaeGetErrorEstimate(dae, estimates));
  EXPECT(accuracy == LSDAE_ACCURACY_MET && index == 0 && free_parameters == 2 && estimates[0] <= 1e-10);
  const char *strategy, *precision;
  OK(LsdaeGetMethod(dae, &strategy, &precision));
  EXPECT(strcmp(strategy, "automatic") != 0 && strcmp(precision, "double") == 0);
  OK(LsdaeDestroy(&dae));
  EXPECT(dae == NULL);
  OK(LsdaeDestroy(&dae));
}

/* x' = -x^2 with x(0)^2 = 4. The guess chooses x = 1 / (t + 1/2). */
static int decay(double t, const double* x, const double* dx, double* out, void* context) {
  (void)t;
  out[0] = dx[0] + x[0] * x[0];
  return context == NULL ? 0 : 7;
}

static int decay_jacobians(double t, const double* x, const double* dx, double* by_x, double* by_dx,
                           void* context) {
  (void)t, (void)dx, (void)context;
  by_x[0] = 2 * x[0];
  by_dx[0] = 1;
  return 0;
}

static int square_at_start(const double* at_start, const double* at_end, double* out, void* context) {
  (void)at_end, (void)context;
  out[0] = at_start[0] * at_start[0] - 4;
  return 0;
}

static int square_jacobians(const double* at_start, const double* at_end, double* by_start, double* by_end,
                            void* context) {
  (void)at_end, (void)by_end, (void)context;
  by_start[0] = 2 * at_start[0];
  return 0;
}

static int positive_guess(double t, double* out, void* context) {
  (void)t, (void)context;
  out[0] = 1;
  return 0;
}

static void solves_nonlinear_problems(void) {
  Lsdae dae;
  OK(LsdaeCreate(MPI_COMM_WORLD, &dae));
  OK(LsdaeSetSizes(dae, 1, 1));
  OK(LsdaeSetGuess(dae, positive_guess, NULL));
  for (int given = 0; given <= 1; ++given) {
    OK(LsdaeSetResidual(dae, decay, given ? decay_jacobians : NULL, NULL));
    OK(LsdaeSetNonlinearConditions(dae, 1, square_at_start, given ? square_jacobians : NULL, NULL));
    OK(LsdaeSolve(dae));
    const double t = 0.5;
    double x;
    OK(LsdaeEvaluate(dae, 1, &t, &x));
    EXPECT(fabs(x - 1) < 2e-8);
  }
  OK(LsdaeSetResidual(dae, decay, NULL, dae));
  FAILS(LsdaeSolve(dae), LSDAE_FAILED, "returned 7");
  OK(LsdaeSetForcing(dae, positive_guess, NULL));
  FAILS(LsdaeSolve(dae), LSDAE_INVALID_INPUT, "in one form");
  OK(LsdaeDestroy(&dae));
}

static void takes_meshes_and_options(void) {
  Lsdae dae = oscillator();
  const double mesh[] = {0, 0.25, 1}, breakpoint = 0.3;
  OK(LsdaeSetUniformMesh(dae, 5));
  OK(LsdaeSetDegree(dae, 4));
  expect_discretization(dae, 4, 5);
  double estimates[2];
  FAILS(LsdaeGetErrorEstimate(dae, estimates), LSDAE_INVALID_INPUT, "not estimated");

  OK(LsdaeSetMesh(dae, 3, mesh));
  OK(LsdaeSetForcing(dae, kink, NULL));
  OK(LsdaeSetBreakpoints(dae, 1, &breakpoint));
  OK(LsdaeSetOption(dae, "degree", "5"));
  FAILS(LsdaeSetOption(dae, "degree", "many"), LSDAE_INVALID_INPUT, "'many'");
  FAILS(LsdaeSetOption(dae, "degre", "3"), LSDAE_INVALID_INPUT, "did you mean 'degree'");
  expect_discretization(dae, 5, 3);

  /* The database counts only when it is asked for, and a later call overrides it. */
  EXPECT(PetscOptionsInsertString(NULL, "-lsdae_degree 2 -mine_lsdae_degree 6") == 0);
  OK(LsdaeSetOptionsPrefix(dae, "mine_"));
  expect_discretization(dae, 5, 3);
  OK(LsdaeSetFromOptions(dae));
  expect_discretization(dae, 6, 3);
  OK(LsdaeSetDegree(dae, 7));
  expect_discretization(dae, 7, 3);
  EXPECT(PetscOptionsClear(NULL) == 0);
  OK(LsdaeDestroy(&dae));
}

static void expect_in_file(const char* path, const char* part) {
  if (rank == 0) {
    char text[1000] = "";
    FILE* file = fopen(path, "r");
    EXPECT(file != NULL && fread(text, 1, sizeof text - 1, file) > 0 && strstr(text, part) != NULL);
    EXPECT(fclose(file) == 0 && remove(path) == 0);
  }
}

static void reads_views_and_writes_files(void) {
  Lsdae dae;
  OK(LsdaeCreateFortran(MPI_Comm_c2f(MPI_COMM_WORLD), &dae));
  FAILS(LsdaeReadProblem(dae, "absent.toml"), LSDAE_INVALID_INPUT, "absent.toml");
  OK(LsdaeSetParameter(dae, "Q", "1"));
  FAILS(LsdaeReadProblem(dae, LSDAE_TEST_DATA "/problems/rc_si_units.toml"), LSDAE_INVALID_INPUT, "Q");
  OK(LsdaeSetParameter(dae, "Q", NULL));
  OK(LsdaeSetParameter(dae, "R", "2*5000"));
  OK(LsdaeReadProblem(dae, LSDAE_TEST_DATA "/problems/rc_si_units.toml"));
  OK(LsdaeSolve(dae));

  int count;
  const char* name;
  double end, x[2];
  OK(LsdaeGetUnknownCount(dae, &count));
  OK(LsdaeGetUnknownName(dae, 1, &name));
  FAILS(LsdaeGetUnknownName(dae, 2, &name), LSDAE_INVALID_INPUT, "no unknown 2");
  OK(LsdaeGetInterval(dae, NULL, &end));
  OK(LsdaeEvaluate(dae, 1, &end, x));
  EXPECT(count == 2 && strcmp(name, "i") == 0 && fabs(x[0] - 5 * (1 - exp(-1))) < 5e-8);

  char path[32];
  snprintf(path, sizeof path, "written_by_%d", ranks);
  OK(LsdaeWriteCsv(dae, path, 3));
  expect_in_file(path, "t,v,i\n0,");
  MPI_Barrier(MPI_COMM_WORLD);
  PetscViewer viewer;
  EXPECT(PetscViewerASCIIOpen(MPI_COMM_WORLD, path, &viewer) == 0);
  OK(LsdaeView(dae, viewer));
  EXPECT(PetscViewerDestroy(&viewer) == 0);
  expect_in_file(path, "index 1, free parameters 1");
  MPI_Barrier(MPI_COMM_WORLD);
  if (LsdaeWriteHdf5(dae, path) == LSDAE_SUCCESS) {
    expect_in_file(path, "\211HDF");
  } else {
    EXPECT(strstr(LsdaeGetErrorMessage(), "without HDF5") != NULL);
  }
  OK(LsdaeDestroy(&dae));
}

static void keeps_the_best_solution(void) {
  Lsdae dae = oscillator();
  OK(LsdaeSetTolerances(dae, 1e-12, 0));
  OK(LsdaeSetDegree(dae, 2));
  OK(LsdaeSetOption(dae, "max_intervals", "16"));
  FAILS(LsdaeSolve(dae), LSDAE_TOLERANCE_NOT_MET, "not met");
  int accuracy;
  double t = 1, x[2], estimates[2];
  OK(LsdaeGetAccuracy(dae, &accuracy));
  OK(LsdaeEvaluate(dae, 1, &t, x));
  OK(LsdaeGetErrorEstimate(dae, estimates));
  EXPECT(accuracy == LSDAE_ACCURACY_NOT_MET && fabs(x[0] - sin(1)) <= estimates[0] && estimates[0] < 1e-2);
  OK(LsdaeDestroy(&dae));
}

static void fails_alike_on_all_ranks(void) {
  Lsdae dae = oscillator();
  double t = 0.5, outside = 2, x[2];
  OK(LsdaeSolve(dae));
  FAILS(LsdaeEvaluate(dae, 1, &t, rank == 0 ? NULL : x), LSDAE_INVALID_INPUT, "'values' is NULL");
  FAILS(LsdaeEvaluate(dae, -1, &t, x), LSDAE_INVALID_INPUT, "negative");
  FAILS(LsdaeEvaluate(dae, 1, rank == 0 ? &outside : &t, x), LSDAE_INVALID_INPUT, "2");

  OK(LsdaeSetForcing(dae, fail_late, NULL));
  FAILS(LsdaeSolve(dae), LSDAE_FAILED, "the callback for q returned 17");
  FAILS(LsdaeEvaluate(dae, 1, &t, x), LSDAE_INVALID_INPUT, "no solution");
  OK(LsdaeSetForcing(dae, throwing_callback, NULL));
  FAILS(LsdaeSolve(dae), LSDAE_FAILED, "thrown by the host");
  OK(LsdaeSetForcing(dae, NULL, NULL));
  OK(LsdaeSolve(dae));
  OK(LsdaeSetConditions(dae, 0, NULL, NULL, NULL));
  FAILS(LsdaeSolve(dae), LSDAE_ILL_POSED, "condition");
  OK(LsdaeDestroy(&dae));

  FAILS(LsdaeSolve(NULL), LSDAE_INVALID_INPUT, "'dae' is NULL");
  FAILS(LsdaeCreate(MPI_COMM_NULL, &dae), LSDAE_INVALID_INPUT, "MPI_COMM_NULL");
  OK(LsdaeCreate(MPI_COMM_WORLD, &dae));
  FAILS(LsdaeSolve(dae), LSDAE_INVALID_INPUT, "unknowns");
  FAILS(LsdaeSetConditions(dae, 1, x, x, x), LSDAE_INVALID_INPUT, "LsdaeSetSizes");
  FAILS(LsdaeSetSizes(dae, 1, 2), LSDAE_INVALID_INPUT, "k = 2");
  OK(LsdaeDestroy(&dae));
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  solves_from_callbacks();
  solves_nonlinear_problems();
  takes_meshes_and_options();
  reads_views_and_writes_files();
  keeps_the_best_solution();
  fails_alike_on_all_ranks();

  Lsdae late = oscillator();
  MPI_Finalize();
  FAILS(LsdaeSolve(late), LSDAE_FAILED, "after MPI_Finalize");
  OK(LsdaeDestroy(&late));
  return 0;
}
