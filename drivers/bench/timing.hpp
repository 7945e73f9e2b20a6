#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>
#include <functional>
#include <vector>

namespace bench {

/// Seconds on a clock that all processes of the machine share.
inline double wall_clock() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// This thread's processor seconds, the kernel's work for it included. For work on one core they are the
/// wall-clock time less what other programs took.
inline double now() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

template <class Work>
double seconds_of(const Work& work) {
  const double start = now();
  work();
  return now() - start;
}

inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// Runs the jobs in turn, once to warm up and then `rounds` times, so that a change in the machine's speed
/// hits all alike. Each job returns its seconds, and the result is their medians.
inline std::vector<double> alternate(const std::vector<std::function<double()>>& jobs, int rounds) {
  std::vector<std::vector<double>> samples(jobs.size());
  for (int round = -1; round < rounds; ++round) {
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      const double seconds = jobs[j]();
      if (round >= 0) {
        samples[j].push_back(seconds);
      }
    }
  }
  std::vector<double> medians(jobs.size());
  std::ranges::transform(samples, medians.begin(), median);
  return medians;
}

}  // namespace bench
