#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace program {

/// Whether standard error ends on a terminal, directly or through mpirun.
bool error_is_terminal();

/// Says on standard error what long work is doing. It has its own thread, since one long factorization
/// reports nothing. Work that ends within two seconds shows nothing.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { stop(); }

  void start();
  void stop();
  void set(std::string_view activity);

 private:
  void show();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string activity_ = "working";
  bool stopped_ = false;
  std::thread thread_;
};

}  // namespace program
