#pragma once

#include <hdf5.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace lsdae::detail {

/// While one lives, HDF5 prints no stack trace.
class QuietHdf5 {
 public:
  QuietHdf5();
  QuietHdf5(const QuietHdf5&) = delete;
  QuietHdf5& operator=(const QuietHdf5&) = delete;
  ~QuietHdf5();

 private:
  H5E_auto2_t printer_ = nullptr;
  void* context_ = nullptr;
};

/// An HDF5 file that one rank has open on its own, so that the ranks can agree on any failure. Members throw
/// Failure, which names the item but not the file.
class Hdf5File {
 public:
  enum class Access { read, create };

  Hdf5File(const std::string& path, Access access);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// Attributes of the root group.
  [[nodiscard]] bool has_attribute(const char* name) const;
  [[nodiscard]] std::int64_t integer(const char* name) const;
  [[nodiscard]] double real(const char* name) const;
  [[nodiscard]] std::string text(const char* name) const;
  void set_integer(const char* name, std::int64_t value);
  void set_real(const char* name, double value);
  void set_text(const char* name, const std::string& value);

  /// Datasets. An empty list is stored as no dataset, and one of more than `most` entries is refused.
  [[nodiscard]] std::vector<double> reals(const char* name, std::int64_t most) const;
  [[nodiscard]] std::vector<int> integers(const char* name, std::int64_t most) const;
  [[nodiscard]] std::vector<std::string> texts(const char* name, std::int64_t most) const;
  void set_reals(const char* name, std::span<const double> values);
  void set_integers(const char* name, std::span<const int> values);
  void set_texts(const char* name, std::span<const std::string> values);

  /// Makes room for doubles in one piece, row by row, and returns the byte of the file at which they start.
  std::int64_t reserve_reals(const char* name, const std::vector<std::int64_t>& extents);

  [[nodiscard]] std::vector<std::int64_t> shape(const char* name) const;
  /// Consecutive rows of a list or a matrix.
  [[nodiscard]] std::vector<double> rows(const char* name, std::int64_t first, std::int64_t count) const;

  /// Unlike the destructor, it reports what could not be written.
  void close();

 private:
  [[nodiscard]] std::int64_t length(const char* name, std::int64_t most) const;

  QuietHdf5 quiet_;
  hid_t file_ = -1;
};

}  // namespace lsdae::detail
