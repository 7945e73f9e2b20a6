#include <cstdlib>
#include <new>

#include "march/marched.hpp"

namespace {

long allocations = 0;

}  // namespace

void* operator new(std::size_t size) {
  ++allocations;
  void* const memory = std::malloc(size + 1);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

BOOST_AUTO_TEST_CASE(a_window_with_constant_coefficients_allocates_nothing) {
  lsdae::Problem problem = lsdae::parse_problem(R"toml(
    interval = [0, 1]
    unknowns = ["x"]
    equations = ["x'' + x = sin(2*t)"]
    conditions = ["x(0) = 0", "x'(0) = 0"])toml");
  const auto count = [&](double end) {
    problem.end = end;
    const long before = allocations;
    const std::int64_t windows = lsdae::solve(MPI_COMM_SELF, problem, {.rtol = 1e-6}).intervals();
    return std::pair(allocations - before, windows);
  };
  const auto [few, short_run] = count(1e4);
  const auto [more, long_run] = count(5e4);
  // What remains is for storing the solution, in blocks of thousands of windows.
  BOOST_CHECK_LE(100 * (more - few), long_run - short_run);
}
