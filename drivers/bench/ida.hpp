#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "examples.hpp"
#include "nonlinear_examples.hpp"

namespace bench {

struct IdaSettings {
  /// Relative, and times an unknown's size also absolute.
  double tolerance = 1e-6;
  /// Each level of an unknown's index above 1 multiplies its absolute tolerance by this.
  double loosening = 1;
  /// Whether the error test leaves out the unknowns that are undifferentiated or of higher index.
  bool suppresses = false;
  /// Whether each change of the step or the order renews the Jacobian.
  bool renews_jacobian = false;

  [[nodiscard]] std::string text() const;
};

/// The settings worth trying, apart from the tolerance, for a DAE of this index.
std::vector<IdaSettings> ida_variants(int index);

/// Consistent initial values, and the unknowns' sizes.
struct IdaStart {
  double time;
  std::vector<double> values;
  std::vector<double> slopes;
  std::vector<double> sizes;
};

/// Integrates from the exact initial values and derivatives, with the analytic Jacobian. The result has the
/// layout of Solution::values, and is absent if IDA gives up.
std::optional<std::vector<double>> integrate_with_ida(const Example& example, const IdaSettings& settings,
                                                      std::span<const double> times);

/// The same for a nonlinear DAE.
std::optional<std::vector<double>> integrate_with_ida(const CompiledForm& form, const IdaStart& start,
                                                      const IdaSettings& settings,
                                                      std::span<const double> times);

}  // namespace bench
