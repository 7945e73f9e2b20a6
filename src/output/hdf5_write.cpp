#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>
#include <optional>
#include <system_error>

#include "output/first_rank.hpp"
#include "output/hdf5_file.hpp"
#include "output/hdf5_layout.hpp"
#include "output/status_names.hpp"
#include "support/text.hpp"
#include "support/whole_file.hpp"

// The first rank lays the file out, with room for the two large arrays. Each rank then writes its own bytes
// there. That needs neither MPI-IO nor a parallel HDF5, whose collective calls cannot fail on one rank alone.
namespace lsdae {
namespace detail {
namespace {

/// More than HDF5's own structures take.
constexpr std::int64_t structure_bytes = 32768;
/// The numbers that pass through the first rank, or are read back, at a time.
constexpr std::size_t numbers_per_piece = 1 << 20;

/// More than the file will take. HDF5 does not recover from a write that fails, so room is tested first.
std::int64_t bound_on_size(const SolutionData& data) {
  std::size_t longest_name = 0;
  for (const std::string& name : data.names) {
    longest_name = std::max(longest_name, name.size());
  }
  const std::int64_t numbers = (data.space->mesh.intervals() + 1) * (data.space->columns() + 1);
  return structure_bytes + static_cast<std::int64_t>(data.names.size() * (longest_name + 32)) + 8 * numbers;
}

/// This rank's part of an array, and the byte of the file at which it starts.
struct Block {
  std::span<const double> values;
  std::int64_t offset;

  [[nodiscard]] std::span<const double> piece(std::size_t first) const {
    return values.subspan(first, std::min(numbers_per_piece, values.size() - first));
  }
};

/// The draft, as one rank has it open. Members throw Failure.
class RawFile {
 public:
  explicit RawFile(const std::string& path) : descriptor_(open(path.c_str(), O_RDWR | O_CLOEXEC)) {
    require(descriptor_ >= 0);
  }
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile() { close(descriptor_); }

  void write(const Block& block) const {
    std::span<const std::byte> bytes = std::as_bytes(block.values);
    for (std::int64_t offset = block.offset; !bytes.empty();) {
      const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
      require(written > 0 || errno == EINTR);
      bytes = bytes.subspan(std::max<ssize_t>(written, 0));
      offset += std::max<ssize_t>(written, 0);
    }
  }
  void sync() const { require(fsync(descriptor_) == 0 || errno == EINVAL); }
  void verify(const Block& block) const {
    std::vector<double> stored(std::min(numbers_per_piece, block.values.size()));
    for (std::size_t first = 0; first < block.values.size(); first += numbers_per_piece) {
      const std::span<const double> piece = block.piece(first);
      const auto bytes = static_cast<ssize_t>(piece.size_bytes());
      if (pread(descriptor_, stored.data(), bytes,
                block.offset + static_cast<off_t>(first * sizeof(double))) != bytes ||
          std::memcmp(stored.data(), piece.data(), bytes) != 0) {
        throw Failure("it does not read back as it was written");
      }
    }
  }

 private:
  static void require(bool succeeded) {
    if (!succeeded) {
      throw Failure(lower_case(std::generic_category().message(errno)));
    }
  }

  int descriptor_;
};

/// False if a rank cannot reach the draft, or if the file system lets one rank's write undo another's.
bool write_in_parallel(const Comm& comm, const std::string& draft, std::span<const Block> blocks) {
  try {
    comm.together([&] {
      const RawFile file(draft);
      std::ranges::for_each(blocks, [&](const Block& block) { file.write(block); });
      file.sync();
    });
    // Opening it again makes a network file system drop what it has cached.
    comm.together([&] {
      const RawFile file(draft);
      std::ranges::for_each(blocks, [&](const Block& block) { file.verify(block); });
    });
    return true;
  } catch (const Failure&) {
    return false;
  }
}

/// The ranks' parts follow each other in the file, from that of the first rank.
void write_through_first_rank(const Comm& comm, const RawFile* file, const Block& own) {
  const std::vector<double> sizes = comm.gather_all(static_cast<double>(own.values.size()));
  std::int64_t offset = own.offset;
  for (int rank = 0; rank < comm.size(); ++rank) {
    for (std::size_t first = 0; first < static_cast<std::size_t>(sizes[rank]); first += numbers_per_piece) {
      const std::vector<double> piece =
          to_first_rank(comm, rank == comm.rank() ? own.piece(first) : std::span<const double>{});
      on_first_rank(comm, [&] { file->write({piece, offset}); });
      offset += static_cast<std::int64_t>(piece.size() * sizeof(double));
    }
  }
}

void write_summary(const Summary& summary, Hdf5File& file) {
  file.set_text("accuracy", spelling_of(summary.accuracy));
  file.set_text("strategy", spelling_of(summary.strategy));
  file.set_text("precision", spelling_of(summary.precision));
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

void write_description(const SolutionData& data, std::int64_t sum, Hdf5File& file) {
  const Space& space = *data.space;
  file.set_integer("lsdae_format", hdf5_format);
  file.set_integer("unknowns", space.unknowns);
  file.set_integer("differentiated", space.differentiated);
  file.set_integer("degree", space.degree);
  file.set_integer("checksum", sum);
  file.set_text("basis", spelling_of(space.basis.kind));
  file.set_reals("basis_points", space.basis.points);
  file.set_text("variable", data.variable);
  file.set_texts("names", data.names);
  file.set_integers("shown", data.shown);
  write_summary(data.summary, file);
}

void write_draft(const SolutionData& data, const std::string& draft) {
  const Mesh& mesh = data.space->mesh;
  const Comm& comm = mesh.comm();
  const std::int64_t columns = data.space->columns();
  const std::int64_t sum = checksum(data);
  std::array<Block, 2> blocks{
      {{mesh.points().first(mesh.local_intervals() + (mesh.owns_end() ? 1 : 0)), 0}, {data.coefficients, 0}}};
  on_first_rank(comm, [&] {
    Hdf5File file(draft, Hdf5File::Access::create);
    write_description(data, sum, file);
    blocks[0].offset = file.reserve_reals("mesh", {mesh.intervals() + 1});
    blocks[1].offset = file.reserve_reals("coefficients", {mesh.intervals(), columns});
    file.close();
  });
  for (Block& block : blocks) {
    block.offset =
        comm.count(block.offset) + comm.count_before(static_cast<std::int64_t>(block.values.size_bytes()));
  }
  if (!write_in_parallel(comm, draft, blocks)) {
    std::optional<RawFile> file;
    on_first_rank(comm, [&] { file.emplace(draft); });
    for (const Block& block : blocks) {
      write_through_first_rank(comm, file ? &*file : nullptr, block);
    }
    on_first_rank(comm, [&] { file->sync(); });
  }
}

void naming_the_file(const std::string& path, const std::function<void()>& work) {
  try {
    work();
  } catch (const Failure& error) {
    throw Failure(fmt::format("cannot write {}: {}", path, error.what()));
  }
}

}  // namespace

void try_hdf5(const std::string& path) {
  WholeFile file(path, WholeFile::Draft::named);
  file.require_room(structure_bytes);
  naming_the_file(path, [&] { Hdf5File(file.draft_path(), Hdf5File::Access::create).close(); });
}

}  // namespace detail

bool has_hdf5() { return true; }

void write_hdf5(const Solution& solution, const std::string& path) {
  using namespace detail;
  const SolutionData& data = SolutionData::of(solution);
  const Comm& comm = data.space->comm();
  std::optional<WholeFile> file;
  on_first_rank(comm, [&] { file.emplace(path, WholeFile::Draft::named).require_room(bound_on_size(data)); });
  std::string draft = file ? file->draft_path() : "";
  comm.broadcast(draft);
  naming_the_file(path, [&] { write_draft(data, draft); });
  on_first_rank(comm, [&] { file->commit(); });
}

}  // namespace lsdae
