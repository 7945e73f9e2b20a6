#include "result_files.hpp"

#include <algorithm>
#include <lsdae/error.hpp>
#include <lsdae/plot.hpp>

#include "runtime.hpp"
#include "values.hpp"

namespace program {
namespace {

bool has_extension(const std::string& path, std::string_view extension) {
  return lower_case(path).ends_with(extension);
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
  const std::optional<std::string> points = option("-points");
  if (points && !times.at.empty()) {
    throw lsdae::InvalidInput("-points and -at both give the times of the rows; give only one");
  }
  times.follow_mesh = lower_case(points.value_or("")) == "mesh";
  if (points && !times.follow_mesh) {
    if (!lsdae::detail::to_number(*points)) {
      refuse_value("-points", *points, "a number of rows, or 'mesh'");
    }
    times.points = *count_option("-points", 2, lsdae::Times::most_points);
  }
  return times;
}

/// Whether the solver needed intervals that are shorter than the steps between so many rows.
bool is_finer_than_rows(const lsdae::Solution& solution, std::int64_t rows) {
  const std::span<const double> mesh = solution.local_mesh();
  const double step = (solution.end() - solution.start()) / static_cast<double>(rows - 1);
  int is_finer = std::ranges::adjacent_find(
                     mesh, [&](double left, double right) { return right - left < step; }) != mesh.end()
                     ? 1
                     : 0;
  MPI_Allreduce(MPI_IN_PLACE, &is_finer, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return is_finer == 1 && solution.summary().accuracy != lsdae::Accuracy::unchecked;
}

}  // namespace

ResultFiles::ResultFiles(Run& run, Data data) : plot(option("-plot")) {
  std::vector<std::string> paths = data == Data::none ? std::vector<std::string>{} : run.values("-output");
  for (const std::string& path : paths) {
    const bool binary = data == Data::solution && lsdae::is_hdf5_name(path);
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
    shown = to_names("-show", run.values("-show"));
    if (csv.empty() && !plot) {
      run.warn_if_given({"-show"}, "it needs -output FILE.csv or -plot FILE.svg");
    }
  }
}

void ResultFiles::check_against(const lsdae::Problem& problem) const {
  const char* culprit = "-at";
  try {
    lsdae::check_times(times, problem.start, problem.end);
    culprit = "-show";
    std::vector<std::string> names = problem.shown.empty() ? problem.names : std::vector<std::string>{};
    for (const int u : problem.shown) {
      names.push_back(problem.names.at(u));
    }
    lsdae::find_unknowns(names, shown);
  } catch (const lsdae::InvalidInput& error) {
    throw lsdae::InvalidInput(fmt::format("{}: {}", culprit, error.what()));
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
  // A solution that has blown up does not reach all the times that suit the problem.
  lsdae::Times reached = times;
  reached.skip_outside = true;
  for (const std::string& path : csv) {
    attempt(path, [&] { lsdae::write_csv(lsdae::select_unknowns(solution, shown), path, reached); });
  }
  for (const std::string& path : hdf5) {
    attempt(path, [&] { lsdae::write_hdf5(solution, path); });
  }
  if (plot) {
    attempt(*plot, [&] { lsdae::write_svg(lsdae::select_unknowns(solution, shown), *plot, title); });
  }
  if (!csv.empty() && times.at.empty() && !option("-points") && is_finer_than_rows(solution, times.points)) {
    run.print("the mesh is finer than the CSV's {} rows in places: '-points mesh' shows all that it resolves",
              times.points);
  }
  if (!failures.empty()) {
    throw lsdae::Failure(failures);
  }
}

}  // namespace program
