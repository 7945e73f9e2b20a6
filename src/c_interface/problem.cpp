#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>

#include "c_interface/object.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

MatrixFunction from_callback(LsdaeFunction function, void* context, const char* name) {
  if (function == nullptr) {
    return {};
  }
  return [=](double t, Values out) {
    if (const int code = function(t, out.data(), context); code != 0) {
      throw Failure(fmt::format("the callback for {} returned {} at t = {}", name, code, t));
    }
  };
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
