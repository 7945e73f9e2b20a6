#include "support/whole_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <lsdae/error.hpp>
#include <random>
#include <tuple>
#include <utility>

namespace lsdae::detail {
namespace {

namespace fs = std::filesystem;

/// The umask takes from it.
constexpr mode_t new_file_mode = 0666;

/// In the same folder, since only there renaming is atomic.
fs::path draft_beside(const fs::path& path) {
  std::random_device random;
  return path.parent_path() / fmt::format(".lsdae-{:08x}{:08x}.part", random(), random());
}

/// -1 where the system or the file system has no such files.
int open_unnamed([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    return open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode);
  }
#endif
  return -1;
}

/// Makes the new name last through a power cut. The file is whole either way, so a failure does not count.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) {
    fsync(descriptor);
    close(descriptor);
  }
}

}  // namespace

WholeFile::WholeFile(const std::string& path, Draft draft) : destination_(path) {
  if (!destination_.is_stream) {
    open_draft(draft);
  } else if (draft == Draft::named) {
    destination_.fail("this format needs an ordinary file, not a device or a pipe");
  } else {
    open_stream();
  }
}

WholeFile::~WholeFile() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
  if (!draft_.empty()) {
    unlink(draft_.c_str());
  }
}

void WholeFile::open_stream() {
  if (destination_.standard_descriptor >= 0) {
    std::fflush(nullptr);
    descriptor_ = dup(destination_.standard_descriptor);
  } else {
    descriptor_ = open(destination_.path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  }
  require(descriptor_ >= 0);
}

void WholeFile::open_draft(Draft draft) {
  if (draft == Draft::unnamed) {
    descriptor_ = open_unnamed(destination_.path.parent_path());
  }
  if (descriptor_ < 0) {
    draft_ = draft_beside(destination_.path);
    descriptor_ = open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode);
    require(descriptor_ >= 0);
  }
  keep_permissions();
}

/// Only root may give a file away, and some file systems have no modes, so failures do not count.
void WholeFile::keep_permissions() const {
  struct stat earlier{};
  if (stat(destination_.path.c_str(), &earlier) == 0) {
    if (fchown(descriptor_, earlier.st_uid, earlier.st_gid) != 0) {
      std::ignore = fchown(descriptor_, static_cast<uid_t>(-1), earlier.st_gid);
    }
    fchmod(descriptor_, earlier.st_mode & 0777);
  }
}

void WholeFile::require(bool succeeded) const {
  if (!succeeded) {
    destination_.fail(errno);
  }
}

std::string WholeFile::descriptor_path() const { return fmt::format("/dev/fd/{}", descriptor_); }

void WholeFile::copy_earlier() {
  if (access(destination_.path.c_str(), F_OK) != 0) {
    return;
  }
  std::ifstream earlier(destination_.path, std::ios::binary);
  std::string piece(1 << 16, ' ');
  while (earlier) {
    earlier.read(piece.data(), std::ssize(piece));
    write(std::string_view(piece).substr(0, earlier.gcount()));
  }
  require(earlier.eof());
}

void WholeFile::require_room(std::int64_t bytes) {
  const int error = posix_fallocate(descriptor_, 0, bytes);
  if (error == ENOSPC || error == EFBIG || error == EDQUOT) {
    destination_.fail(error);
  }
  require(ftruncate(descriptor_, 0) == 0);
}

void WholeFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      // An inherited pipe may be non-blocking.
      pollfd ready{descriptor_, POLLOUT, 0};
      poll(&ready, 1, -1);
    } else {
      require(errno == EINTR);
    }
  }
}

void WholeFile::commit() {
  if (destination_.is_stream) {
    return;
  }
  require(fsync(descriptor_) == 0 || errno == EINVAL);
  if (draft_.empty()) {
    draft_ = draft_beside(destination_.path);
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    require(linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) == 0);
  }
  require(close(std::exchange(descriptor_, -1)) == 0);
  require(std::rename(draft_.c_str(), destination_.path.c_str()) == 0);
  draft_.clear();
  sync_folder(destination_.path.parent_path());
}

}  // namespace lsdae::detail
