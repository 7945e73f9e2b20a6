#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "examples.hpp"

namespace bench {

struct IdaSettings {
  /// Both relative and absolute, since the unknowns are of size 1.
  double tolerance = 1e-6;
  /// Each level of an unknown's index above 1 multiplies its absolute tolerance by this.
  double loosening = 1;
  /// Whether the error test leaves out the unknowns that are undifferentiated or of higher index.
  bool suppresses = false;
  /// Whether each change of the step or the order renews the Jacobian.
  bool renews_jacobian = false;

  [[nodiscard]] std::string text() const;
};

/// Integrates from the exact initial values and derivatives, with the analytic Jacobian. The result has the
/// layout of Solution::values, and is absent if IDA gives up.
std::optional<std::vector<double>> integrate_with_ida(const Example& example, const IdaSettings& settings,
                                                      std::span<const double> times);

}  // namespace bench
