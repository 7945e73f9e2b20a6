#include "stages/host_dae.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/distributed.hpp>
#include <lsdae/error.hpp>

#include "problem/validate.hpp"
#include "space/solution_data.hpp"
#include "support/limits.hpp"

namespace lsdae {
namespace detail {

class HostDae : public DistributedDae {
 public:
  explicit HostDae(const DistributedDae& dae)
      : DistributedDae(dae),
        values_(held(initial_values)),
        a_(held(derivative_matrix)),
        b_(held(value_matrix)) {}

 private:
  template <class Handle>
  static Owned<Handle> held(Handle handle) {
    check(PetscObjectReference(reinterpret_cast<PetscObject>(handle)));
    Owned<Handle> owned;
    *owned.out() = handle;
    return owned;
  }

  Owned<Vec> values_;
  Owned<Mat> a_;
  Owned<Mat> b_;
};

namespace {

MPI_Comm comm_of(Vec vector) { return PetscObjectComm(reinterpret_cast<PetscObject>(vector)); }

void require_ranks_of(const Comm& comm, Vec vector) {
  int likeness = MPI_UNEQUAL;
  MPI_Comm_compare(comm.get(), comm_of(vector), &likeness);
  if (likeness != MPI_IDENT && likeness != MPI_CONGRUENT) {
    throw InvalidInput("the vector lives on other ranks than those of the solve");
  }
}

void require_layout(Mat matrix, Vec vector, const char* name) {
  PetscInt rows = 0;
  PetscInt columns = 0;
  PetscInt entries = 0;
  check(MatGetLocalSize(matrix, &rows, &columns));
  check(VecGetLocalSize(vector, &entries));
  if (rows != entries || columns != entries) {
    throw InvalidInput(fmt::format("a rank has {} rows and {} columns of {}, but {} initial values", rows,
                                   columns, name, entries));
  }
}

class DaeOfHost final : public SparseDae {
 public:
  DaeOfHost(Comm comm, const Problem& problem) : comm_(std::move(comm)), host_(*problem.host_dae) {
    const HostDae& host = host_;
    require_ranks_of(comm_, host.initial_values);
    for (Owned<Vec>* vector : {&values_, &slopes_, &result_}) {
      check(VecDuplicate(host.initial_values, vector->out()));
    }
    PetscInt begin = 0;
    PetscInt size = 0;
    PetscInt components = 0;
    check(VecGetOwnershipRange(values_, &begin, nullptr));
    check(VecGetSize(values_, &size));
    check(VecGetBlockSize(host.initial_values, &components));
    if (size != problem.unknowns || problem.derivative_matrix || problem.value_matrix || problem.forcing ||
        problem.residual || !problem.conditions.empty() || !problem.nonlinear_conditions.empty() ||
        problem.exact) {
      throw InvalidInput(
          "a problem of PETSc objects takes no other sizes, equations, conditions or exact solution");
    }
    first = static_cast<int>(begin);
    groups.count = static_cast<int>(components);
    comm_.together([&] {
      const ReadEntries given(host.initial_values);
      start.assign(given.begin(), given.end());
      if (!std::ranges::all_of(start, [](double x) { return std::isfinite(x); })) {
        throw InvalidInput("an initial value is not finite");
      }
      for (PetscInt u = 0; u < size; ++u) {
        groups.of_unknown.push_back(static_cast<int>(u % components));
      }
    });
    is_linear = has_constant_coefficients = !host.residual;
    depends_on_time = host.residual || host.forcing;
    const std::vector<double> at_rest(start.size());
    is_differentiated =
        used_columns(comm_, jacobians(just_inside(problem.start, problem.end), start, at_rest).a);
  }

  Matrix forcing(std::span<const double> times) override {
    Matrix result(static_cast<int>(times.size()), static_cast<int>(start.size()));
    for (int p = 0; p < result.rows() && host_.forcing; ++p) {
      fill(result.row(p), [&] { host_.forcing(times[p], result_); });
    }
    return result;
  }

  Matrix residual(std::span<const double> times, const Matrix& values, const Matrix& slopes) override {
    Matrix result(values.rows(), values.columns());
    for (int p = 0; p < result.rows(); ++p) {
      set_state(values.row(p), slopes.row(p));
      fill(result.row(p), [&] { host_.residual(times[p], values_, slopes_, result_); });
    }
    return result;
  }

  Pencil jacobians(double time, std::span<const double> values, std::span<const double> slopes) override {
    if (host_.residual) {
      set_state(values, slopes);
      comm_.together(
          [&] { host_.jacobians(time, values_, slopes_, host_.value_matrix, host_.derivative_matrix); });
    }
    return {copy(host_.derivative_matrix), copy(host_.value_matrix)};
  }

 private:
  void set_state(std::span<const double> values, std::span<const double> slopes) {
    std::ranges::copy(values, WriteEntries(values_).begin());
    std::ranges::copy(slopes, WriteEntries(slopes_).begin());
  }

  void fill(std::span<double> out, const std::function<void()>& call) {
    check(VecSet(result_, 0));
    comm_.together(call);
    std::ranges::copy(ReadEntries(result_), out.begin());
  }

  /// As AIJ, whatever the host's type.
  [[nodiscard]] Owned<Mat> copy(Mat matrix) const {
    PetscBool is_assembled = PETSC_FALSE;
    check(MatAssembled(matrix, &is_assembled));
    if (comm_.any(!is_assembled)) {
      throw InvalidInput("a matrix of the DAE is not assembled: call MatAssemblyBegin and MatAssemblyEnd");
    }
    Owned<Mat> converted;
    if (!has_type(matrix, MATSEQAIJ) && !has_type(matrix, MATMPIAIJ)) {
      check(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, converted.out()));
      matrix = converted;
    }
    return combined(comm_, matrix, matrix, [](const EntryPair& entry) { return entry.first; });
  }

  Comm comm_;
  const HostDae& host_;
  Owned<Vec> values_;
  Owned<Vec> slopes_;
  Owned<Vec> result_;
};

}  // namespace

std::unique_ptr<SparseDae> dae_of_host(const Comm& comm, const Problem& problem) {
  return std::make_unique<DaeOfHost>(comm, problem);
}

}  // namespace detail

Problem make_problem(const DistributedDae& dae) {
  using namespace detail;
  if (dae.initial_values == nullptr || dae.derivative_matrix == nullptr || dae.value_matrix == nullptr) {
    throw InvalidInput("a distributed DAE needs its initial values and both matrices");
  }
  if (static_cast<bool>(dae.residual) != static_cast<bool>(dae.jacobians) || (dae.residual && dae.forcing)) {
    throw InvalidInput("a distributed DAE has either a forcing, or a residual with its Jacobians");
  }
  if (dae.derivative_matrix == dae.value_matrix && dae.residual) {
    throw InvalidInput("the two Jacobians of a distributed DAE need a matrix each");
  }
  const Comm comm(comm_of(dae.initial_values));
  const PetscScope scope(comm);
  PetscInt size = 0;
  comm.together([&] {
    require_layout(dae.derivative_matrix, dae.initial_values, "A");
    require_layout(dae.value_matrix, dae.initial_values, "B");
    check(VecGetSize(dae.initial_values, &size));
    if (size < 1 || size > limits::sparse_unknowns) {
      throw InvalidInput(
          fmt::format("the DAE has {} unknowns, but the limits are 1 and {}", size, limits::sparse_unknowns));
    }
  });
  return {.start = dae.start,
          .end = dae.end,
          .unknowns = static_cast<int>(size),
          .breakpoints = dae.breakpoints,
          .host_dae = std::make_shared<const HostDae>(dae)};
}

void evaluate(const Solution& solution, double t, Vec x) {
  using namespace detail;
  const SolutionData& data = SolutionData::of(solution);
  const Mesh& mesh = data.space->mesh;
  const Comm& comm = mesh.comm();
  const PetscScope scope(comm);
  require_ranks_of(comm, x);
  PetscInt size = 0;
  const PetscInt* ranges = nullptr;
  check(VecGetSize(x, &size));
  check(VecGetOwnershipRanges(x, &ranges));
  if (size != std::ssize(data.shown)) {
    throw InvalidInput(
        fmt::format("the vector has {} entries, but the solution shows {}", size, data.shown.size()));
  }
  const bool asks = comm.rank() == (t > mesh.start() ? mesh.owner(std::min(t, mesh.end())) : 0);
  const std::vector<double> all = solution.values({&t, asks ? 1U : 0U});
  std::vector<int> counts(comm.size());
  for (int rank = 0; rank < comm.size() && asks; ++rank) {
    counts[rank] = static_cast<int>(ranges[rank + 1] - ranges[rank]);
  }
  std::ranges::copy(comm.exchange(all, counts), WriteEntries(x).begin());
}

}  // namespace lsdae
