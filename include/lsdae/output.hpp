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
};

/// Throws InvalidInput unless `times` suit the interval and the limit on points. Not collective.
LSDAE_API void check_times(const Times& times, double start, double end);

/// Finds before the work what would go wrong after it: throws InvalidInput if an output is an input or
/// another output, and Failure if one cannot be written. It changes no file. Not collective.
LSDAE_API void check_outputs(std::span<const std::string> outputs, std::span<const std::string> inputs = {});

/// A header `t,NAME,...` and one row for each time, with 17 digits. The memory does not grow with the rows.
/// Collective, with the same arguments on all ranks.
LSDAE_API void write_csv(const Solution& solution, const std::string& path, const Times& times = {});

/// Whether this build can read and write HDF5. If not, the next two throw InvalidInput. Not collective.
LSDAE_API bool has_hdf5();

/// Stores the whole solution. All ranks must see the file's folder. Collective.
LSDAE_API void write_hdf5(const Solution& solution, const std::string& path);

/// Loads a stored solution, on any number of ranks. Throws InvalidInput for a file that is missing, damaged
/// or of a newer format. Collective.
LSDAE_API Solution read_hdf5(MPI_Comm comm, const std::string& path);

/// Any text. Not collective.
LSDAE_API void write_text(std::string_view text, const std::string& path);

}  // namespace lsdae
