#include <fmt/core.h>
#include <petscviewerhdf5.h>
#include <unistd.h>

#include <limits>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>
#include <optional>

#include "output/first_rank.hpp"
#include "output/hdf5_file.hpp"
#include "output/hdf5_layout.hpp"
#include "output/status_names.hpp"
#include "parallel/petsc.hpp"
#include "support/whole_file.hpp"

namespace lsdae {
namespace detail {
namespace {

/// More than the file will take. HDF5 does not recover from a write that fails, so room is tested first.
std::int64_t bound_on_size(const SolutionData& data) {
  std::size_t longest_name = 0;
  for (const std::string& name : data.names) {
    longest_name = std::max(longest_name, name.size());
  }
  constexpr std::int64_t structure = 32768;
  const std::int64_t numbers = (data.space->mesh.intervals() + 1) * (data.space->columns() + 1);
  return structure + static_cast<std::int64_t>(data.names.size() * (longest_name + 32)) + 8 * numbers;
}

std::string share(const Comm& comm, std::string text) {
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, comm.get());
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, 0, comm.get());
  return text;
}

void view(const Comm& comm, PetscViewer viewer, const char* name, std::span<const double> values,
          int columns) {
  Owned<Vec> vector;
  check(VecCreateMPIWithArray(comm.get(), columns, static_cast<PetscInt>(values.size()), PETSC_DETERMINE,
                              values.data(), vector.out()));
  check(PetscObjectSetName(vector.object(), name));
  check(VecView(vector, viewer));
}

/// The viewer reads no options: one for single precision would spoil the solution.
void write_in_parallel(const SolutionData& data, const std::string& path) {
  const Mesh& mesh = data.space->mesh;
  const PetscScope scope(mesh.comm());
  const QuietHdf5 quiet;
  Owned<PetscViewer> viewer;
  check(PetscViewerCreate(mesh.comm().get(), viewer.out()));
  check(PetscViewerSetType(viewer, PETSCVIEWERHDF5));
  check(PetscViewerFileSetMode(viewer, FILE_MODE_WRITE));
  check(PetscViewerFileSetName(viewer, path.c_str()));
  view(mesh.comm(), viewer, "mesh", mesh.points().first(mesh.local_intervals() + (mesh.owns_end() ? 1 : 0)),
       1);
  check(PetscViewerHDF5SetBaseDimension2(viewer, PETSC_TRUE));
  view(mesh.comm(), viewer, "coefficients", data.coefficients, data.space->columns());
}

void write_summary(const Summary& summary, Hdf5File& file) {
  file.set_text("accuracy", spelling_of(summary.accuracy));
  file.set_reals("estimate", summary.estimate);
  file.set_reals("sizes", summary.sizes);
  if (summary.residual) {
    file.set_real("residual", *summary.residual);
  }
  if (summary.diagnosis && summary.diagnosis->index && summary.diagnosis->free_parameters) {
    file.set_integer("index", *summary.diagnosis->index);
    file.set_integer("free_parameters", *summary.diagnosis->free_parameters);
  }
}

void write_description(const SolutionData& data, std::int64_t sum, const std::string& path) {
  const Space& space = *data.space;
  Hdf5File file(path, Hdf5File::Access::amend);
  file.set_integer("lsdae_format", hdf5_format);
  file.set_integer("unknowns", space.unknowns);
  file.set_integer("differentiated", space.differentiated);
  file.set_integer("degree", space.degree);
  file.set_integer("checksum", sum);
  file.set_text("basis", spelling_of(space.basis.kind));
  file.set_reals("basis_points", space.basis.points);
  file.set_texts("names", data.names);
  file.set_integers("shown", data.shown);
  write_summary(data.summary, file);
  file.close();
}

void write_draft(const SolutionData& data, const std::string& draft) {
  const Comm& comm = data.space->comm();
  comm.together([&] {
    if (access(draft.c_str(), W_OK) != 0) {
      throw Failure(
          fmt::format("rank {} does not see its folder; choose one that all ranks share", comm.rank()));
    }
    if (data.space->mesh.intervals() >= std::numeric_limits<PetscInt>::max() / data.space->columns()) {
      throw Failure("the number of coefficients passes the limit of PETSc's index type");
    }
  });
  write_in_parallel(data, draft);
  const std::int64_t sum = checksum(data);
  on_first_rank(comm, [&] { write_description(data, sum, draft); });
  // MPI-IO does not report every write that fails.
  load_solution(comm, draft);
}

}  // namespace
}  // namespace detail

bool has_hdf5() { return true; }

void write_hdf5(const Solution& solution, const std::string& path) {
  using namespace detail;
  const SolutionData& data = SolutionData::of(solution);
  const Comm& comm = data.space->comm();
  std::optional<WholeFile> file;
  on_first_rank(comm, [&] { file.emplace(path, WholeFile::Draft::named).require_room(bound_on_size(data)); });
  try {
    write_draft(data, share(comm, file ? file->draft_path() : ""));
  } catch (const LocalFailure& error) {
    throw LocalFailure(fmt::format("cannot write {}: {}", path, error.what()));
  } catch (const Error& error) {
    throw Failure(fmt::format("cannot write {}: {}", path, error.what()));
  }
  on_first_rank(comm, [&] { file->commit(); });
}

}  // namespace lsdae
