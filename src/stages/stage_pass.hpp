#pragma once

#include "estimate/verdict.hpp"
#include "march/timetable.hpp"
#include "parallel/budget.hpp"
#include "stages/record.hpp"
#include "stages/sparse_guard.hpp"
#include "stages/window_errors.hpp"

namespace lsdae::detail {

/// What all marches of one solve share, their factors above all.
struct StageMarcher {
  /// All but the options must outlive this. Collective.
  StageMarcher(const Comm& comm, const Problem& dae_problem, SparseDae& dae, const Options& options);

  const Problem& problem;
  /// Here and below, groups of unknowns take the place of unknowns.
  Tolerance tolerance;
  Timetable timetable;
  WindowSystem window;
  ErrorMeter meter;
  SparseGuard guard;
};

/// The settings of one march.
struct StagePass {
  /// The first takes the longest steps whatever their errors. It finds the sizes of the unknowns for the
  /// price of one set of factors.
  bool is_pilot = true;
  /// The error of a window may be this share of what the tolerance allows.
  double share = 1;
  double first_step = HUGE_VAL;
  /// Of the step that the growing modes allow. While they are faint, no tolerance shortens it.
  double growth_share = 1;
  std::vector<double> expected_sizes;
  std::int64_t most_windows = 0;
};

struct StagePassResult {
  enum class End {
    finished,
    cap,
    /// No step succeeds.
    breakdown,
    /// The stage matrices are singular at any step.
    singular,
    /// The equations demand a jump of differentiated unknowns.
    jump,
  };

  End end = End::finished;
  /// How far it came.
  double time = 0;
  ErrorEstimate estimate;
  double squared_residual = 0;
  /// The largest error of a window, over what it was allowed.
  double worst_window = 0;
  double first_step = 0;
  /// For a jump: the group with the largest, and its size.
  int jumping_group = 0;
  double jump = 0;
};

/// Marches once, into an empty record. Collective.
StagePassResult march_by_stages(StageMarcher& marcher, const StagePass& pass, const Budget& budget,
                                Record& record);

}  // namespace lsdae::detail
