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
  std::string line = "t";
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
  const std::size_t width = values.size() / times.size();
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

}  // namespace

void check_times(const Times& times, double start, double end) {
  if (times.at.empty() && (times.points < 2 || times.points > Times::most_points)) {
    throw InvalidInput(fmt::format("the number of output points is {}, but must be from 2 to the limit of {}",
                                   times.points, Times::most_points));
  }
  // Ends such as 2*pi are typed with fewer digits, so near is good enough.
  const double slack = 1e-9 * (end - start);
  for (const double t : times.at) {
    if (std::isnan(t) || t < start - slack || t > end + slack) {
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

  const std::int64_t count = times.at.empty() ? times.points : std::ssize(times.at);
  const std::int64_t chunk = std::max<std::int64_t>(numbers_per_chunk / (std::ssize(data.shown) + 1), 16);
  std::vector<double> chunk_times;
  for (std::int64_t first = 0; first < count; first += chunk) {
    on_first_rank(comm, [&] {
      chunk_times.clear();
      for (std::int64_t row = first; row < std::min(first + chunk, count); ++row) {
        chunk_times.push_back(time_of_row(times, row, solution.start(), solution.end()));
      }
    });
    const std::vector<double> values = solution.values(chunk_times);
    on_first_rank(comm, [&] { file->write(rows(chunk_times, values)); });
  }
  on_first_rank(comm, [&] { file->commit(); });
}

}  // namespace lsdae
