#pragma once

#include <lsdae/lsdae.h>

#include <lsdae/options.hpp>
#include <lsdae/problem_file.hpp>
#include <lsdae/solution.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "parallel/comm.hpp"

/// What stands behind an Lsdae.
struct LsdaeObject {
  lsdae::detail::Comm comm;
  lsdae::Problem problem{};
  lsdae::Parameters parameters{};
  lsdae::Options options{.read_database = false};
  std::optional<lsdae::Solution> solution{};
  /// Of the solution's unknowns, kept for the pointers that we hand out.
  std::vector<std::string> names{};
};

namespace lsdae::detail {

/// The code of the exception in flight, whose message it keeps for LsdaeGetErrorMessage.
LsdaeErrorCode record_exception() noexcept;

/// The body of a function that C calls.
template <class Work>
LsdaeErrorCode guarded(const Work& work) noexcept {
  try {
    work();
    return LSDAE_SUCCESS;
  } catch (...) {
    return record_exception();
  }
}

/// Throws Failure unless the code of the callback for `name` is 0.
void check_code(int code, const char* name, std::optional<double> t = std::nullopt);

/// Throws InvalidInput, which names the argument, for NULL.
void require_pointer(const void* pointer, const char* name);

/// The same for a function of an Lsdae, whose object `work` receives.
template <class Work>
LsdaeErrorCode guarded(Lsdae dae, const Work& work) noexcept {
  return guarded([&] {
    require_pointer(dae, "dae");
    work(*dae);
  });
}

/// An argument that is a string, or an array. Each throws InvalidInput if there is none.
std::string text_argument(const char* text, const char* name);
std::span<const double> array_argument(const double* values, std::int64_t count, const char* name);
/// A string that all ranks need before they communicate. Collective.
std::string collective_text_argument(const Comm& comm, const char* text, const char* name);

}  // namespace lsdae::detail
