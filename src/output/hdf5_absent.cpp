#include <lsdae/error.hpp>
#include <lsdae/output.hpp>

#include "output/hdf5_layout.hpp"

namespace lsdae {
namespace {

[[noreturn]] void refuse(const std::string& path) {
  throw InvalidInput(
      path +
      " needs HDF5, but this lsdae was built without it; use CSV, or build with a PETSc that has HDF5");
}

}  // namespace

void detail::try_hdf5(const std::string& /*path*/) {}

bool has_hdf5() { return false; }

void write_hdf5(const Solution& /*solution*/, const std::string& path) { refuse(path); }

Solution read_hdf5(MPI_Comm /*comm*/, const std::string& path) { refuse(path); }

}  // namespace lsdae
