#include <fmt/core.h>
#include <lsdae/distributed.h>
#include <lsdae/distributed.hpp>

#include <algorithm>
#include <lsdae/output.hpp>
#include <lsdae/solve.hpp>

#include "c_interface/object.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

static_assert(LSDAE_ACCURACY_UNCHECKED == static_cast<int>(Accuracy::unchecked) &&
              LSDAE_ACCURACY_MET == static_cast<int>(Accuracy::met) &&
              LSDAE_ACCURACY_NOT_MET == static_cast<int>(Accuracy::not_met));

void keep(LsdaeObject& self, const Solution& solution) {
  self.names = solution.names();
  self.solution = solution;
}

template <class Work>
LsdaeErrorCode with_solution(Lsdae dae, const Work& work) {
  return guarded(dae, [&](const LsdaeObject& self) {
    if (!self.solution) {
      throw InvalidInput("there is no solution: LsdaeSolve was not called, or has failed");
    }
    work(*self.solution);
  });
}

template <class Value>
void put_if_wanted(Value* place, Value value) {
  if (place != nullptr) {
    *place = value;
  }
}

template <class Value>
void put(Value* place, const char* name, Value value) {
  require_pointer(static_cast<void*>(place), name);
  *place = value;
}

using Evaluation = std::vector<double> (Solution::*)(std::span<const double>) const;

LsdaeErrorCode evaluate(Lsdae dae, Evaluation kind, int64_t count, const double* times, double* values) {
  return with_solution(dae, [&](const Solution& x) {
    std::span<const double> own_times;
    dae->comm.together([&] {
      own_times = array_argument(times, count, "times");
      array_argument(values, count, "values");
    });
    std::ranges::copy((x.*kind)(own_times), values);
  });
}

}  // namespace

LsdaeErrorCode LsdaeSolve(Lsdae dae) {
  return guarded(dae, [](LsdaeObject& self) {
    self.solution.reset();
    try {
      keep(self, solve(self.comm.get(), self.problem, self.options));
    } catch (const ToleranceNotMet& shortfall) {
      keep(self, shortfall.best());
      throw;
    }
  });
}

LsdaeErrorCode LsdaeGetUnknownCount(Lsdae dae, int* count) {
  return with_solution(dae,
                       [&](const Solution&) { put(count, "count", static_cast<int>(dae->names.size())); });
}

LsdaeErrorCode LsdaeGetUnknownName(Lsdae dae, int unknown, const char** name) {
  return with_solution(dae, [&](const Solution&) {
    if (unknown < 0 || unknown >= std::ssize(dae->names)) {
      throw InvalidInput(
          fmt::format("there is no unknown {}; they count from 0 to {}", unknown, dae->names.size() - 1));
    }
    put(name, "name", dae->names[unknown].c_str());
  });
}

LsdaeErrorCode LsdaeEvaluate(Lsdae dae, int64_t count, const double* times, double* values) {
  return evaluate(dae, &Solution::values, count, times, values);
}

LsdaeErrorCode LsdaeEvaluateDerivatives(Lsdae dae, int64_t count, const double* times, double* values) {
  return evaluate(dae, &Solution::derivatives, count, times, values);
}

LsdaeErrorCode LsdaeGetAccuracy(Lsdae dae, int* accuracy) {
  return with_solution(
      dae, [&](const Solution& x) { put(accuracy, "accuracy", static_cast<int>(x.summary().accuracy)); });
}

LsdaeErrorCode LsdaeGetErrorEstimate(Lsdae dae, double* estimates) {
  return with_solution(dae, [&](const Solution& x) {
    require_pointer(estimates, "estimates");
    if (x.summary().estimate.empty()) {
      throw InvalidInput("the error was not estimated; set a tolerance, or the option 'estimate'");
    }
    std::ranges::copy(x.summary().estimate, estimates);
  });
}

LsdaeErrorCode LsdaeGetInterval(Lsdae dae, double* start, double* end) {
  return with_solution(dae, [&](const Solution& x) {
    put_if_wanted(start, x.start());
    put_if_wanted(end, x.end());
  });
}

LsdaeErrorCode LsdaeGetDiscretization(Lsdae dae, int* degree, int64_t* intervals) {
  return with_solution(dae, [&](const Solution& x) {
    put_if_wanted(degree, x.degree());
    put_if_wanted(intervals, x.intervals());
  });
}

LsdaeErrorCode LsdaeGetIndex(Lsdae dae, int* index, int* free_parameters) {
  return with_solution(dae, [&](const Solution& x) {
    const Diagnosis diagnosis = x.summary().diagnosis.value_or(Diagnosis{});
    put_if_wanted(index, diagnosis.index.value_or(-1));
    put_if_wanted(free_parameters, diagnosis.free_parameters.value_or(-1));
  });
}

LsdaeErrorCode LsdaeGetMethod(Lsdae dae, const char** strategy, const char** precision) {
  return with_solution(dae, [&](const Solution& x) {
    // The names are string literals.
    put_if_wanted(strategy,
                  name(x.summary().strategy).data());  // NOLINT(bugprone-suspicious-stringview-data-usage)
    put_if_wanted(precision,
                  name(x.summary().precision).data());  // NOLINT(bugprone-suspicious-stringview-data-usage)
  });
}

LsdaeErrorCode LsdaeWriteCsv(Lsdae dae, const char* path, int64_t points) {
  return with_solution(dae, [&](const Solution& x) {
    write_csv(x, collective_text_argument(dae->comm, path, "path"), {.points = points});
  });
}

LsdaeErrorCode LsdaeWriteHdf5(Lsdae dae, const char* path) {
  return with_solution(
      dae, [&](const Solution& x) { write_hdf5(x, collective_text_argument(dae->comm, path, "path")); });
}

LsdaeErrorCode LsdaeEvaluateVec(Lsdae dae, double t, Vec x) {
  return with_solution(dae, [&](const Solution& solution) {
    require_pointer(x, "x");
    lsdae::evaluate(solution, t, x);
  });
}
