#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/solution.hpp>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Every file is written whole or not at all: until it is complete and on the disk, an earlier file stays as
/// it was. Symbolic links are followed, and permissions kept. Devices and pipes are written directly, and
/// the path "-" is standard output. A file that cannot be written gives Failure.
namespace lsdae {

/// The times of a CSV's rows.
struct Times {
  static constexpr std::int64_t most_points = 1'000'000'000;

  /// Equally spaced, with both ends.
  std::int64_t points = 201;
  /// In place of those: any times, in any order.
  std::vector<double> at{};
  /// Or times that follow the mesh: every mesh point, and in each interval as many equal steps as the degree,
  /// or more where they would be longer than those of `points`.
  bool follow_mesh = false;
  /// Whether to leave out the times of `at` that the solution does not reach, and not refuse them.
  bool skip_outside = false;
};

/// Throws InvalidInput unless `times` suit the interval and the limit on points. Not collective.
LSDAE_API void check_times(const Times& times, double start, double end);

/// Finds before the work what would go wrong after it: throws InvalidInput if an output is an input or
/// another output, and Failure if one cannot be written. It changes no file. Not collective.
LSDAE_API void check_outputs(std::span<const std::string> outputs, std::span<const std::string> inputs = {});

/// A header `t,NAME,...` and one row for each time, with 17 digits. The memory does not grow with the rows.
/// Collective, with the same arguments on all ranks.
LSDAE_API void write_csv(const Solution& solution, const std::string& path, const Times& times = {});

/// The positions in `names` of the `wanted` ones, in that order and each once. An array's name stands for its
/// elements. Throws InvalidInput for a name that is not there. Not collective.
LSDAE_API std::vector<int> find_unknowns(std::span<const std::string> names,
                                         std::span<const std::string> wanted);

/// A copy that shows only the `wanted` unknowns, or all if that is empty. Collective.
LSDAE_API Solution select_unknowns(const Solution& solution, std::span<const std::string> wanted);

/// Whether a path ends in .h5 or .hdf5. `check_outputs` tries such a file as HDF5. Not collective.
LSDAE_API bool is_hdf5_name(std::string_view path);

/// Whether this build can read and write HDF5. If not, the next two throw InvalidInput. Not collective.
LSDAE_API bool has_hdf5();

/// Stores the whole solution. If a rank cannot write to the file's folder, the first writes for all.
/// Collective.
LSDAE_API void write_hdf5(const Solution& solution, const std::string& path);

/// Loads a stored solution, on any number of ranks that all see it. Throws InvalidInput for a file that is
/// missing, damaged or of a newer format. Collective.
LSDAE_API Solution read_hdf5(MPI_Comm comm, const std::string& path);

/// Any text. Not collective.
LSDAE_API void write_text(std::string_view text, const std::string& path);

}  // namespace lsdae
