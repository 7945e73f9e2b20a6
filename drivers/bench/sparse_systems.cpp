#include "sparse_systems.hpp"

#include <petscts.h>

#include <array>
#include <cmath>
#include <lsdae/distributed.hpp>
#include <lsdae/solve.hpp>
#include <numbers>

#include "timing.hpp"

namespace bench {
namespace {

constexpr double target = 1e-6;

void check(PetscErrorCode code) { PetscCallAbort(MPI_COMM_WORLD, code); }

/// A x' + B x = q on the unit square and [0, 1], with the solution sin(7 t) first + cos(3 t) second.
class SparseSystem {
 public:
  SparseSystem(bool is_stokes, std::int64_t unknowns)
      : n_(std::max(4, static_cast<int>(std::sqrt(static_cast<double>(unknowns) / (is_stokes ? 3 : 1))))),
        fields_(is_stokes ? 3 : 1) {
    const PetscInt size = fields_ * n_ * n_;
    for (Mat* matrix : {&a, &b}) {
      check(MatCreateAIJ(MPI_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, size, size, 7, nullptr, 7, nullptr,
                         matrix));
    }
    for (Vec* vector : {&first_, &second_, &work_, &x}) {
      check(MatCreateVecs(a, vector, nullptr));
    }
    PetscInt begin = 0;
    PetscInt end = 0;
    check(MatGetOwnershipRange(a, &begin, &end));
    for (PetscInt row = begin; row < end; ++row) {
      fill_row(row);
    }
    for (Mat matrix : {a, b}) {
      check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
      check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    }
    for (Vec vector : {first_, second_}) {
      check(VecAssemblyBegin(vector));
      check(VecAssemblyEnd(vector));
    }
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      check(VecDuplicate(x, &terms_[i]));
      check(MatMult(i < 2 ? a : b, i % 2 == 0 ? first_ : second_, terms_[i]));
    }
    reset();
  }
  SparseSystem(const SparseSystem&) = delete;
  SparseSystem& operator=(const SparseSystem&) = delete;
  ~SparseSystem() {
    check(MatDestroy(&a));
    check(MatDestroy(&b));
    for (Vec vector : {first_, second_, work_, x, terms_[0], terms_[1], terms_[2], terms_[3]}) {
      check(VecDestroy(&vector));
    }
  }

  [[nodiscard]] double unknowns() const { return fields_ * n_ * n_; }
  void reset() const { check(VecCopy(second_, x)); }

  void add_forcing(double t, double sign, Vec out) {
    const std::array factors{sign * 7 * std::cos(7 * t), -sign * 3 * std::sin(3 * t), sign * std::sin(7 * t),
                             sign * std::cos(3 * t)};
    check(VecMAXPY(out, 4, factors.data(), terms_.data()));
  }

  /// The largest error of x. The largest unknown is about 1.
  [[nodiscard]] double error(double t) const {
    double largest = 0;
    check(VecCopy(x, work_));
    check(VecAXPBYPCZ(work_, -std::sin(7 * t), -std::cos(3 * t), 1, first_, second_));
    check(VecNorm(work_, NORM_INFINITY, &largest));
    return largest;
  }

  Mat a = nullptr;
  Mat b = nullptr;
  Vec x = nullptr;

 private:
  /// For Stokes flow, a cell has the velocities on its right and upper faces, and the pressure. Those two
  /// sides of the square are open, so the pressure is unique.
  void fill_row(PetscInt row) {
    constexpr double viscosity = 0.1;
    const int field = static_cast<int>(row % fields_);
    const int i = static_cast<int>(row / fields_ % n_);
    const int j = static_cast<int>(row / fields_ / n_);
    const auto set = [&](int di, int dj, int other, double value) {
      if (i + di >= 0 && i + di < n_ && j + dj >= 0 && j + dj < n_) {
        check(MatSetValue(b, row, ((j + dj) * n_ + i + di) * fields_ + other, value, INSERT_VALUES));
      }
    };
    if (field == 2) {
      set(0, 0, 0, -n_), set(-1, 0, 0, n_), set(0, 0, 1, -n_), set(0, -1, 1, n_);
    } else {
      const double c = viscosity * n_ * n_;
      check(MatSetValue(a, row, row, 1, INSERT_VALUES));
      set(0, 0, field, 4 * c);
      set(-1, 0, field, -c), set(1, 0, field, -c), set(0, -1, field, -c), set(0, 1, field, -c);
      if (fields_ == 3) {
        set(0, 0, 2, -n_), set(1 - field, field, 2, n_);
      }
    }
    for (const int k : {1, 2}) {
      const auto bump = [&](int di, int dj) {
        const double wave = k * std::numbers::pi / n_;
        return std::pow(std::sin(wave * (i + di + 1)) * std::sin(wave * (j + dj + 1)), 2);
      };
      // The velocities are the curl of the bump, so their divergence is zero.
      const double curl =
          n_ / (k * std::numbers::pi) * (field == 0 ? bump(0, 0) - bump(0, -1) : bump(-1, 0) - bump(0, 0));
      check(VecSetValue(k == 1 ? first_ : second_, row, fields_ == 3 && field < 2 ? curl : bump(0, 0),
                        INSERT_VALUES));
    }
  }

  int n_;
  int fields_;
  Vec first_ = nullptr;
  Vec second_ = nullptr;
  Vec work_ = nullptr;
  /// A and B times the two shapes.
  std::array<Vec, 4> terms_{};
};

double slowest_since(double start) {
  double seconds = wall_clock() - start;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return seconds;
}

Figures by_stages(SparseSystem& system) {
  const double start = wall_clock();
  const lsdae::Solution solution =
      lsdae::solve(MPI_COMM_WORLD,
                   lsdae::make_problem({.initial_values = system.x,
                                        .derivative_matrix = system.a,
                                        .value_matrix = system.b,
                                        .forcing = [&](double t, Vec q) { system.add_forcing(t, 1, q); }}),
                   {.rtol = target});
  Figures figures{{"seconds", slowest_since(start)},
                  {"factor_seconds", solution.summary().seconds.factor},
                  {"steps", static_cast<double>(solution.intervals())}};
  for (const double t : {0.01, 0.13, 0.37, 0.59, 0.83, 1.0}) {
    lsdae::evaluate(solution, t, system.x);
    figures["error"] = std::max(figures["error"], system.error(t));
  }
  return figures;
}

/// shift A + B, with every diagonal entry.
Mat shifted(const SparseSystem& system, double shift) {
  Mat matrix = nullptr;
  check(MatDuplicate(system.b, MAT_COPY_VALUES, &matrix));
  check(MatAXPY(matrix, shift, system.a, SUBSET_NONZERO_PATTERN));
  return matrix;
}

void use_mumps(KSP ksp) {
  PC pc = nullptr;
  check(KSPSetType(ksp, KSPPREONLY));
  check(KSPGetPC(ksp, &pc));
  check(PCSetType(pc, PCLU));
  check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
}

Figures by_one_lu(const SparseSystem& system) {
  const double start = wall_clock();
  Mat matrix = shifted(system, 100);
  KSP ksp = nullptr;
  check(KSPCreate(MPI_COMM_WORLD, &ksp));
  check(KSPSetOperators(ksp, matrix, matrix));
  use_mumps(ksp);
  check(KSPSetUp(ksp));
  check(KSPDestroy(&ksp));
  check(MatDestroy(&matrix));
  return {{"seconds", slowest_since(start)}};
}

struct Method {
  const char* name;
  const char* options;
};
constexpr std::array methods{
    Method{"ARKIMEX 5", "-ts_type arkimex -ts_arkimex_type 5"},
    Method{"ARKIMEX 4", "-ts_type arkimex -ts_arkimex_type 4"},
    Method{"ARKIMEX 3", "-ts_type arkimex -ts_arkimex_type 3"},
    Method{"BDF 5", "-ts_type bdf -ts_bdf_order 5"},
    Method{"BDF 3", "-ts_type bdf -ts_bdf_order 3"},
    Method{"Crank-Nicolson", "-ts_type cn"},
};

/// With equal steps, and new factors only for a new shift: the best case for TS.
Figures by_ts(SparseSystem& system, const Method& method, int steps) {
  struct Context {
    SparseSystem& system;
    double shift = 0;
  } context{system};
  const auto function = [](TS, double t, Vec x, Vec dx, Vec f, void* pointer) {
    SparseSystem& own = static_cast<Context*>(pointer)->system;
    check(MatMult(own.a, dx, f));
    own.add_forcing(t, -1, f);
    return MatMultAdd(own.b, x, f, f);
  };
  const auto jacobian = [](TS, double, Vec, Vec, double shift, Mat matrix, Mat, void* pointer) {
    Context& own = *static_cast<Context*>(pointer);
    if (std::abs(shift - own.shift) > 1e-10 * shift) {
      own.shift = shift;
      check(MatCopy(own.system.b, matrix, SAME_NONZERO_PATTERN));
      check(MatAXPY(matrix, shift, own.system.a, SUBSET_NONZERO_PATTERN));
    }
    return PetscErrorCode();
  };
  system.reset();
  const double start = wall_clock();
  Mat matrix = shifted(system, 0);
  TS ts = nullptr;
  SNES snes = nullptr;
  KSP ksp = nullptr;
  check(TSCreate(MPI_COMM_WORLD, &ts));
  check(TSSetIFunction(ts, nullptr, function, &context));
  check(TSSetIJacobian(ts, matrix, matrix, jacobian, &context));
  check(TSSetTimeStep(ts, 1.0 / steps));
  check(TSSetMaxTime(ts, 1));
  check(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  check(TSGetSNES(ts, &snes));
  check(SNESGetKSP(snes, &ksp));
  use_mumps(ksp);
  check(PetscOptionsInsertString(nullptr, "-ts_adapt_type none -snes_type ksponly -mat_mumps_icntl_14 200"));
  check(PetscOptionsInsertString(nullptr, method.options));
  check(TSSetFromOptions(ts));
  check(TSSolve(ts, system.x));
  const double seconds = slowest_since(start);
  double time = 0;
  check(TSGetTime(ts, &time));
  check(TSDestroy(&ts));
  check(MatDestroy(&matrix));
  return {{"seconds", seconds}, {"steps", steps}, {"error", time > 1 - 1e-9 ? system.error(time) : HUGE_VAL}};
}

/// The steps that a method needs hardly depend on the grid, so a coarse one finds them.
Figures by_best_ts(SparseSystem& system, bool is_stokes) {
  constexpr int coarse_unknowns = 3000;
  constexpr int most_steps = 3000;
  SparseSystem coarse(is_stokes,
                      std::min<std::int64_t>(coarse_unknowns, static_cast<std::int64_t>(system.unknowns())));
  const auto fewest_steps = [](SparseSystem& which, const Method& method, int steps, double most_seconds) {
    for (; steps <= most_steps; steps += steps / 4) {
      Figures run = by_ts(which, method, steps);
      if (run["error"] <= target || run["seconds"] > most_seconds) {
        return run["error"] <= target ? run : Figures();
      }
    }
    return Figures();
  };
  std::vector<Figures> candidates;
  for (std::size_t i = 0; i < methods.size(); ++i) {
    if (Figures run = fewest_steps(coarse, methods[i], 8, HUGE_VAL); !run.empty()) {
      run["method"] = static_cast<double>(i);
      candidates.push_back(run);
    }
  }
  std::ranges::sort(candidates, {}, [](const Figures& run) { return run.at("seconds"); });
  Figures best{{"method", -1}};
  for (Figures& candidate : std::span(candidates).first(std::min<std::size_t>(2, candidates.size()))) {
    const double to_beat = best.contains("seconds") ? best["seconds"] : HUGE_VAL;
    Figures run = fewest_steps(system, methods.at(static_cast<std::size_t>(candidate["method"])),
                               static_cast<int>(candidate["steps"]), to_beat);
    if (!run.empty() && run["seconds"] < to_beat) {
      best = run;
      best["method"] = candidate["method"];
    }
  }
  return best;
}

}  // namespace

Figures probe_sparse_system(const std::string& problem, std::int64_t unknowns,
                            const std::string& contestant) {
  SparseSystem system(problem == "stokes", unknowns);
  MPI_Barrier(MPI_COMM_WORLD);
  Figures figures = contestant == "stages" ? by_stages(system)
                    : contestant == "ts"   ? by_best_ts(system, problem == "stokes")
                                           : by_one_lu(system);
  figures["unknowns"] = system.unknowns();
  return figures;
}

std::string ts_method_name(int method) { return method < 0 ? "none" : methods.at(method).name; }

}  // namespace bench
