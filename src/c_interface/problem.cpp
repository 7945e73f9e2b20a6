#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "c_interface/object.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

using Numbers = std::span<const double>;

MatrixFunction from_callback(LsdaeFunction function, void* context, const char* name) {
  if (function == nullptr) {
    return {};
  }
  return [=](double t, Values out) { check_code(function(t, out.data(), context), name, t); };
}

/// One of the `count` conditions that the callbacks give together.
NonlinearCondition condition_from(LsdaeConditions conditions, LsdaeConditionJacobians jacobians,
                                  void* context, int row, int count) {
  const auto value = [=](Numbers at_start, Numbers at_end) {
    std::vector<double> all(count);
    check_code(conditions(at_start.data(), at_end.data(), all.data(), context), "the conditions");
    return all[row];
  };
  const auto gradient = [=](Numbers at_start, Numbers at_end, Values by_start, Values by_end) {
    const std::size_t m = at_start.size();
    std::vector<double> all(2 * m * count);
    check_code(jacobians(at_start.data(), at_end.data(), all.data(), &all[m * count], context),
               "the conditions' Jacobians");
    std::copy_n(&all[m * row], m, by_start.data());
    std::copy_n(&all[m * (count + row)], m, by_end.data());
  };
  return NonlinearCondition(value, jacobians == nullptr ? NonlinearCondition::Gradient() : gradient);
}

std::vector<double> row_of(const double* matrix, std::ptrdiff_t row, int columns) {
  return matrix == nullptr ? std::vector<double>()
                           : std::vector<double>(matrix + row * columns, matrix + (row + 1) * columns);
}

}  // namespace

LsdaeErrorCode LsdaeSetSizes(Lsdae dae, int unknowns, int differentiated) {
  return guarded(dae, [&](LsdaeObject& self) {
    if (unknowns < 1 || differentiated < 0 || differentiated > unknowns) {
      throw InvalidInput(fmt::format("the sizes are m = {} and k = {}, but must have 1 <= m and 0 <= k <= m",
                                     unknowns, differentiated));
    }
    self.problem.unknowns = unknowns;
    self.problem.differentiated = differentiated;
  });
}

LsdaeErrorCode LsdaeSetInterval(Lsdae dae, double start, double end) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.problem.start = start;
    self.problem.end = end;
  });
}

LsdaeErrorCode LsdaeSetDerivativeMatrix(Lsdae dae, LsdaeFunction function, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.problem.derivative_matrix = from_callback(function, context, "A");
  });
}

LsdaeErrorCode LsdaeSetValueMatrix(Lsdae dae, LsdaeFunction function, void* context) {
  return guarded(
      dae, [&](LsdaeObject& self) { self.problem.value_matrix = from_callback(function, context, "B"); });
}

LsdaeErrorCode LsdaeSetForcing(Lsdae dae, LsdaeFunction function, void* context) {
  return guarded(dae,
                 [&](LsdaeObject& self) { self.problem.forcing = from_callback(function, context, "q"); });
}

LsdaeErrorCode LsdaeSetConditions(Lsdae dae, int count, const double* at_start, const double* at_end,
                                  const double* values) {
  return guarded(dae, [&](LsdaeObject& self) {
    const int unknowns = self.problem.unknowns;
    if (unknowns == 0) {
      throw InvalidInput("the conditions need the number of unknowns; call LsdaeSetSizes first");
    }
    std::vector<Condition> conditions;
    for (const double value : array_argument(values, count, "values")) {
      const std::ptrdiff_t row = std::ssize(conditions);
      conditions.push_back({row_of(at_start, row, unknowns), row_of(at_end, row, unknowns), value});
    }
    self.problem.conditions = std::move(conditions);
  });
}

LsdaeErrorCode LsdaeSetBreakpoints(Lsdae dae, int count, const double* times) {
  return guarded(dae, [&](LsdaeObject& self) {
    const std::span<const double> given = array_argument(times, count, "times");
    self.problem.breakpoints.assign(given.begin(), given.end());
  });
}

LsdaeErrorCode LsdaeSetResidual(Lsdae dae, LsdaeResidual residual, LsdaeJacobians jacobians, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    const auto value = [=](double t, Numbers x, Numbers dx, Values out) {
      check_code(residual(t, x.data(), dx.data(), out.data(), context), "F", t);
    };
    const auto derivatives = [=](double t, Numbers x, Numbers dx, Values by_x, Values by_dx) {
      check_code(jacobians(t, x.data(), dx.data(), by_x.data(), by_dx.data(), context), "the Jacobians", t);
    };
    self.problem.residual =
        residual == nullptr
            ? ResidualFunction()
            : ResidualFunction(value, jacobians == nullptr ? ResidualFunction::Jacobians() : derivatives);
  });
}

LsdaeErrorCode LsdaeSetNonlinearConditions(Lsdae dae, int count, LsdaeConditions conditions,
                                           LsdaeConditionJacobians jacobians, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    if (count < 0 || (count > 0 && conditions == nullptr)) {
      throw InvalidInput(count < 0
                             ? fmt::format("the count of conditions is {}, but cannot be negative", count)
                             : "the callback for the conditions is NULL");
    }
    self.problem.nonlinear_conditions.clear();
    for (int row = 0; row < count; ++row) {
      self.problem.nonlinear_conditions.push_back(condition_from(conditions, jacobians, context, row, count));
    }
  });
}

LsdaeErrorCode LsdaeSetGuess(Lsdae dae, LsdaeFunction function, void* context) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.problem.guess = from_callback(function, context, "the guess");
    self.problem.without_guess.clear();
  });
}

LsdaeErrorCode LsdaeSetParameter(Lsdae dae, const char* name, const char* value) {
  return guarded(dae, [&](LsdaeObject& self) {
    const std::string key = text_argument(name, "name");
    if (value == nullptr) {
      self.parameters.erase(key);
    } else {
      self.parameters[key] = value;
    }
  });
}

LsdaeErrorCode LsdaeReadProblem(Lsdae dae, const char* path) {
  return guarded(dae, [&](LsdaeObject& self) {
    self.problem =
        read_problem(self.comm.get(), collective_text_argument(self.comm, path, "path"), self.parameters);
  });
}
