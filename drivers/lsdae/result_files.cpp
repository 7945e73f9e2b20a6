#include "result_files.hpp"

#include <algorithm>
#include <filesystem>
#include <lsdae/error.hpp>
#include <lsdae/plot.hpp>

#include "runtime.hpp"
#include "values.hpp"

namespace program {
namespace {

bool has_extension(const std::string& path, std::string_view extension) {
  return lower_case(path).ends_with(extension);
}

/// Devices and pipes have no extension to tell the format.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         std::filesystem::is_other(path, ignored);
}

void check_hdf5(const std::string& path) {
  if (!lsdae::has_hdf5()) {
    refuse_value("-output", path, "a .csv file, since this lsdae was built without HDF5");
  }
  if (is_stream(path)) {
    refuse_value("-output", path, "an ordinary file, since HDF5 cannot go to a device or a pipe");
  }
}

lsdae::Times read_times(const Run& run) {
  lsdae::Times times;
  times.at = to_numbers("-at", run.values("-at"));
  const std::optional<std::int64_t> points = count_option("-points", 2, lsdae::Times::most_points);
  if (points && !times.at.empty()) {
    throw lsdae::InvalidInput("-points and -at both give the times of the rows; give only one");
  }
  times.points = points.value_or(times.points);
  return times;
}

}  // namespace

ResultFiles::ResultFiles(Run& run, Data data) : plot(option("-plot")) {
  std::vector<std::string> paths = data == Data::none ? std::vector<std::string>{} : run.values("-output");
  for (const std::string& path : paths) {
    const bool binary =
        data == Data::solution && (has_extension(path, ".h5") || has_extension(path, ".hdf5"));
    (binary ? hdf5 : csv).push_back(path);
  }
  if (plot) {
    paths.push_back(*plot);
  }
  std::erase(paths, "");
  run.claim_outputs(paths);
  on_first_rank([&] {
    std::ranges::for_each(hdf5, check_hdf5);
    for (const std::string& path : csv) {
      if (!has_extension(path, ".csv") && !is_stream(path)) {
        refuse_value("-output", path,
                     data == Data::solution ? "a file that ends in .csv or .h5" : "a file that ends in .csv");
      }
    }
    if (plot && !has_extension(*plot, ".svg") && !is_stream(*plot)) {
      refuse_value("-plot", *plot, "a file that ends in .svg");
    }
  });
  if (data == Data::solution) {
    times = read_times(run);
    if (csv.empty()) {
      run.warn_if_given({"-points", "-at"}, "it needs -output FILE.csv, or '-output -' for the screen");
    }
  }
}

void ResultFiles::check_times(double start, double end) const {
  try {
    lsdae::check_times(times, start, end);
  } catch (const lsdae::InvalidInput& error) {
    throw lsdae::InvalidInput(fmt::format("-at: {}", error.what()));
  }
}

void ResultFiles::write(Run& run, const lsdae::Solution& solution, const std::string& title) const {
  std::string failures;
  const auto attempt = [&](const std::string& path, const std::function<void()>& writer) {
    run.progress.set("writing " + path);
    try {
      writer();
    } catch (const lsdae::Failure& failure) {
      failures += (failures.empty() ? "" : "; ") + std::string(failure.what());
    }
  };
  for (const std::string& path : csv) {
    attempt(path, [&] { lsdae::write_csv(solution, path, times); });
  }
  for (const std::string& path : hdf5) {
    attempt(path, [&] { lsdae::write_hdf5(solution, path); });
  }
  if (plot) {
    attempt(*plot, [&] { lsdae::write_svg(solution, *plot, title); });
  }
  if (!failures.empty()) {
    throw lsdae::Failure(failures);
  }
}

}  // namespace program
