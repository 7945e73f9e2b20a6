#pragma once

#include <cstdint>
#include <lsdae/options.hpp>
#include <string>

namespace bench {

/// An example on a mesh of equal intervals.
struct Case {
  std::string problem;
  int degree = 0;
  std::int64_t intervals = 0;

  [[nodiscard]] lsdae::Options options() const { return {.degree = degree, .intervals = intervals}; }
  bool operator==(const Case&) const = default;
};

}  // namespace bench
