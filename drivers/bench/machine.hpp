#pragma once

#include <string>

namespace bench {

/// Keeps freed memory in the process, so that no contestant pays for fresh pages twice.
void keep_freed_memory();
void use_one_blas_thread();

/// The processor, and the versions of the libraries with the BLAS kernel in use.
std::string describe_machine();

}  // namespace bench
