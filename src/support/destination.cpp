#include "support/destination.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <lsdae/error.hpp>
#include <optional>
#include <system_error>

#include "support/text.hpp"

namespace lsdae::detail {
namespace {

namespace fs = std::filesystem;
using FileStatus = struct stat;

std::optional<FileStatus> status_of(int descriptor) {
  FileStatus status{};
  return fstat(descriptor, &status) == 0 ? std::optional(status) : std::nullopt;
}

std::optional<FileStatus> status_of(const std::string& path) {
  if (path == "-") {
    return status_of(STDOUT_FILENO);
  }
  FileStatus status{};
  return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

bool same_inode(const std::optional<FileStatus>& first, const std::optional<FileStatus>& second) {
  return first && second && first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

bool names_descriptor(const fs::path& path) {
  return path.native().starts_with("/proc/") || path.native().starts_with("/dev/fd/");
}

/// Unlike fs::canonical, it also follows a link to a file that does not exist yet.
fs::path follow_links(const std::string& given) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path path = fs::absolute(given, error);
  for (int links = 0; links < most_links; ++links) {
    const fs::path folder = fs::canonical(path.parent_path(), error);
    if (error) {
      break;
    }
    path = folder / path.filename();
    const fs::path target = fs::read_symlink(path, error);
    if (error || names_descriptor(path)) {
      break;
    }
    path = folder / target;
  }
  return path;
}

}  // namespace

Destination::Destination(const std::string& given) : name(given), path(follow_links(given)) {
  if (given.empty()) {
    throw InvalidInput("the name of an output file is empty");
  }
  const std::optional<FileStatus> status = status_of(given);
  if (!status) {
    if (errno != ENOENT) {
      fail(errno);
    }
    if (!status_of(path.parent_path())) {
      fail(fmt::format("the folder {} does not exist", path.parent_path().string()));
    }
    return;
  }
  if (S_ISDIR(status->st_mode)) {
    fail("it is a folder");
  }
  for (const int descriptor : {STDERR_FILENO, STDOUT_FILENO}) {
    standard_descriptor = same_inode(status, status_of(descriptor)) ? descriptor : standard_descriptor;
  }
  is_stream = standard_descriptor >= 0 || !S_ISREG(status->st_mode) || names_descriptor(path);
  if (standard_descriptor < 0 && access(given.c_str(), W_OK) != 0) {
    fail(errno);
  }
}

void Destination::fail(std::string_view reason) const {
  throw Failure(fmt::format("cannot write {}: {}", name, reason));
}

void Destination::fail(int error_number) const {
  fail(lower_case(std::generic_category().message(error_number)));
}

bool same_file(const std::string& first, const std::string& second) {
  if (const std::optional<FileStatus> status = status_of(first)) {
    return !S_ISCHR(status->st_mode) && same_inode(status, status_of(second));
  }
  return follow_links(first) == follow_links(second);
}

}  // namespace lsdae::detail
