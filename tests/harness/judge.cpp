#include "harness/judge.hpp"

#include <fmt/core.h>
#include <lsdae/problem_file.hpp>
#include <lsdae/solve.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

namespace lsdae::test {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Fills [0, 1) evenly, and falls in step with no period.
double scattered(std::size_t i) { return std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0); }

/// Times all over the interval, and at all distances from the places where layers may be.
std::vector<double> times_for(const Reference& reference) {
  const double length = reference.end - reference.start;
  std::vector<double> times{reference.end};
  for (std::size_t i = 0; i < 200; ++i) {
    times.push_back(reference.start + length * scattered(i));
  }
  const auto approach = [&](double place, double side, double ratio) {
    for (double distance = length * std::pow(ratio, -scattered(times.size())); distance > 1e-15 * length;
         distance /= ratio) {
      times.push_back(place + side * distance);
    }
  };
  approach(reference.start, 1, 2);
  approach(reference.end, -1, 2);
  for (const double place : reference.layers) {
    approach(place, 1, 1.5);
    approach(place, -1, 1.5);
  }
  for (const double place : reference.switches) {
    approach(place, 1, std::max(2.0, static_cast<double>(reference.switches.size())));
    times.push_back(place * (1 + 16 * epsilon));
    times.push_back(place * (1 - 16 * epsilon));
  }
  return times;
}

/// Times in this rank's first, last, shortest and longest intervals, and in some others. A polynomial's error
/// is largest at the ends.
void add_times_in_intervals(const Solution& x, std::vector<double>& times) {
  constexpr std::size_t of_each_kind = 12;
  const std::span<const double> mesh = x.local_mesh();
  const std::size_t count = mesh.empty() ? 0 : mesh.size() - 1;
  std::vector<std::size_t> by_length(count);
  std::iota(by_length.begin(), by_length.end(), 0);
  std::ranges::sort(by_length, {}, [&](std::size_t i) { return mesh[i + 1] - mesh[i]; });
  for (std::size_t k = 0; k < std::min(count, of_each_kind); ++k) {
    for (const std::size_t i : {k, count - 1 - k, by_length[k], by_length[count - 1 - k],
                                static_cast<std::size_t>(scattered(k + 1) * static_cast<double>(count))}) {
      times.push_back(mesh[i]);
      times.push_back(std::nextafter(mesh[i + 1], mesh[i]));
      for (const double share : {0.03, 0.5, scattered(i + 1)}) {
        times.push_back(std::lerp(mesh[i], mesh[i + 1], share));
      }
    }
  }
}

/// Where the solution has its peaks, the reference is asked for the true ones.
void add_times_of_peaks(const Solution& x, std::vector<double>& times) {
  constexpr int per_interval = 16;
  const std::span<const double> mesh = x.local_mesh();
  std::vector<double> dense;
  for (std::size_t i = 0; i + 1 < mesh.size(); i += 1 + mesh.size() / 4000) {
    for (int k = 0; k < per_interval; ++k) {
      dense.push_back(std::lerp(mesh[i], mesh[i + 1], (k + 0.5) / per_interval));
    }
  }
  const std::vector<double> values = x.values(dense);
  const std::size_t unknowns = x.names().size();
  for (std::size_t u = 0; u < unknowns && !dense.empty(); ++u) {
    std::size_t peak = 0;
    for (std::size_t i = 0; i < dense.size(); ++i) {
      peak = std::abs(values[i * unknowns + u]) > std::abs(values[peak * unknowns + u]) ? i : peak;
    }
    times.push_back(dense[peak]);
  }
}

std::vector<double> sample_times(const Reference& reference, const Solution& x) {
  std::vector<double> times = times_for(reference);
  add_times_in_intervals(x, times);
  add_times_of_peaks(x, times);
  // Within rounding of a switch, either side's value is right.
  std::erase_if(times, [&](double t) {
    return t < x.start() || t > x.end() || std::ranges::any_of(reference.switches, [&](double place) {
             return std::abs(t - place) <= 8 * epsilon * std::abs(place);
           });
  });
  return times;
}

void take_largest_of_all_ranks(std::vector<double>& values) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX,
                MPI_COMM_WORLD);
}

}  // namespace

Ending attempt(const std::function<Solution()>& solve) {
  Ending ending;
  const double start = MPI_Wtime();
  try {
    ending.solution = solve();
  } catch (const ToleranceNotMet& shortfall) {
    ending = {shortfall.status(), shortfall.what(), shortfall.best()};
  } catch (const Error& error) {
    ending = {error.status(), error.what()};
  }
  ending.seconds = MPI_Wtime() - start;
  if (ending.solution && ending.solution->summary().diagnosis) {
    for (const std::string& warning : ending.solution->summary().diagnosis->warnings) {
      ending.message += " Warning: " + warning;
    }
  }
  return ending;
}

const char* name(Verdict verdict) {
  return std::array{
      "met", "not met", "SILENTLY WRONG", "LOW ESTIMATE", "REFUSED", "FAILED"}[static_cast<int>(verdict)];
}

const std::vector<Precise>& Judge::reference_at(double t) {
  const auto [entry, is_new] = known_.try_emplace(t);
  if (is_new) {
    entry->second = trial_.reference.values(t);
  }
  return entry->second;
}

Judgement Judge::operator()(const Options& options) {
  const Ending ending = attempt([&] {
    return solve(MPI_COMM_WORLD, trial_.callbacks ? *trial_.callbacks : parse_problem(trial_.text), options);
  });
  if (!ending.solution) {
    return {ending.status == Status::failed ? Verdict::failed : Verdict::refused, ending.message,
            ending.seconds};
  }
  const Solution& x = *ending.solution;
  const std::size_t unknowns = x.names().size();
  const std::vector<double> times = sample_times(trial_.reference, x);
  const std::vector<double> values = x.values(times);
  std::vector<double> errors(unknowns);
  std::vector<double> sizes(unknowns);
  std::vector<double> places(unknowns);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const std::vector<Precise>& truth = reference_at(times[i]);
    for (std::size_t u = 0; u < unknowns; ++u) {
      const double value = values[i * unknowns + u];
      const double error = std::isfinite(value) ? std::abs((value - truth[u]).rounded()) : infinity;
      places[u] = error > errors[u] ? times[i] : places[u];
      errors[u] = std::max(errors[u], error);
      sizes[u] = std::max(sizes[u], std::abs(truth[u].rounded()));
    }
  }
  take_largest_of_all_ranks(errors);
  take_largest_of_all_ranks(sizes);

  const bool met = ending.status == Status::ok;
  const Summary& summary = x.summary();
  std::size_t worst = 0;
  std::vector<double> excess(unknowns);
  for (std::size_t u = 0; u < unknowns; ++u) {
    sizes[u] = sizes[u] > 0 ? sizes[u] : summary.sizes.at(u);
    const double allowed =
        met ? options.atol.value_or(0) + *options.rtol * sizes[u] : 3 * summary.estimate.at(u);
    excess[u] = errors[u] == 0 || allowed == infinity ? 0 : errors[u] / allowed;
    worst = excess[u] <= excess[worst] ? worst : u;
  }
  const bool covered = excess[worst] <= 1 &&
                       (!met || (x.start() == trial_.reference.start && x.end() == trial_.reference.end));
  return {met ? (covered ? Verdict::met : Verdict::silently_wrong)
              : (covered ? Verdict::not_met : Verdict::low_estimate),
          fmt::format(
              "{} has the error {:.1e} at t = {:.9g}, estimated {:.1e}; {}, {} precision, {} intervals. {}",
              x.names()[worst], errors[worst] / sizes[worst], places[worst],
              summary.estimate[worst] / sizes[worst], lsdae::name(summary.strategy),
              lsdae::name(summary.precision), x.intervals(), ending.message),
          ending.seconds};
}

}  // namespace lsdae::test
