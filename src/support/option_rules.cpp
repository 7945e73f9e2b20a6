#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>

#include "support/limits.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

class Rules {
 public:
  explicit Rules(const Options& options) : prefix_("-" + options.prefix + "lsdae_") {}

  template <class Value>
  void require(bool holds, std::string_view option, Value value, std::string_view rule) const {
    if (!holds) {
      throw InvalidInput(fmt::format("{}{} is {}, but must be {}", prefix_, option, value, rule));
    }
  }

  void count(std::string_view option, std::optional<std::int64_t> value, std::int64_t least,
             std::int64_t most) const {
    if (value && (*value < least || *value > most)) {
      require(false, option, *value, fmt::format("from {} to the limit of {}", least, most));
    }
  }

  void positive(std::string_view option, double value) const {
    require(value > 0 && std::isfinite(value), option, value, "positive and finite");
  }

  void increasing(std::string_view option, std::span<const double> points) const {
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (!std::isfinite(points[i] - points[i - 1]) || points[i] <= points[i - 1]) {
        throw InvalidInput(
            fmt::format("the points of {}{} must increase, but point {} is {} and point {} is {}", prefix_,
                        option, i, points[i - 1], i + 1, points[i]));
      }
    }
  }

  void reference_points(std::string_view option, std::span<const double> points, int most) const {
    increasing(option, points);
    require(std::ssize(points) <= most, option, "too long",
            fmt::format("within the limit of {} points", most));
    for (const double point : points) {
      require(point >= 0 && point <= 1, option, point, "within [0, 1]");
    }
  }

  void exclusive(bool both, std::string_view first, std::string_view second) const {
    if (both) {
      throw InvalidInput(fmt::format("{0}{1} and {0}{2} disagree; give only one", prefix_, first, second));
    }
  }

 private:
  std::string prefix_;
};

}  // namespace

int fixed_degree(const Options& options) {
  return options.degree.value_or(
      options.basis_points.empty() ? 8 : static_cast<int>(options.basis_points.size()));
}

void validate(const Options& options) {
  const Rules rules(options);
  const double rtol = options.rtol.value_or(1e-8);
  const double atol = options.atol.value_or(0);
  rules.require(rtol >= 0 && rtol < 1, "rtol", rtol, "at least 0 and below 1");
  rules.require(atol >= 0 && std::isfinite(atol), "atol", atol, "at least 0 and finite");
  rules.require(rtol > 0 || atol > 0, "rtol", rtol, "positive unless there is an absolute tolerance");

  rules.count("degree", options.degree, 1, limits::degree);
  rules.count("intervals", options.intervals, 1, limits::intervals);
  rules.count("node_count", options.node_count, 2, limits::node_count);
  rules.count("max_rounds", options.max_rounds, 1, 100'000);
  rules.count("max_intervals", options.max_intervals, 1, limits::intervals);
  rules.positive("condition_weight", options.condition_weight);
  rules.positive("kkt_alpha", options.kkt_alpha);

  rules.exclusive(options.intervals && !options.mesh.empty(), "intervals", "mesh");
  rules.exclusive(has_mesh(options) && options.strategy == Strategy::marching, "strategy",
                  options.intervals ? "intervals" : "mesh");
  rules.require(options.mesh.size() != 1, "mesh", "one point", "at least the two ends");
  rules.increasing("mesh", options.mesh);
  rules.reference_points("basis_points", options.basis_points, limits::degree);
  rules.require(options.basis_points.empty() || options.basis == Basis::runge_kutta, "basis",
                name(options.basis), "runge_kutta where its points are given");
  rules.reference_points("node_points", options.node_points, limits::node_count);
  rules.exclusive(!options.node_points.empty() && options.node_count &&
                      *options.node_count != std::ssize(options.node_points),
                  "node_count", "node_points");
}

}  // namespace lsdae::detail
