#include "progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

namespace program {

bool error_is_terminal() {
  if (isatty(STDERR_FILENO) == 1) {
    return true;
  }
  // A launcher gives its ranks a pipe, and copies that to its own standard error.
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMI_SIZE") == nullptr) {
    return false;
  }
  std::error_code ignored;
  const std::string device = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored);
  return device.starts_with("/dev/pts/") || device.starts_with("/dev/tty");
}

void Progress::start() {
  if (!thread_.joinable()) {
    thread_ = std::thread([this] { show(); });
  }
}

void Progress::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopped_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) {
    thread_.join();
  }
}

void Progress::set(std::string_view activity) {
  const std::lock_guard lock(mutex_);
  activity_ = activity;
}

/// Whole lines, which mix well with monitors and suit a log too. They thin out as the run gets long.
void Progress::show() {
  std::unique_lock lock(mutex_);
  for (int seconds = 0;;) {
    const int pause = 2 + seconds / 10;
    if (wake_.wait_for(lock, std::chrono::seconds(pause), [this] { return stopped_; })) {
      return;
    }
    seconds += pause;
    std::fputs(fmt::format("[{:>4} s] {}\n", seconds, activity_).c_str(), stderr);
  }
}

}  // namespace program
