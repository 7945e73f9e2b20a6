#include <fmt/core.h>
#include <unistd.h>

#include <bit>
#include <cerrno>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>
#include <optional>
#include <system_error>

#include "output/hdf5_file.hpp"
#include "output/hdf5_layout.hpp"
#include "output/status_names.hpp"
#include "parallel/memory.hpp"
#include "support/limits.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

void require(bool holds, std::string_view item) {
  if (!holds) {
    throw Failure(fmt::format("it is damaged: its item '{}' does not fit the rest", item));
  }
}

int count_in(const Hdf5File& file, const char* name, int least, int most) {
  const std::int64_t value = file.integer(name);
  require(value >= least && value <= most, name);
  return static_cast<int>(value);
}

template <class Enum>
Enum choice_in(const Hdf5File& file, const char* name) {
  const auto found = std::ranges::find(spellings<Enum>, file.text(name));
  require(found != spellings<Enum>.end(), name);
  return static_cast<Enum>(found - spellings<Enum>.begin());
}

void check_format(const Hdf5File& file) {
  if (!file.has_attribute("lsdae_format")) {
    throw Failure("it is an HDF5 file, but holds no solution of lsdae");
  }
  const std::int64_t format = file.integer("lsdae_format");
  if (format > hdf5_format) {
    throw Failure(fmt::format("it has format {}, and this lsdae reads up to format {}; take a newer lsdae",
                              format, hdf5_format));
  }
  require(format >= 1, "lsdae_format");
}

BlockShape read_shape(const Hdf5File& file) {
  const int unknowns = count_in(file, "unknowns", 1, limits::sparse_unknowns);
  return {unknowns, count_in(file, "differentiated", 0, unknowns),
          count_in(file, "degree", 1, limits::degree)};
}

std::int64_t count_intervals(const Hdf5File& file, const BlockShape& shape) {
  const std::vector<std::int64_t> mesh = file.shape("mesh");
  require(mesh.size() == 1 && mesh[0] >= 2 && mesh[0] - 1 <= limits::intervals, "mesh");
  require(file.shape("coefficients") == std::vector<std::int64_t>{mesh[0] - 1, shape.columns()},
          "coefficients");
  return mesh[0] - 1;
}

ReferenceBasis read_basis(const Hdf5File& file, int degree) {
  Options options;
  options.basis = choice_in<Basis>(file, "basis");
  options.basis_points = file.reals("basis_points", degree);
  validate(options);
  return {options.basis, degree, options.basis_points};
}

Summary read_summary(const Hdf5File& file, std::int64_t shown) {
  Summary summary;
  summary.accuracy = choice_in<Accuracy>(file, "accuracy");
  summary.estimate = file.reals("estimate", shown);
  summary.sizes = file.reals("sizes", shown);
  require(summary.estimate.empty() || std::ssize(summary.estimate) == shown, "estimate");
  require(summary.sizes.empty() || std::ssize(summary.sizes) == shown, "sizes");
  if (file.has_attribute("strategy")) {
    summary.strategy = choice_in<Strategy>(file, "strategy");
    summary.precision = choice_in<Precision>(file, "precision");
  }
  if (file.has_attribute("residual")) {
    summary.residual = file.real("residual");
  }
  if (file.has_attribute("index")) {
    summary.diagnosis = {.index = count_in(file, "index", 0, limits::sparse_unknowns),
                         .free_parameters = count_in(file, "free_parameters", 0, limits::sparse_unknowns)};
  }
  return summary;
}

SolutionData read_description(const Hdf5File& file, int unknowns) {
  SolutionData data;
  data.variable = file.has_attribute("variable") ? file.text("variable") : data.variable;
  data.names = file.texts("names", unknowns);
  require(std::ssize(data.names) == unknowns, "names");
  data.shown = file.integers("shown", unknowns);
  require(!data.shown.empty() && std::ranges::min(data.shown) >= 0 && std::ranges::max(data.shown) < unknowns,
          "shown");
  data.summary = read_summary(file, std::ssize(data.shown));
  return data;
}

/// An odd weight is invertible modulo 2^64, so a change in any one number changes the sum.
std::uint64_t weighted_sum(std::span<const double> values, std::uint64_t position) {
  std::uint64_t sum = 0;
  for (const double value : values) {
    sum += std::bit_cast<std::uint64_t>(value) * (2 * position++ + 1);
  }
  return sum;
}

}  // namespace

std::int64_t checksum(const SolutionData& solution) {
  const Mesh& mesh = solution.space->mesh;
  std::uint64_t sum = weighted_sum(mesh.points().first(mesh.local_intervals() + (mesh.owns_end() ? 1 : 0)),
                                   mesh.first_local()) +
                      weighted_sum(solution.coefficients, mesh.first_local() * solution.space->columns());
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, mesh.comm().get());
  return static_cast<std::int64_t>(sum);
}

namespace {

/// Throws Failure with a reason that does not name the file.
SolutionData load_solution(const Comm& comm, const std::string& path) {
  std::optional<Hdf5File> file;
  BlockShape shape;
  Partition partition{0, comm.size()};
  comm.together([&] {
    if (access(path.c_str(), R_OK) != 0) {
      const std::string reason = lower_case(std::generic_category().message(errno));
      throw Failure(comm.rank() == 0
                        ? reason
                        : fmt::format("{} on rank {}; every rank must see the file", reason, comm.rank()));
    }
    check_format(file.emplace(path, Hdf5File::Access::read));
    shape = read_shape(*file);
    partition.items = count_intervals(*file, shape);
  });
  const std::int64_t first = partition.first(comm.rank());
  const std::int64_t count = partition.count(comm.rank());
  require_memory(comm, sizeof(double) * static_cast<double>(count) * (shape.columns() + 3));

  SolutionData data;
  std::optional<ReferenceBasis> basis;
  std::vector<double> left_ends;
  double end = 0;
  std::int64_t stored_checksum = 0;
  comm.together([&] {
    data = read_description(*file, shape.unknowns);
    basis = read_basis(*file, shape.degree);
    left_ends = file->rows("mesh", first, count);
    end = file->rows("mesh", partition.items, 1).front();
    data.coefficients = file->rows("coefficients", first, count);
    stored_checksum = file->integer("checksum");
  });
  data.space = std::make_shared<const Space>(Mesh(comm, left_ends, end), shape.unknowns, shape.differentiated,
                                             std::move(*basis));
  if (checksum(data) != stored_checksum) {
    throw Failure("it is damaged: the mesh and the coefficients do not match their checksum");
  }
  return data;
}

}  // namespace
}  // namespace detail

Solution read_hdf5(MPI_Comm comm, const std::string& path) {
  const detail::Comm ranks(comm);
  try {
    return detail::SolutionData::wrap(detail::load_solution(ranks, path));
  } catch (const LocalFailure&) {
    throw;
  } catch (const Error& error) {
    throw InvalidInput(fmt::format("cannot load {}: {}", path, error.what()));
  }
}

}  // namespace lsdae
