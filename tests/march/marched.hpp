#pragma once

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <functional>
#include <lsdae/lsdae.hpp>
#include <optional>
#include <string>

namespace lsdae::test {

/// A solve that must have marched, whether or not it met the tolerance.
struct Marched {
  explicit Marched(const Problem& problem, const Options& options = {}) {
    try {
      x = solve(MPI_COMM_WORLD, problem, options);
    } catch (const ToleranceNotMet& failure) {
      x = failure.best();
      message = failure.what();
    }
    BOOST_CHECK(x->summary().strategy == Strategy::marching);
  }
  explicit Marched(const char* text, const Options& options = {}) : Marched(parse_problem(text), options) {}

  /// The largest error of a shown unknown at a thousand times, relative to the reference's own size. The
  /// reference is in long double, and shares nothing with the solver.
  [[nodiscard]] double error(int unknown, const std::function<long double(long double)>& reference) const {
    std::vector<double> times(1001);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double share = std::pow(static_cast<double>(i) / 1000, 1.37);
      times[i] = std::min(x->start() + share * (x->end() - x->start()), x->end());
    }
    const std::vector<double> values = x->values(times);
    long double largest = 0;
    long double size = 0;
    for (std::size_t i = 0; i < times.size(); ++i) {
      size = std::max(size, std::abs(reference(times[i])));
      largest = std::max(largest, std::abs(values[i * x->names().size() + unknown] - reference(times[i])));
    }
    return static_cast<double>(largest / size);
  }

  void check(int unknown, const std::function<long double(long double)>& reference,
             double rtol = 1e-8) const {
    BOOST_CHECK_MESSAGE(message.empty(), message);
    BOOST_CHECK_LE(error(unknown, reference), rtol);
  }

  std::optional<Solution> x;
  std::string message;
};

}  // namespace lsdae::test
