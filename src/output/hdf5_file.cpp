#include "output/hdf5_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <lsdae/error.hpp>
#include <utility>

namespace lsdae::detail {
namespace {

/// Of all the texts of one item together, so that a damaged length cannot exhaust the memory.
constexpr std::size_t most_text_bytes = std::size_t{1} << 30;

void require(bool holds, const char* name) {
  if (!holds) {
    throw Failure(fmt::format("its item '{}' is missing or malformed", name));
  }
}

/// Owns an attribute, a dataset, a dataspace, a type or a list of properties.
class Handle {
 public:
  Handle(hid_t id, const char* name) : id_(id) { require(id >= 0, name); }
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle() {
    if (id_ >= 0) {
      H5Idec_ref(id_);
    }
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

Handle text_type(std::size_t bytes, const char* name) {
  Handle type(H5Tcopy(H5T_C_S1), name);
  require(H5Tset_size(type, bytes) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0, name);
  return type;
}

Handle open_attribute(hid_t file, const char* name) {
  Handle attribute(H5Aopen(file, name, H5P_DEFAULT), name);
  require(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), name)) == 1, name);
  return attribute;
}

Handle open_dataset(hid_t file, const char* name) { return {H5Dopen2(file, name, H5P_DEFAULT), name}; }

template <class Value>
Value read_attribute(hid_t file, const char* name, hid_t type) {
  Value value{};
  require(H5Aread(open_attribute(file, name), type, &value) >= 0, name);
  return value;
}

void write_attribute(hid_t file, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR), name);
  const Handle attribute(H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT), name);
  require(H5Awrite(attribute, type, value) >= 0, name);
}

void read_list(hid_t file, const char* name, hid_t type, std::size_t length, void* values) {
  require(length == 0 || H5Dread(open_dataset(file, name), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0,
          name);
}

void write_list(hid_t file, const char* name, hid_t type, hsize_t length, const void* values) {
  if (length > 0) {
    const Handle space(H5Screate_simple(1, &length, nullptr), name);
    const Handle dataset(H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name);
    require(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, name);
  }
}

/// With room for the final zero.
std::size_t text_width(hid_t stored_type, std::size_t count, const char* name) {
  require(H5Tget_class(stored_type) == H5T_STRING && H5Tis_variable_str(stored_type) == 0, name);
  const std::size_t width = H5Tget_size(stored_type) + 1;
  require(width <= most_text_bytes / count, name);
  return width;
}

}  // namespace

QuietHdf5::QuietHdf5() {
  H5Eget_auto2(H5E_DEFAULT, &printer_, &context_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

QuietHdf5::~QuietHdf5() { H5Eset_auto2(H5E_DEFAULT, printer_, context_); }

Hdf5File::Hdf5File(const std::string& path, Access access) {
  const Handle properties(H5Pcreate(H5P_FILE_ACCESS), "/");
  H5Pset_fapl_sec2(properties);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // Many parallel file systems refuse locks. Ours needs none, since a file never changes once it has its
  // name.
  H5Pset_file_locking(properties, false, true);
#endif
  file_ = access == Access::read ? H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties)
                                 : H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties);
  if (file_ < 0) {
    throw Failure(access == Access::read ? "it is no HDF5 file, or it is damaged or cut short"
                                         : "HDF5 could not create it");
  }
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) {
    H5Fclose(file_);
  }
}

void Hdf5File::close() {
  if (H5Fclose(std::exchange(file_, -1)) < 0) {
    throw Failure("HDF5 could not finish it");
  }
}

bool Hdf5File::has_attribute(const char* name) const { return H5Aexists(file_, name) > 0; }

std::int64_t Hdf5File::integer(const char* name) const {
  return read_attribute<std::int64_t>(file_, name, H5T_NATIVE_INT64);
}

double Hdf5File::real(const char* name) const {
  return read_attribute<double>(file_, name, H5T_NATIVE_DOUBLE);
}

std::string Hdf5File::text(const char* name) const {
  const Handle attribute = open_attribute(file_, name);
  std::vector<char> bytes(text_width(Handle(H5Aget_type(attribute), name), 1, name));
  require(H5Aread(attribute, text_type(bytes.size(), name), bytes.data()) >= 0, name);
  return bytes.data();
}

void Hdf5File::set_integer(const char* name, std::int64_t value) {
  write_attribute(file_, name, H5T_NATIVE_INT64, &value);
}

void Hdf5File::set_real(const char* name, double value) {
  write_attribute(file_, name, H5T_NATIVE_DOUBLE, &value);
}

void Hdf5File::set_text(const char* name, const std::string& value) {
  write_attribute(file_, name, text_type(value.size() + 1, name), value.c_str());
}

std::vector<std::int64_t> Hdf5File::shape(const char* name) const {
  const Handle space(H5Dget_space(open_dataset(file_, name)), name);
  std::vector<hsize_t> extents(std::max(H5Sget_simple_extent_ndims(space), 0));
  require(!extents.empty() && H5Sget_simple_extent_dims(space, extents.data(), nullptr) >= 0, name);
  return {extents.begin(), extents.end()};
}

std::int64_t Hdf5File::length(const char* name, std::int64_t most) const {
  if (H5Lexists(file_, name, H5P_DEFAULT) == 0) {
    return 0;
  }
  const std::vector<std::int64_t> extents = shape(name);
  require(extents.size() == 1 && extents[0] >= 0 && extents[0] <= most, name);
  return extents[0];
}

std::vector<double> Hdf5File::reals(const char* name, std::int64_t most) const {
  std::vector<double> values(length(name, most));
  read_list(file_, name, H5T_NATIVE_DOUBLE, values.size(), values.data());
  return values;
}

std::vector<int> Hdf5File::integers(const char* name, std::int64_t most) const {
  std::vector<int> values(length(name, most));
  read_list(file_, name, H5T_NATIVE_INT, values.size(), values.data());
  return values;
}

std::vector<std::string> Hdf5File::texts(const char* name, std::int64_t most) const {
  std::vector<std::string> values(length(name, most));
  if (values.empty()) {
    return values;
  }
  const std::size_t width =
      text_width(Handle(H5Dget_type(open_dataset(file_, name)), name), values.size(), name);
  std::vector<char> bytes(width * values.size());
  read_list(file_, name, text_type(width, name), values.size(), bytes.data());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = &bytes[i * width];
  }
  return values;
}

void Hdf5File::set_reals(const char* name, std::span<const double> values) {
  write_list(file_, name, H5T_NATIVE_DOUBLE, values.size(), values.data());
}

void Hdf5File::set_integers(const char* name, std::span<const int> values) {
  write_list(file_, name, H5T_NATIVE_INT, values.size(), values.data());
}

void Hdf5File::set_texts(const char* name, std::span<const std::string> values) {
  std::size_t width = 1;
  for (const std::string& value : values) {
    width = std::max(width, value.size() + 1);
  }
  std::vector<char> bytes(width * values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::ranges::copy(values[i], &bytes[i * width]);
  }
  write_list(file_, name, text_type(width, name), values.size(), bytes.data());
}

std::int64_t Hdf5File::reserve_reals(const char* name, const std::vector<std::int64_t>& extents) {
  const std::vector<hsize_t> sizes(extents.begin(), extents.end());
  const Handle space(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr), name);
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE), name);
  require(H5Pset_layout(properties, H5D_CONTIGUOUS) >= 0 &&
              H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY) >= 0 &&
              H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER) >= 0,
          name);
  const haddr_t offset = H5Dget_offset(
      Handle(H5Dcreate2(file_, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, properties, H5P_DEFAULT), name));
  require(offset != HADDR_UNDEF, name);
  return static_cast<std::int64_t>(offset);
}

std::vector<double> Hdf5File::rows(const char* name, std::int64_t first, std::int64_t count) const {
  const std::vector<std::int64_t> extents = shape(name);
  require(extents.size() <= 2, name);
  const hsize_t starts[] = {static_cast<hsize_t>(first), 0};
  const hsize_t counts[] = {static_cast<hsize_t>(count),
                            static_cast<hsize_t>(extents.size() == 2 ? extents[1] : 1)};
  std::vector<double> values(counts[0] * counts[1]);
  if (values.empty()) {
    return values;
  }
  const Handle dataset = open_dataset(file_, name);
  const Handle stored(H5Dget_space(dataset), name);
  const Handle held(H5Screate_simple(static_cast<int>(extents.size()), counts, nullptr), name);
  require(H5Sselect_hyperslab(stored, H5S_SELECT_SET, starts, nullptr, counts, nullptr) >= 0 &&
              H5Dread(dataset, H5T_NATIVE_DOUBLE, held, stored, H5P_DEFAULT, values.data()) >= 0,
          name);
  return values;
}

}  // namespace lsdae::detail
