#include "ida.hpp"

#include <fmt/core.h>
#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <lsdae/error.hpp>
#include <memory>

namespace bench {
namespace {

/// The DAE in IDA's form. The undifferentiated unknowns come first, which keeps the chain's Jacobian banded.
class Residual {
 public:
  explicit Residual(const Example& example)
      : example_(example),
        a_(placed(example.derivative_matrix)),
        b_(placed(example.value_matrix)),
        q_(placed(example.forcing)) {}

  [[nodiscard]] int place(int unknown) const {
    const lsdae::Problem& problem = example_.problem;
    return unknown < problem.differentiated ? unknown + problem.unknowns - problem.differentiated
                                            : unknown - problem.differentiated;
  }

  /// The upper one for the sign 1, and the lower one for -1.
  [[nodiscard]] int bandwidth(int sign) const {
    int width = 0;
    for (const Placed* matrix : {&a_, &b_}) {
      for (const auto& [row, column] : matrix->positions) {
        width = std::max(width, sign * (column - row));
      }
    }
    return width;
  }

  static int evaluate(double t, N_Vector x, N_Vector derivative, N_Vector residual, void* context) {
    Residual& self = static_cast<Residual*>(context)->at(t);
    double* const out = NV_DATA_S(residual);
    std::fill_n(out, NV_LENGTH_S(residual), 0.0);
    const double* const in = NV_DATA_S(x);
    const double* const slopes = NV_DATA_S(derivative);
    self.a_.visit([&](int row, int column, double value) { out[row] += value * slopes[column]; });
    self.b_.visit([&](int row, int column, double value) { out[row] += value * in[column]; });
    self.q_.visit([&](int row, int /*column*/, double value) { out[row] -= value; });
    return 0;
  }

  static int jacobian(double t, double factor, N_Vector /*x*/, N_Vector /*derivative*/, N_Vector /*residual*/,
                      SUNMatrix matrix, void* context, N_Vector /*work*/, N_Vector /*work*/,
                      N_Vector /*work*/) {
    Residual& self = static_cast<Residual*>(context)->at(t);
    const bool is_banded = SUNMatGetID(matrix) == SUNMATRIX_BAND;
    const auto entry = [&](int row, int column) -> double& {
      return is_banded ? SM_ELEMENT_B(matrix, row, column) : SM_ELEMENT_D(matrix, row, column);
    };
    self.a_.visit([&](int row, int column, double value) { entry(row, column) += factor * value; });
    self.b_.visit([&](int row, int column, double value) { entry(row, column) += value; });
    return 0;
  }

 private:
  struct Placed {
    const Entries* entries;
    std::vector<lsdae::MatrixFunction::Position> positions;
    std::vector<double> values;

    template <class Visit>
    void visit(const Visit& visit) const {
      for (std::size_t p = 0; p < positions.size(); ++p) {
        visit(positions[p].row, positions[p].column, values[p]);
      }
    }
  };

  [[nodiscard]] Placed placed(const Entries& entries) const {
    Placed result{&entries, entries.positions, std::vector<double>(entries.positions.size())};
    for (auto& position : result.positions) {
      position.column = place(position.column);
    }
    entries.evaluate({&example_.problem.start, 1}, result.values);
    return result;
  }

  /// Evaluates only what has changed, since Newton's iterations share one time.
  Residual& at(double t) {
    if (std::exchange(time_, t) != t) {
      for (Placed* data : {&a_, &b_, &q_}) {
        if (!data->entries->is_constant) {
          data->entries->evaluate({&t, 1}, data->values);
        }
      }
    }
    return *this;
  }

  const Example& example_;
  Placed a_;
  Placed b_;
  Placed q_;
  double time_ = std::numeric_limits<double>::quiet_NaN();
};

void check(int flag) {
  if (flag < 0) {
    throw lsdae::Failure(fmt::format("setting up IDA failed with the flag {}", flag));
  }
}

template <class Object, class Release>
auto own(Object* object, Release release) {
  check(object == nullptr ? IDA_MEM_FAIL : 0);
  return std::unique_ptr<Object, Release>(object, release);
}

/// Silent, since giving up is an outcome here.
auto create_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_Create(SUN_COMM_NULL, &context));
  check(SUNContext_ClearErrHandlers(context));
#else
  check(SUNContext_Create(nullptr, &context));
#endif
  return own(context, [](SUNContext owned) { SUNContext_Free(&owned); });
}

void configure(void* ida, const IdaSettings& settings, long most_steps) {
#if SUNDIALS_VERSION_MAJOR < 7
  check(IDASetErrFile(ida, nullptr));
#endif
  check(IDASetSuppressAlg(ida, settings.suppresses ? SUNTRUE : SUNFALSE));
  check(IDASetMaxNumSteps(ida, most_steps));
  check(IDASetMaxErrTestFails(ida, 50));
  check(IDASetMaxConvFails(ida, 50));
  if (settings.renews_jacobian) {
    check(IDASetDeltaCjLSetup(ida, 0));
  }
}

/// What IDA is given. The lists are in the order of the problem's unknowns.
struct Task {
  IDAResFn residual;
  IDALsJacFn jacobian;
  void* context;
  IdaStart start;
  /// Where IDA has each unknown.
  std::vector<int> places;
  std::vector<int> indices;
  /// Whether the error test keeps it when it suppresses others.
  std::vector<bool> is_tested;
  int upper_bandwidth;
  int lower_bandwidth;
  /// Between two outputs.
  long most_steps;
};

std::optional<std::vector<double>> integrate(const Task& task, const IdaSettings& settings,
                                             std::span<const double> times) {
  const int m = static_cast<int>(task.places.size());
  const auto context = create_context();
  const auto vector_of = [&](const auto& entry) {
    auto vector = own(N_VNew_Serial(m, context.get()), N_VDestroy);
    for (int u = 0; u < m; ++u) {
      NV_Ith_S(vector, task.places[u]) = entry(u);
    }
    return vector;
  };
  const auto x = vector_of([&](int u) { return task.start.values[u]; });
  const auto derivative = vector_of([&](int u) { return task.start.slopes[u]; });
  const auto tested = vector_of([&](int u) { return task.is_tested[u] ? 1 : 0; });
  const auto tolerances = vector_of([&](int u) {
    return settings.tolerance * task.start.sizes[u] * std::pow(settings.loosening, task.indices[u] - 1);
  });

  const int upper = task.upper_bandwidth;
  const int lower = task.lower_bandwidth;
  const bool is_banded = upper + lower < m;
  const auto matrix =
      own(is_banded ? SUNBandMatrix(m, upper, lower, context.get()) : SUNDenseMatrix(m, m, context.get()),
          SUNMatDestroy);
  const auto solver = own(
      (is_banded ? SUNLinSol_Band : SUNLinSol_Dense)(x.get(), matrix.get(), context.get()), SUNLinSolFree);
  const auto ida = own(IDACreate(context.get()), [](void* owned) { IDAFree(&owned); });
  check(IDAInit(ida.get(), task.residual, task.start.time, x.get(), derivative.get()));
  check(IDASetUserData(ida.get(), task.context));
  check(IDASVtolerances(ida.get(), settings.tolerance, tolerances.get()));
  check(IDASetId(ida.get(), tested.get()));
  check(IDASetLinearSolver(ida.get(), solver.get(), matrix.get()));
  check(IDASetJacFn(ida.get(), task.jacobian));
  configure(ida.get(), settings, task.most_steps);

  std::vector<double> values;
  values.reserve(times.size() * m);
  for (const double t : times) {
    double reached = 0;
    if (IDASolve(ida.get(), t, &reached, x.get(), derivative.get(), IDA_NORMAL) < 0) {
      return std::nullopt;
    }
    for (int u = 0; u < m; ++u) {
      values.push_back(NV_Ith_S(x, task.places[u]));
    }
  }
  return values;
}

}  // namespace

std::string IdaSettings::text() const {
  return fmt::format("{:.0e}{}{}{}", tolerance, loosening > 1 ? fmt::format(", ×{:.0e}", loosening) : "",
                     suppresses ? ", S" : "", renews_jacobian ? ", J" : "");
}

std::vector<IdaSettings> ida_variants(int index) {
  std::vector<IdaSettings> variants;
  for (const double loosening : {1.0, 1e2, 1e4, 1e8}) {
    for (const int switches : {0, 1, 2, 3}) {
      variants.push_back(
          {.loosening = loosening, .suppresses = switches % 2 == 1, .renews_jacobian = switches >= 2});
    }
    if (index <= 1) {
      break;
    }
  }
  return variants;
}

std::optional<std::vector<double>> integrate_with_ida(const Example& example, const IdaSettings& settings,
                                                      std::span<const double> times) {
  const lsdae::Problem& problem = example.problem;
  Residual residual(example);
  Task task{.residual = Residual::evaluate,
            .jacobian = Residual::jacobian,
            .context = &residual,
            .start = {problem.start, exact_values(problem, problem.start),
                      exact_derivatives(problem, problem.start), std::vector<double>(problem.unknowns, 1)},
            .indices = example.indices,
            .upper_bandwidth = residual.bandwidth(1),
            .lower_bandwidth = residual.bandwidth(-1),
            .most_steps = 500};
  // The undifferentiated unknowns' slopes only start the predictor, so a difference quotient serves.
  constexpr double nudge = 1e-7;
  const std::vector<double> later = exact_values(problem, problem.start + nudge);
  task.start.slopes.resize(problem.unknowns);
  for (int u = 0; u < problem.unknowns; ++u) {
    task.places.push_back(residual.place(u));
    task.is_tested.push_back(u < problem.differentiated && example.indices[u] == 1);
    if (u >= problem.differentiated) {
      task.start.slopes[u] = (later[u] - task.start.values[u]) / nudge;
    }
  }
  return integrate(task, settings, times);
}

std::optional<std::vector<double>> integrate_with_ida(const CompiledForm& form, const IdaStart& start,
                                                      const IdaSettings& settings,
                                                      std::span<const double> times) {
  const auto residual = [](double t, N_Vector x, N_Vector slopes, N_Vector out, void* context) {
    static_cast<const CompiledForm*>(context)->residual(t, NV_DATA_S(x), NV_DATA_S(slopes), NV_DATA_S(out));
    return 0;
  };
  const auto jacobian = [](double t, double factor, N_Vector x, N_Vector slopes, N_Vector, SUNMatrix matrix,
                           void* context, N_Vector, N_Vector, N_Vector) {
    static_cast<const CompiledForm*>(context)->jacobian(t, factor, NV_DATA_S(x), NV_DATA_S(slopes),
                                                        SM_DATA_D(matrix));
    return 0;
  };
  const int m = static_cast<int>(form.indices.size());
  Task task{.residual = residual,
            .jacobian = jacobian,
            .context = const_cast<CompiledForm*>(&form),
            .start = start,
            .upper_bandwidth = m,
            .lower_bandwidth = m,
            .most_steps = 5000};
  for (int u = 0; u < m; ++u) {
    task.places.push_back(u);
    task.indices.push_back(std::max(form.indices[u], 1));
    task.is_tested.push_back(form.indices[u] == 0);
  }
  return integrate(task, settings, times);
}

}  // namespace bench
