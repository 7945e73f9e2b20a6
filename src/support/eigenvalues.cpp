#include "support/eigenvalues.hpp"

#include <algorithm>
#include <cmath>

extern "C" void dgeev_(const char* left, const char* right, const int* n, double* a, const int* lda,
                       double* real, double* imaginary, double* vl, const int* ldvl, double* vr,
                       const int* ldvr, double* work, const int* lwork, int* info, std::size_t, std::size_t);

namespace lsdae::detail {

std::optional<std::vector<std::complex<double>>> eigenvalues(Matrix a) {
  const int n = a.rows();
  // LAPACK ends the process on a NaN.
  if (!std::all_of(a.data(), a.data() + static_cast<std::size_t>(n) * n,
                   [](double x) { return std::isfinite(x); })) {
    return std::nullopt;
  }
  std::vector<std::complex<double>> values(n);
  if (n == 0) {
    return values;
  }
  const int one = 1;
  // Room for the blocked reduction to Hessenberg form.
  const int work_size = 40 * n;
  std::vector<double> memory(2 * n + work_size);
  int info = 0;
  dgeev_("N", "N", &n, a.data(), &n, memory.data(), memory.data() + n, nullptr, &one, nullptr, &one,
         memory.data() + 2 * n, &work_size, &info, 1, 1);
  for (int i = 0; i < n; ++i) {
    values[i] = {memory[i], memory[n + i]};
  }
  return info == 0 ? std::optional(std::move(values)) : std::nullopt;
}

}  // namespace lsdae::detail
