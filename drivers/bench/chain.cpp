#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "examples.hpp"

namespace bench {
namespace {

/// Two standing waves on unit masses and springs, which leave the last mass free.
class Motion {
 public:
  explicit Motion(int masses) {
    for (std::size_t w = 0; w < frequencies.size(); ++w) {
      const double wave_number = 2 * std::asin(frequencies[w] / 2);
      for (int i = 0; i < masses; ++i) {
        shapes_[w].push_back(std::cos(wave_number * (masses - 0.5 - i)));
      }
    }
  }

  /// A derivative of the displacement of one mass.
  [[nodiscard]] double at(int mass, double t, int order) const {
    double sum = 0;
    for (std::size_t w = 0; w < frequencies.size(); ++w) {
      const double phase = frequencies[w] * t + 1;
      double term = shapes_[w][mass] * (order % 2 == 0 ? std::sin(phase) : std::cos(phase) * frequencies[w]);
      term *= order == 2 ? -frequencies[w] * frequencies[w] : 1;
      sum += term;
    }
    return sum;
  }

  /// The displacement of the first mass, as a formula.
  [[nodiscard]] std::string path() const {
    return fmt::format("({})*sin({}*t + 1) + ({})*sin({}*t + 1)", shapes_[0][0], frequencies[0],
                       shapes_[1][0], frequencies[1]);
  }

 private:
  static constexpr std::array frequencies{0.7, 1.6};
  std::array<std::vector<double>, 2> shapes_;
};

/// The unknowns are each mass's displacement and velocity in turn, and then the force. The first equation is
/// `constraint` = the derivative `path_order` of the path.
Example driven_chain(const std::string& stem, int masses, std::vector<Entry> constraint, int path_order) {
  const int force = 2 * masses;
  std::vector<Entry> derivatives;
  std::vector<Entry> values = std::move(constraint);
  values.push_back({2, force, -1});
  for (int x = 0; x < force; x += 2) {
    derivatives.insert(derivatives.end(), {{x + 1, x, 1}, {x + 2, x + 1, 1}});
    values.push_back({x + 1, x + 1, -1});
    double springs = 0;
    for (const int neighbour : {x - 2, x + 2}) {
      if (neighbour >= 0 && neighbour < force) {
        values.push_back({x + 2, neighbour, -1});
        ++springs;
      }
    }
    values.push_back({x + 2, x, springs});
  }

  const Motion motion(masses);
  const auto path = [=](std::span<const double> times, std::span<double> out) {
    std::ranges::transform(times, out.begin(), [&](double t) { return motion.at(0, t, path_order); });
  };
  Example example{constant_entries(derivatives), constant_entries(values), {{{0, 0}}, path}};
  example.problem = {
      .name = stem + std::to_string(force + 1), .end = 10, .unknowns = force + 1, .differentiated = force};
  example.problem.exact = [=](double t, lsdae::Values out) {
    for (int u = 0; u < force; ++u) {
      out[u] = motion.at(u / 2, t, u % 2);
    }
    out[force] = motion.at(0, t, 2) + out[0] - out[2];
  };
  example.problem.exact_derivative = [=](double t, lsdae::Values out) {
    for (int u = 0; u < force; ++u) {
      out[u] = motion.at(u / 2, t, u % 2 + 1);
    }
  };
  // The path itself leaves the first mass no freedom, but its second derivative does.
  for (int u = path_order == 0 ? 2 : 0; u < force; ++u) {
    example.start_exactly(u);
  }
  example.indices.assign(force + 1, 1);
  example.complete();
  return example;
}

std::string chain_file(int masses, const std::string& constraint, const lsdae::Problem& problem,
                       int path_order) {
  std::string unknowns;
  std::string equations;
  std::string conditions;
  const std::vector<double> start = exact_values(problem, 0);
  for (int i = 0; i < masses; ++i) {
    const std::string pull = (i == 0 ? "force" : fmt::format("x{} - x{}", i - 1, i)) +
                             (i + 1 < masses ? fmt::format(" + x{} - x{}", i + 1, i) : "");
    unknowns += fmt::format(R"("x{0}", "v{0}", )", i);
    equations += fmt::format(R"(, "x{0}' = v{0}", "v{0}' = {1}")", i, pull);
    if (i > 0 || path_order > 0) {
      conditions += fmt::format(R"("x{0}(0) = {1}", "v{0}(0) = {2}", )", i, start[2 * i], start[2 * i + 1]);
    }
  }
  return fmt::format(
      "interval = [0, {}]\nunknowns = [{}\"force\"]\nequations = [\"{}\"{}]\nconditions = [{}]\n"
      "[parameters]\npath = \"{}\"\n",
      problem.end, unknowns, constraint, equations, conditions, Motion(masses).path());
}

}  // namespace

Example chain(int masses) {
  Example example = driven_chain("chain", masses, {{0, 0, 1}}, 0);
  example.indices[1] = 2;
  example.indices.back() = 3;
  example.file_text = chain_file(masses, "x0 = path", example.problem, 0);
  return example;
}

Example reduced_chain(int masses) {
  Example example = driven_chain("reduced_chain", masses, {{0, 2 * masses, 1}, {0, 0, -1}, {0, 2, 1}}, 2);
  example.file_text = chain_file(masses, "force - x0 + x1 = path''", example.problem, 2);
  return example;
}

}  // namespace bench
