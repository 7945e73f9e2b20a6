// Host programs, one for each process. CTest fails any that prints.

#include <malloc.h>
#include <slepcsys.h>

#include <cmath>
#include <csignal>
#include <lsdae/lsdae.hpp>
#include <map>

#include "harness/expect.h"
#include "harness/messages.hpp"

namespace {

using lsdae::test::contains;
using lsdae::test::message_of;

/// x' + rate x = 0 with x(0) = 1.
lsdae::Problem decay(double rate = 1) {
  return {.unknowns = 1,
          .differentiated = 1,
          .derivative_matrix = {{1}},
          .value_matrix = {{rate}},
          .conditions = {{.at_start = {1}, .value = 1}}};
}

lsdae::Solution solve_decay(MPI_Comm comm, const lsdae::Options& options = {}, double rate = 1) {
  lsdae::Solution x = lsdae::solve(comm, decay(rate), options);
  EXPECT(std::abs(x(1.0)[0] - std::exp(-rate)) < 1e-8);
  return x;
}

/// Through the KSP, and through SLEPc.
void work(MPI_Comm comm) {
  solve_decay(comm);
  EXPECT(lsdae::conditioning(comm, decay(), {.degree = 3, .intervals = 4}).restricted.kappa > 1);
}

int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

/// The other ranks call nothing of ours, and wait.
void work_without_rank_0() {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() == 0 ? MPI_UNDEFINED : 0, 0, &part);
  if (part != MPI_COMM_NULL) {
    work(part);
    MPI_Comm_free(&part);
  }
  MPI_Barrier(MPI_COMM_WORLD);
}

std::vector<void (*)(int)> signal_handlers() {
  std::vector<void (*)(int)> handlers;
  for (int number = 1; number <= SIGSYS; ++number) {
    struct sigaction action{};
    sigaction(number, nullptr, &action);
    handlers.push_back(action.sa_handler);
  }
  return handlers;
}

bool errors_are_fatal(MPI_Comm comm) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(comm, &handler);
  const bool fatal = handler == MPI_ERRORS_ARE_FATAL;
  MPI_Errhandler_free(&handler);
  return fatal;
}

void start_petsc(const char* options) {
  EXPECT(PetscInitializeNoArguments() == 0);
  EXPECT(PetscOptionsInsertString(nullptr, options) == 0);
}

void no_mpi_init() {
  // It is destroyed after the library has ended MPI.
  static std::optional<lsdae::Solution> kept;
  kept = solve_decay(MPI_COMM_WORLD);
  work(MPI_COMM_WORLD);
}

void only_mpi() {
  MPI_Init(nullptr, nullptr);
  std::signal(SIGTERM, [](int) {});
  const auto handlers = signal_handlers();
  srand48(7);
  const double first_draw = drand48();
  srand48(7);

  work_without_rank_0();
  work(MPI_COMM_WORLD);
  EXPECT(signal_handlers() == handlers);
  EXPECT(errors_are_fatal(MPI_COMM_WORLD) && errors_are_fatal(MPI_COMM_SELF));
  EXPECT(drand48() == first_draw);
  MPI_Finalize();
  EXPECT(PetscFinalizeCalled && !SlepcInitializeCalled);
}

void petsc_without_slepc() {
  start_petsc("");
  work_without_rank_0();
  work(PETSC_COMM_WORLD);
  EXPECT(PETSC_COMM_WORLD == MPI_COMM_WORLD);
  EXPECT(PetscFinalize() == 0);
  EXPECT(!SlepcInitializeCalled);
}

void all_started() {
  EXPECT(SlepcInitializeNoArguments() == 0);
  static int errors_seen = 0;
  const auto count = [](MPI_Comm, int, const char*, const char*, PetscErrorCode code, PetscErrorType,
                        const char*, void*) {
    ++errors_seen;
    return code;
  };
  EXPECT(PetscPushErrorHandler(count, nullptr) == 0);
  const auto handlers = signal_handlers();
  // A message of the host's is under way, and ours must not meet it.
  double received = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_DOUBLE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);

  work(MPI_COMM_WORLD);
  EXPECT(PetscOptionsSetValue(nullptr, "-lsdae_ksp_type", "unheard_of") == 0);
  EXPECT(contains(message_of<lsdae::InvalidInput>([] { solve_decay(MPI_COMM_WORLD); }), "unheard_of"));
  EXPECT(errors_seen == 0 && signal_handlers() == handlers);
  EXPECT(PetscOptionsSetValue(nullptr, "no_dash", nullptr) != 0 && errors_seen > 0);

  const double sent = 42;
  MPI_Send(&sent, 1, MPI_DOUBLE, world_rank(), 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT(received == sent);
  EXPECT(PetscPopErrorHandler() == 0 && SlepcFinalize() == 0);
}

void sub_communicators() {
  MPI_Init(nullptr, nullptr);
  const int team = world_rank() % 2;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, team, -world_rank(), &part);
  lsdae::System of_team(part, decay(2 + team), {.intervals = 5});
  lsdae::System of_all(MPI_COMM_WORLD, decay(), {.intervals = 7});
  // The teams do different amounts of work, and one of them fails.
  for (int i = 0; i <= team; ++i) {
    solve_decay(part, {}, 2 + team);
  }
  if (team == 0) {
    EXPECT(contains(message_of<lsdae::InvalidInput>([&] { solve_decay(part, {.degree = 0}); }), "degree"));
  }
  MPI_Comm_free(&part);
  EXPECT(std::abs(of_all.solve()(1.0)[0] - std::exp(-1)) < 1e-10);
  EXPECT(std::abs(of_team.solve()(1.0)[0] - std::exp(-2 - team)) < 1e-10);
  MPI_Finalize();
}

void option_prefixes() {
  start_petsc("-left_lsdae_degree 7 -left_lsdae_ksp_type gmres -right_lsdae_intervals 9 -lsdae_degree 10");
  lsdae::System left(MPI_COMM_WORLD, decay(), {.intervals = 4, .prefix = "left_"});
  lsdae::System right(MPI_COMM_WORLD, decay(), {.intervals = 4, .prefix = "right_"});
  const lsdae::Solution x = left.solve();
  const lsdae::Solution y = right.solve();
  EXPECT(x.degree() == 7 && x.intervals() == 4 && x.summary().ksp->type == KSPGMRES);
  EXPECT(y.degree() == 8 && y.intervals() == 9 && y.summary().ksp->type == KSPRICHARDSON);
  EXPECT(solve_decay(MPI_COMM_WORLD, {.intervals = 4}).degree() == 10);
  EXPECT(PetscFinalize() == 0);
}

void own_ksp() {
  start_petsc(
      "-ksp_type cg -pc_type none -ksp_max_it 0 -ksp_monitor -ksp_view -ksp_converged_reason -svd_monitor "
      "-svd_max_it 1 -svd_view -eps_monitor -eps_view -vec_view -mat_type dense -lsdae_ksp_type "
      "gmres");
  const lsdae::Summary::LinearSolve ours = *solve_decay(MPI_COMM_WORLD, {.intervals = 4}).summary().ksp;
  EXPECT(ours.type == KSPGMRES && ours.pc == "lsdae_qr");
  work(MPI_COMM_WORLD);
  // Only now, since SLEPc makes some matrices without a prefix.
  EXPECT(PetscOptionsSetValue(nullptr, "-mat_view", nullptr) == 0);
  solve_decay(MPI_COMM_WORLD);
  {
    lsdae::System system(MPI_COMM_WORLD, decay(), {.intervals = 4});
    EXPECT(system.matrix() != nullptr && system.constraints() != nullptr &&
           system.right_hand_side() != nullptr);
  }

  KSP ksp = nullptr;
  KSPType type = nullptr;
  EXPECT(KSPCreate(MPI_COMM_WORLD, &ksp) == 0 && KSPSetFromOptions(ksp) == 0 && KSPGetType(ksp, &type) == 0);
  EXPECT(std::string(type) == KSPCG);
  EXPECT(KSPDestroy(&ksp) == 0 && PetscFinalize() == 0);
}

void outliving_objects() {
  MPI_Init(nullptr, nullptr);
  start_petsc("");
  lsdae::System system(MPI_COMM_WORLD, decay(), {.intervals = 5});
  const lsdae::Solution x = system.solve();

  EXPECT(PetscFinalize() == 0);
  EXPECT(std::abs(x(1.0)[0] - std::exp(-1)) < 1e-10);
  EXPECT(contains(message_of<lsdae::Failure>([&] { system.solve(); }), "after PetscFinalize"));

  MPI_Finalize();
  EXPECT(x.intervals() == 5 && x.names().size() == 1);
  EXPECT(contains(message_of<lsdae::Failure>([&] { return x(1.0); }), "after MPI_Finalize"));
  EXPECT(contains(message_of<lsdae::Failure>([] { solve_decay(MPI_COMM_WORLD); }), "after MPI_Finalize"));
}

void restarted_petsc() {
  MPI_Init(nullptr, nullptr);
  start_petsc("");
  work(MPI_COMM_WORLD);
  EXPECT(PetscFinalize() == 0 && SlepcInitializeNoArguments() == 0 && PetscInitializeCalled);
  work(MPI_COMM_WORLD);
  EXPECT(SlepcFinalize() == 0);
  work(MPI_COMM_WORLD);
  MPI_Finalize();
}

std::size_t bytes_after(int solves, const lsdae::Options& options) {
  for (int i = 0; i < solves; ++i) {
    // Some come on a communicator of their own, for which the library makes a duplicate.
    MPI_Comm comm = MPI_COMM_WORLD;
    if (i % 2 == 0) {
      MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    }
    solve_decay(comm, options);
    if (i % 2 == 0) {
      MPI_Comm_free(&comm);
    }
  }
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

void many_solves() {
  MPI_Init(nullptr, nullptr);
  constexpr int solves = 1000;
  for (const lsdae::Options& options : {lsdae::Options{.intervals = 4}, lsdae::Options{}}) {
    const std::size_t warm = bytes_after(100, options);
    // The smallest block of the heap has 32 bytes, so one lost block in each solve would show.
    EXPECT(bytes_after(solves, options) < warm + 16 * solves);
  }
  MPI_Finalize();
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> hosts{{"no_mpi_init", no_mpi_init},
                                                {"only_mpi", only_mpi},
                                                {"petsc_without_slepc", petsc_without_slepc},
                                                {"all_started", all_started},
                                                {"sub_communicators", sub_communicators},
                                                {"option_prefixes", option_prefixes},
                                                {"own_ksp", own_ksp},
                                                {"outliving_objects", outliving_objects},
                                                {"restarted_petsc", restarted_petsc},
                                                {"many_solves", many_solves}};
  EXPECT(argc == 2 && hosts.contains(argv[1]));
  hosts.at(argv[1])();
}
