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
  example.complete();
  return example;
}

}  // namespace

Example chain(int masses) { return driven_chain("chain", masses, {{0, 0, 1}}, 0); }

Example reduced_chain(int masses) {
  return driven_chain("reduced_chain", masses, {{0, 2 * masses, 1}, {0, 0, -1}, {0, 2, 1}}, 2);
}

}  // namespace bench
