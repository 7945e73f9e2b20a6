#include "machine.hpp"

#include <SuiteSparse_config.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <petscversion.h>
#include <sundials/sundials_config.h>

#include <cstdlib>
#include <fstream>
#include <thread>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace bench {
namespace {

/// Null unless the BLAS that the system has chosen is OpenBLAS.
template <class Function>
Function* openblas_function(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

std::string processor() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) {
      return line.substr(line.find(':') + 2);
    }
  }
  return "An unknown processor";
}

std::string blas() {
  auto* const configuration = openblas_function<char*()>("openblas_get_config");
  auto* const kernel = openblas_function<char*()>("openblas_get_corename");
  if (configuration == nullptr || kernel == nullptr) {
    return "a BLAS other than OpenBLAS, whose threads you must limit to one";
  }
  const std::string text = configuration();
  return fmt::format("{} on one thread with its {} kernel",
                     text.substr(0, text.find(' ', text.find(' ') + 1)), kernel());
}

std::string origin_of_ida() {
  const std::string_view prefix = LSDAE_SUNDIALS_PREFIX;
  return prefix.empty()
             ? "IDA is the system's. Debian compiles it without optimization: see LSDAE_SUNDIALS_PREFIX."
             : fmt::format("IDA is the build in {}.", prefix);
}

}  // namespace

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  // The library asks for huge pages. The advice stays on this part of the heap, so the peers get them too.
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  constexpr std::size_t bytes = 1024 * huge_page;
  if (void* const heap = std::aligned_alloc(huge_page, bytes)) {
    madvise(heap, bytes, MADV_HUGEPAGE);
    std::free(heap);
  }
#endif
}

void use_one_blas_thread() {
  if (auto* const set_threads = openblas_function<void(int)>("openblas_set_num_threads")) {
    set_threads(1);
  }
}

std::string describe_machine() {
  return fmt::format("{}, {} cores. PETSc {}.{}.{}, SuiteSparse {}.{}, SUNDIALS {},\nand {}.\n{}",
                     processor(), std::thread::hardware_concurrency(), PETSC_VERSION_MAJOR,
                     PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, SUITESPARSE_MAIN_VERSION,
                     SUITESPARSE_SUB_VERSION, SUNDIALS_VERSION, blas(), origin_of_ida());
}

}  // namespace bench
