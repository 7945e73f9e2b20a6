#include "examples.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>

namespace bench {
namespace {

using Positions = std::vector<lsdae::MatrixFunction::Position>;

/// `at` returns an array with the entries at one time.
template <class Formula>
Entries varying_entries(Positions positions, Formula at) {
  return {std::move(positions), [at](std::span<const double> times, std::span<double> values) {
            for (std::size_t i = 0; i < times.size(); ++i) {
              const auto entries = at(times[i]);
              for (std::size_t p = 0; p < entries.size(); ++p) {
                values[p * times.size() + i] = entries[p];
              }
            }
          }};
}

template <class Formula>
lsdae::MatrixFunction vector_function(Formula at) {
  return [at](double t, lsdae::Values out) { std::ranges::copy(at(t), out.data()); };
}

/// The solution of index3 and hessenberg2, with its derivatives.
struct Waves {
  explicit Waves(double t) {
    const double decay = std::exp(-t);
    const double sine = std::sin(t);
    const double cosine = std::cos(t);
    x1 = decay * sine;
    x2 = decay * x1;
    x3 = decay * cosine;
    dx1 = x3 - x1;
    dx2 = decay * x3 - 2 * x2;
    dx3 = -x1 - x3;
  }
  double x1, x2, x3, dx1, dx2, dx3;
};

/// The unknowns are x2, x3, x1, since the differentiated ones come first.
Example index3() {
  constexpr double eta = -2;
  Example example;
  example.problem = {.name = "index3", .unknowns = 3, .differentiated = 2};
  example.indices = {2, 2, 3};
  example.derivative_matrix =
      varying_entries({{0, 0}, {1, 0}, {1, 1}}, [](double t) { return std::array{1.0, eta * t, 1.0}; });
  example.value_matrix = varying_entries({{0, 2}, {1, 0}, {2, 0}, {2, 1}},
                                         [](double t) { return std::array{1.0, eta + 1, eta * t, 1.0}; });
  example.forcing = varying_entries({{0, 0}, {1, 0}, {2, 0}}, [](double t) {
    const Waves s(t);
    return std::array{s.dx2 + s.x1, eta * t * s.dx2 + s.dx3 + (eta + 1) * s.x2, eta * t * s.x2 + s.x3};
  });
  example.problem.exact = vector_function([](double t) {
    const Waves s(t);
    return std::array{s.x2, s.x3, s.x1};
  });
  example.problem.exact_derivative = vector_function([](double t) {
    const Waves s(t);
    return std::array{s.dx2, s.dx3};
  });
  example.complete();
  return example;
}

Example hessenberg2() {
  constexpr double eta = -25;
  constexpr double lambda = -1;
  Example example;
  example.problem = {.name = "hessenberg2", .unknowns = 3, .differentiated = 2};
  example.indices = {1, 1, 2};
  example.derivative_matrix = constant_entries({{0, 0, 1}, {1, 1, 1}});
  example.value_matrix =
      varying_entries({{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {2, 0}, {2, 1}}, [](double t) {
        const double s = eta * t;
        return std::array{lambda, -1.0, -1.0, s * (1 - s) - eta, lambda, -s, 1 - s, 1.0};
      });
  example.forcing = varying_entries({{0, 0}, {1, 0}, {2, 0}}, [](double t) {
    const Waves w(t);
    const double s = eta * t;
    return std::array{w.dx1 + lambda * w.x1 - w.x2 - w.x3,
                      w.dx2 + (s * (1 - s) - eta) * w.x1 + lambda * w.x2 - s * w.x3, (1 - s) * w.x1 + w.x2};
  });
  example.problem.exact = vector_function([](double t) {
    const Waves s(t);
    return std::array{s.x1, s.x2, s.x3};
  });
  example.problem.exact_derivative = vector_function([](double t) {
    const Waves s(t);
    return std::array{s.dx1, s.dx2};
  });
  example.start_exactly(0);
  example.complete();
  return example;
}

Example campbell_moore() {
  constexpr double rho = 5;
  Example example;
  example.problem = {.name = "campbell_moore", .end = 5, .unknowns = 7, .differentiated = 6};
  example.indices = {1, 1, 1, 2, 2, 2, 3};
  example.derivative_matrix =
      constant_entries({{0, 0, 1}, {1, 1, 1}, {2, 2, 1}, {3, 3, 1}, {4, 4, 1}, {5, 5, 1}});
  const Positions positions{{0, 3}, {1, 4}, {2, 5}, {3, 2}, {3, 4}, {3, 5}, {3, 6}, {4, 2},
                            {4, 3}, {4, 5}, {4, 6}, {5, 2}, {5, 6}, {6, 0}, {6, 1}, {6, 2}};
  example.value_matrix = varying_entries(positions, [](double t) {
    const double s = std::sin(t);
    const double c = std::cos(t);
    const std::array g{2 * rho * c * c, 2 * rho * s * c, -2 * rho * s};
    return std::array{-1.0, -1.0, -1.0, s, 1.0, -c, -g[0], -c, -1.0, -s, -g[1], 1.0, -g[2], g[0], g[1], g[2]};
  });
  example.forcing = varying_entries({{3, 0}, {4, 0}, {5, 0}}, [](double t) {
    const double s = std::sin(t);
    const double c = std::cos(t);
    return std::array{s * (8 * c * c - 2), c * (8 * s * s - 4), 2 * (s * s - c * c)};
  });
  example.problem.exact = vector_function([](double t) {
    const double s = std::sin(t);
    const double c = std::cos(t);
    return std::array{s, c, 2 * c * c, c, -s, -4 * s * c, -s / rho};
  });
  example.problem.exact_derivative = vector_function([](double t) {
    const double s = std::sin(t);
    const double c = std::cos(t);
    return std::array{c, -s, -4 * s * c, -s, -c, 4 * (s * s - c * c)};
  });
  for (const int unknown : {1, 2, 4, 5}) {
    example.start_exactly(unknown);
  }
  example.complete();
  return example;
}

/// Zero unless the name is the stem and an odd number of unknowns.
int masses_in(std::string_view name, std::string_view stem) {
  if (!name.starts_with(stem)) {
    return 0;
  }
  int unknowns = 0;
  const char* const end = name.data() + name.size();
  const bool is_number = std::from_chars(name.data() + stem.size(), end, unknowns).ptr == end;
  return is_number && unknowns >= 5 && unknowns < 1000 && unknowns % 2 == 1 ? unknowns / 2 : 0;
}

}  // namespace

void Example::complete() {
  problem.derivative_matrix = derivative_matrix.function();
  problem.value_matrix = value_matrix.function();
  problem.forcing = forcing.function();
}

void Example::start_exactly(int unknown) {
  std::vector<double> factors(problem.unknowns);
  factors[unknown] = 1;
  problem.conditions.push_back({.at_start = factors, .value = exact_values(problem, problem.start)[unknown]});
}

Entries constant_entries(const std::vector<Entry>& entries) {
  Positions positions;
  for (const Entry& entry : entries) {
    positions.push_back({entry.row, entry.column});
  }
  const auto evaluate = [entries](std::span<const double> times, std::span<double> values) {
    for (std::size_t p = 0; p < entries.size(); ++p) {
      std::ranges::fill(values.subspan(p * times.size(), times.size()), entries[p].value);
    }
  };
  return {positions, evaluate, true};
}

lsdae::Problem read_from_file(const Example& example) {
  return example.file_text.empty() ? lsdae::read_problem(example.problem.name)
                                   : lsdae::parse_problem(example.file_text);
}

std::vector<double> exact_values(const lsdae::Problem& problem, double t) {
  std::vector<double> values(problem.unknowns);
  problem.exact(t, {values.data(), problem.unknowns, 1});
  return values;
}

std::vector<double> exact_derivatives(const lsdae::Problem& problem, double t) {
  std::vector<double> values(problem.differentiated);
  problem.exact_derivative(t, {values.data(), problem.differentiated, 1});
  return values;
}

Example example_named(const std::string& name) {
  for (const auto make : {index3, hessenberg2, campbell_moore}) {
    if (Example example = make(); example.problem.name == name) {
      return example;
    }
  }
  if (const int masses = masses_in(name, "chain")) {
    return chain(masses);
  }
  if (const int masses = masses_in(name, "reduced_chain")) {
    return reduced_chain(masses);
  }
  throw lsdae::InvalidInput(
      fmt::format("there is no problem '{}'; choose index3, hessenberg2, campbell_moore, or chainM or "
                  "reduced_chainM with an odd M from 5 to 999, such as chain51",
                  name));
}

}  // namespace bench
