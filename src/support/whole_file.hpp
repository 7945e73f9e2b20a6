#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/destination.hpp"

namespace lsdae::detail {

/// A file that takes the place of its destination at `commit`, and otherwise vanishes. It belongs to one
/// rank. Members throw Failure.
class WholeFile {
 public:
  /// A draft without a name leaves nothing behind even if the process is killed. Other libraries and ranks
  /// can only open one with a name.
  enum class Draft { unnamed, named };

  explicit WholeFile(const std::string& path, Draft draft = Draft::unnamed);
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;
  ~WholeFile();

  [[nodiscard]] std::string draft_path() const { return draft_.string(); }
  /// A name without special characters, by which this process alone can open the draft or the stream.
  [[nodiscard]] std::string descriptor_path() const;
  [[nodiscard]] bool is_stream() const { return destination_.is_stream; }
  /// Begins the draft with what the destination holds.
  void copy_earlier();
  /// Fails if the disk, a quota or a limit has no room for so many bytes.
  void require_room(std::int64_t bytes);
  void write(std::string_view bytes);
  void commit();

 private:
  void open_stream();
  void open_draft(Draft draft);
  void keep_permissions() const;
  void require(bool succeeded) const;

  Destination destination_;
  std::filesystem::path draft_;
  int descriptor_ = -1;
};

}  // namespace lsdae::detail
