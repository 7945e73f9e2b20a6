#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace lsdae::detail {

/// Where the bytes for a path really go.
struct Destination {
  /// Follows links. Throws Failure if the path cannot be written.
  explicit Destination(const std::string& given);

  /// Throws Failure, with the path and the reason.
  [[noreturn]] void fail(std::string_view reason) const;
  [[noreturn]] void fail(int error_number) const;

  /// As the user wrote it.
  std::string name;
  /// The file that is replaced, or the stream that is opened.
  std::filesystem::path path;
  /// A device, a pipe or an open descriptor: renaming a file onto it would destroy it.
  bool is_stream = false;
  /// Standard output or error if it is one of those, else -1.
  int standard_descriptor = -1;
};

/// Whether two paths lead to one file, which need not exist yet. Devices such as /dev/null never do.
bool same_file(const std::string& first, const std::string& second);

}  // namespace lsdae::detail
