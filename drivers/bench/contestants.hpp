#pragma once

#include <functional>
#include <string>

#include "case.hpp"
#include "examples.hpp"

namespace bench {

/// One run from the callbacks to a solution.
struct Run {
  /// All but the diagnosis and the assembly: set-up, allocation and freeing count.
  double factor_solve_seconds = 0;
  double total_seconds = 0;
  /// In H1_D. It is computed outside the timed part, and only on request.
  double error = 0;
  /// The settings that it chose, or why it failed.
  std::string remark;
};

/// It refers to the example, and keeps nothing else from one run to the next.
using Contestant = std::function<Run(bool with_error)>;

Contestant lsdae_contestant(const Example& example, const Case& mesh);
/// The library's KKT system, factored by MUMPS.
Contestant mumps_contestant(const Example& example, const Case& mesh);
/// SuiteSparseQR, with the settings that prove fastest in trials on a part of the mesh.
Contestant spqr_contestant(const Example& example, const Case& mesh);

/// Of the function with these coefficients in the Legendre basis.
double error_of(const Example& example, const Case& mesh, std::span<const double> coefficients);

}  // namespace bench
