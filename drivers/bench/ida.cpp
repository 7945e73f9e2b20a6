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

/// Between two outputs.
constexpr long most_steps = 500;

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

void configure(void* ida, const IdaSettings& settings) {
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

}  // namespace

std::string IdaSettings::text() const {
  return fmt::format("{:.0e}{}{}{}", tolerance, loosening > 1 ? fmt::format(", ×{:.0e}", loosening) : "",
                     suppresses ? ", S" : "", renews_jacobian ? ", J" : "");
}

std::optional<std::vector<double>> integrate_with_ida(const Example& example, const IdaSettings& settings,
                                                      std::span<const double> times) {
  const lsdae::Problem& problem = example.problem;
  const int m = problem.unknowns;
  Residual residual(example);
  const auto context = create_context();
  const auto vector_of = [&](const auto& entry) {
    auto vector = own(N_VNew_Serial(m, context.get()), N_VDestroy);
    for (int u = 0; u < m; ++u) {
      NV_Ith_S(vector, residual.place(u)) = entry(u);
    }
    return vector;
  };
  // The undifferentiated unknowns' slopes only start the predictor, so a difference quotient serves.
  constexpr double nudge = 1e-7;
  const std::vector<double> start = exact_values(problem, problem.start);
  const std::vector<double> later = exact_values(problem, problem.start + nudge);
  const std::vector<double> slopes = exact_derivatives(problem, problem.start);
  const auto x = vector_of([&](int u) { return start[u]; });
  const auto derivative = vector_of(
      [&](int u) { return u < problem.differentiated ? slopes[u] : (later[u] - start[u]) / nudge; });
  const auto tested =
      vector_of([&](int u) { return u < problem.differentiated && example.indices[u] == 1 ? 1 : 0; });
  const auto tolerances = vector_of(
      [&](int u) { return settings.tolerance * std::pow(settings.loosening, example.indices[u] - 1); });

  const int upper = residual.bandwidth(1);
  const int lower = residual.bandwidth(-1);
  const bool is_banded = upper + lower < m;
  const auto matrix =
      own(is_banded ? SUNBandMatrix(m, upper, lower, context.get()) : SUNDenseMatrix(m, m, context.get()),
          SUNMatDestroy);
  const auto solver = own(
      (is_banded ? SUNLinSol_Band : SUNLinSol_Dense)(x.get(), matrix.get(), context.get()), SUNLinSolFree);
  const auto ida = own(IDACreate(context.get()), [](void* owned) { IDAFree(&owned); });
  check(IDAInit(ida.get(), Residual::evaluate, problem.start, x.get(), derivative.get()));
  check(IDASetUserData(ida.get(), &residual));
  check(IDASVtolerances(ida.get(), settings.tolerance, tolerances.get()));
  check(IDASetId(ida.get(), tested.get()));
  check(IDASetLinearSolver(ida.get(), solver.get(), matrix.get()));
  check(IDASetJacFn(ida.get(), Residual::jacobian));
  configure(ida.get(), settings);

  std::vector<double> values;
  values.reserve(times.size() * m);
  for (const double t : times) {
    double reached = 0;
    if (IDASolve(ida.get(), t, &reached, x.get(), derivative.get(), IDA_NORMAL) < 0) {
      return std::nullopt;
    }
    for (int u = 0; u < m; ++u) {
      values.push_back(NV_Ith_S(x, residual.place(u)));
    }
  }
  return values;
}

}  // namespace bench
