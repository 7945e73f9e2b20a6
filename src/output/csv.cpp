#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>
#include <optional>

#include "output/first_rank.hpp"
#include "space/solution_data.hpp"
#include "support/whole_file.hpp"

namespace lsdae {
namespace {

/// How many numbers are evaluated and written at a time.
constexpr std::int64_t numbers_per_chunk = 16384;

std::string quoted(const std::string& name) {
  if (name.find_first_of(",\"\r\n") == std::string::npos && !name.starts_with(' ') && !name.ends_with(' ')) {
    return name;
  }
  std::string field = "\"";
  for (const char letter : name) {
    field.append(letter == '"' ? 2 : 1, letter);
  }
  return field + '"';
}

std::string header(const Solution& solution) {
  std::string line = quoted(detail::SolutionData::of(solution).variable);
  for (const std::string& name : solution.names()) {
    line += ',' + quoted(name);
  }
  return line + '\n';
}

void append_number(double value, std::string& text) {
  std::array<char, 32> digits{};
  char* const first = digits.data();
  text.append(first, std::to_chars(first, first + digits.size(), value, std::chars_format::general, 17).ptr);
}

std::string rows(std::span<const double> times, std::span<const double> values) {
  const std::size_t width = values.size() / std::max<std::size_t>(times.size(), 1);
  std::string text;
  for (std::size_t i = 0; i < times.size(); ++i) {
    append_number(times[i], text);
    for (const double value : values.subspan(i * width, width)) {
      text += ',';
      append_number(value, text);
    }
    text += '\n';
  }
  return text;
}

double time_of_row(const Times& times, std::int64_t row, double start, double end) {
  if (!times.at.empty()) {
    return std::clamp(times.at[row], start, end);
  }
  // The formula of a uniform mesh, so that a row and a mesh point that should coincide do.
  const double fraction = static_cast<double>(row) / static_cast<double>(times.points - 1);
  return row + 1 == times.points ? end : std::min(end, start + (end - start) * fraction);
}

/// Ends such as 2*pi are typed with fewer digits, so near is good enough.
bool is_within(double t, double start, double end) {
  const double slack = 1e-9 * (end - start);
  return t >= start - slack && t <= end + slack;
}

/// Takes the next times, which only the first rank has. Collective.
using RowWriter = std::function<void(std::span<const double> times)>;

void write_given_times(const detail::Mesh& mesh, const Times& times, std::int64_t chunk,
                       const RowWriter& write) {
  const std::int64_t count = times.at.empty() ? times.points : std::ssize(times.at);
  std::vector<double> next;
  for (std::int64_t first = 0; first < count; first += chunk) {
    on_first_rank(mesh.comm(), [&] {
      next.clear();
      for (std::int64_t row = first; row < std::min(first + chunk, count); ++row) {
        if (times.at.empty() || is_within(times.at[row], mesh.start(), mesh.end())) {
          next.push_back(time_of_row(times, row, mesh.start(), mesh.end()));
        }
      }
    });
    write(next);
  }
}

void write_mesh_times(const detail::Space& space, const Times& times, std::int64_t chunk,
                      const RowWriter& write) {
  const detail::Mesh& mesh = space.mesh;
  const double longest_step = (mesh.end() - mesh.start()) / static_cast<double>(times.points - 1);
  const std::int64_t intervals = std::max<std::int64_t>(chunk / space.degree, 1);
  std::vector<double> own;
  for (std::int64_t first = 0; first < mesh.intervals(); first += intervals) {
    mesh.comm().together([&] {
      own.clear();
      const std::int64_t end = std::min(first + intervals - mesh.first_local(), mesh.local_intervals());
      for (std::int64_t j = std::max<std::int64_t>(first - mesh.first_local(), 0); j < end; ++j) {
        const auto steps =
            std::max<std::int64_t>(space.degree, std::llround(mesh.step(j) / longest_step + 0.49));
        for (std::int64_t k = 0; k < steps; ++k) {
          const double t =
              mesh.points()[j] + mesh.step(j) * static_cast<double>(k) / static_cast<double>(steps);
          // A very short interval holds fewer doubles than steps.
          if (t < mesh.points()[j + 1] && (own.empty() || t > own.back())) {
            own.push_back(t);
          }
        }
      }
    });
    write(to_first_rank(mesh.comm(), own));
  }
  write(std::vector<double>(mesh.comm().rank() == 0 ? 1 : 0, mesh.end()));
}

}  // namespace

void check_times(const Times& times, double start, double end) {
  if (times.at.empty() && (times.points < 2 || times.points > Times::most_points)) {
    throw InvalidInput(fmt::format("the number of output points is {}, but must be from 2 to the limit of {}",
                                   times.points, Times::most_points));
  }
  if (times.follow_mesh && !times.at.empty()) {
    throw InvalidInput("the output times are listed and also follow the mesh; choose one");
  }
  for (const double t : times.at) {
    if (!is_within(t, start, end) && !times.skip_outside) {
      throw InvalidInput(fmt::format("the output time {} is outside the interval [{}, {}]", t, start, end));
    }
  }
}

void write_csv(const Solution& solution, const std::string& path, const Times& times) {
  const detail::SolutionData& data = detail::SolutionData::of(solution);
  const detail::Comm& comm = data.space->comm();
  std::optional<detail::WholeFile> file;
  on_first_rank(comm, [&] {
    check_times(times, solution.start(), solution.end());
    file.emplace(path).write(header(solution));
  });

  const std::int64_t chunk = std::max<std::int64_t>(numbers_per_chunk / (std::ssize(data.shown) + 1), 16);
  const RowWriter write = [&](std::span<const double> next) {
    const std::vector<double> values = solution.values(next);
    on_first_rank(comm, [&] { file->write(rows(next, values)); });
  };
  if (times.follow_mesh) {
    write_mesh_times(*data.space, times, chunk, write);
  } else {
    write_given_times(data.space->mesh, times, chunk, write);
  }
  on_first_rank(comm, [&] { file->commit(); });
}

}  // namespace lsdae
