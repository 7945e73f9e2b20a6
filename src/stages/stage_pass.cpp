#include "stages/stage_pass.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "estimate/constants.hpp"
#include "linear/correction.hpp"
#include "march/constants.hpp"
#include "march/step_control.hpp"
#include "march/window_array.hpp"
#include "parallel/database.hpp"
#include "problem/validate.hpp"
#include "stages/constants.hpp"
#include "stages/ladder.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

using namespace stages;
using End = StagePassResult::End;

Tolerance group_tolerance(const Problem& problem, const SizeGroups& groups, const Options& options) {
  Tolerance tolerance{options.rtol.value_or(marching::assumed_rtol), options.atol.value_or(0),
                      std::vector<bool>(groups.count), std::vector<double>(groups.count)};
  for (const int u : shown_of(problem)) {
    tolerance.is_shown[groups.of_unknown[u]] = true;
    tolerance.absolute[groups.of_unknown[u]] = tolerance.atol;
  }
  return tolerance;
}

/// Each two degrees cost one more complex factorization.
int degree_for(const Options& options) {
  const double rtol = options.rtol.value_or(0) > 0 ? *options.rtol : marching::assumed_rtol;
  return options.degree.value_or(rtol >= loose_rtol ? 5 : rtol >= tight_rtol ? 7 : 9);
}

class March {
 public:
  March(StageMarcher& marcher, const StagePass& pass, const Budget& budget, Record& record)
      : marcher_(marcher),
        window_(marcher.window),
        pass_(pass),
        budget_(budget),
        record_(record),
        groups_(window_.dae.groups.count),
        duration_(marcher.problem.end - marcher.problem.start),
        values_(window_.dae.start),
        gaps_{std::vector<double>(values_.size()), std::vector<double>(values_.size())},
        noise_(groups_),
        lost_(groups_),
        control_(window_.radau.degree, 1) {
    result_.time = marcher.problem.start;
    result_.estimate = {noise_, noise_, noise_, 0};
    control_.restart(pass.first_step);
  }

  StagePassResult run() {
    for (int piece = 0; piece < marcher_.timetable.pieces() && result_.end == End::finished; ++piece) {
      cross(marcher_.timetable.piece(piece));
      // A mode that is too fast for the windows loses its amplitude, and each breakpoint may feed it anew.
      if (piece > 0 && marcher_.guard.may_oscillate()) {
        std::ranges::transform(lost_, piece_errors_, lost_.begin(), std::plus());
      }
    }
    ErrorEstimate& estimate = result_.estimate;
    std::ranges::transform(estimate.truncation, lost_, estimate.truncation.begin(), std::plus());
    estimate.modes_resolved = !marcher_.guard.has_failed() && follows_modes();
    return std::move(result_);
  }

 private:
  /// Whether the growing modes allow the march to arrive. If not, it goes on without them.
  [[nodiscard]] bool follows_modes() const {
    return !window_.dae.has_constant_coefficients ||
           marcher_.guard.longest_step() * static_cast<double>(most_windows) > duration_;
  }

  [[nodiscard]] double longest_step(double time) const {
    return std::min({longest_share * duration_, marcher_.timetable.reach(time),
                     follows_modes() ? pass_.growth_share * marcher_.guard.longest_step() : HUGE_VAL});
  }

  void cross(const Piece& piece) {
    Ladder ladder(piece.start, piece.end);
    piece_errors_.assign(groups_, 0);
    jumps_.assign(groups_, 0);
    ladder.descend(control_.step(), marcher_.timetable.shortest_step(piece.start));
    for (int rejections = 0; !ladder.is_at_end();) {
      if (record_.windows() >= pass_.most_windows) {
        result_.end = End::cap;
        return;
      }
      const double shortest = marcher_.timetable.shortest_step(ladder.from());
      ladder.descend(longest_step(ladder.from()), shortest);
      const double step = ladder.step();
      const double ratio = attempt(ladder);
      if (ratio <= 1 || (pass_.is_pilot && std::isfinite(ratio))) {
        rejections = 0;
        accept(ladder, ratio);
        continue;
      }
      if (ladder.is_at_start() && std::isfinite(ratio) && takes_unseen_jump()) {
        continue;
      }
      control_.update({.step = step, .failure = ratio});
      const bool is_hopeless = ++rejections >= hopeless_rejections && ladder.is_at_start();
      const double wish = is_hopeless            ? plunge * step
                          : std::isfinite(ratio) ? std::min(control_.step(), step / 2)
                                                 : failed_shrinking * step;
      if (singular_ >= singular_steps || !ladder.descend(wish, shortest)) {
        result_.end = result_.jump > 0              ? End::jump
                      : singular_ >= singular_steps ? End::singular
                                                    : End::breakdown;
        return;
      }
    }
  }

  /// The error of the next window over what it is allowed. Infinite if it cannot be solved.
  double attempt(const Ladder& ladder) {
    const auto outcome = window_.begin(ladder.from(), ladder.to(), ladder.step(), values_);
    // A pencil that has been factored once is regular.
    has_factored_ = has_factored_ || outcome == ShiftedSolver::Outcome::factored;
    singular_ = outcome == ShiftedSolver::Outcome::singular && !has_factored_ ? singular_ + 1 : 0;
    if (outcome != ShiftedSolver::Outcome::factored || !solve()) {
      return HUGE_VAL;
    }
    marcher_.guard.look(ladder.step());
    if (ladder.step() > marching::guard_slack * marcher_.guard.longest_step() && follows_modes()) {
      return HUGE_VAL;
    }
    errors_ = marcher_.meter.measure(gaps_, record_.windows(), sizes_);
    // What is within the noise counts so little that the step doubles, which lowers the noise.
    const double in_noise = std::ldexp(1.0, -window_.radau.degree - 2);
    double ratio = errors_.residual /
                   (marching::aimed_error * std::max(marcher_.tolerance.rtol, estimate::small_residual));
    for (int g = 0; g < groups_; ++g) {
      const double noise = noise_floor * errors_.noise[g];
      const double error = std::max(in_noise * errors_.local[g], errors_.local[g] - noise);
      raise_to(ratio, ratio_of(error, wanted(g) / truncation_safety + noise));
      raise_to(ratio, std::isfinite(noise + errors_.drift[g]) ? 0 : HUGE_VAL);
    }
    return ratio;
  }

  /// Hidden unknowns are held to rtol too: what they lose unseen would reach the shown ones later.
  [[nodiscard]] double wanted(int group) const {
    const Tolerance& tolerance = marcher_.tolerance;
    return pass_.share * (tolerance.rtol > 0 ? tolerance.wanted(group, sizes_[group])
                                             : tolerance.allowed(group, sizes_[group]));
  }

  void measure_sizes() {
    peaks_ = sizes_ = group_peaks(window_, column_peaks(window_.values(window_.radau.nodes)));
    for (int g = 0; g < groups_; ++g) {
      raise_to(sizes_[g], std::max(result_.estimate.sizes[g], pass_.expected_sizes[g]));
    }
  }

  /// False if the corrections do not settle.
  bool solve() {
    const SparseDae& dae = window_.dae;
    Matrix change = window_.residual(window_.radau.nodes);
    window_.solve_frozen({&change, 1});
    window_.increments = Matrix(change) * -1.0;
    measure_sizes();
    if (!std::ranges::all_of(sizes_, [](double size) { return std::isfinite(size); })) {
      return false;
    }
    if (trusted_ > 0) {
      --trusted_;
      return true;
    }
    double relative = HUGE_VAL;
    const auto step = [&] {
      if (relative == HUGE_VAL || (!dae.is_linear && relative > settled)) {
        window_.linearize();
      }
      change = window_.residual(window_.radau.nodes);
      window_.solve({&change, 1}, scales_of(dae, sizes_));
      const std::vector<double> changes = group_peaks(window_, column_peaks(change));
      window_.increments = std::move(window_.increments) - change;
      measure_sizes();
      double size = 0;
      relative = 0;
      for (int g = 0; g < groups_; ++g) {
        const double floor = noise_floor * (noise_[g] + double_rounding * sizes_[g]);
        raise_to(size, ratio_of(changes[g], correction_share * wanted(g) + floor));
        raise_to(relative, ratio_of(changes[g], sizes_[g] + floor / settled));
      }
      return size;
    };
    const Corrected corrected = correct(step, most_corrections);
    if (dae.has_constant_coefficients && corrected.end == Corrected::End::converged && corrected.steps == 1) {
      trusted_ = trusted_windows;
    }
    // The estimate holds what is left, as long as the linearization does.
    return corrected.end != Corrected::End::not_finite && (dae.is_linear || relative <= settled);
  }

  /// After a rejection at the start of a piece. A jump is the distance of the start from the polynomial
  /// through the nodes, if it stays as the step shrinks. One that leaves A x as it is only mends the start.
  bool takes_unseen_jump() {
    Matrix jump = window_.radau.to_start * window_.increments;
    for (int u = 0; u < jump.columns(); ++u) {
      jump(0, u) = window_.dae.is_differentiated[u] ? jump(0, u) : 0;
    }
    const std::vector<double> magnitudes = column_peaks(jump);
    const std::vector<double> before = std::exchange(jumps_, group_peaks(window_, magnitudes));
    result_.jump = 0;
    for (int g = 0; g < groups_; ++g) {
      if (jumps_[g] > std::max(wanted(g), result_.jump) &&
          std::abs(jumps_[g] - before[g]) < lasting_jump * jumps_[g]) {
        result_.jump = jumps_[g];
        result_.jumping_group = g;
      }
    }
    if (result_.jump == 0 || mended_at_ == window_.start_time()) {
      return false;
    }
    std::vector<double> room(magnitudes.size());
    std::vector<double> seen(magnitudes.size());
    for (std::size_t u = 0; u < room.size(); ++u) {
      const int group = window_.dae.groups.of_unknown[window_.dae.first + u];
      room[u] = unseen_jump * magnitudes[u] + marching::aimed_error * wanted(group) / truncation_safety;
    }
    room = window_.terms(room, seen);
    add_product(window_.comm, window_.pencil().a, jump.row(0), seen);
    if (window_.comm.any(
            !std::ranges::equal(seen, room, [](double x, double most) { return std::abs(x) <= most; }))) {
      return false;
    }
    std::ranges::transform(values_, jump.row(0), values_.begin(), std::plus());
    std::ranges::transform(gaps_.truncation, jump.row(0), gaps_.truncation.begin(), std::plus());
    mended_at_ = window_.start_time();
    return true;
  }

  void accept(Ladder& ladder, double ratio) {
    ErrorEstimate& estimate = result_.estimate;
    for (int g = 0; g < groups_; ++g) {
      raise_to(estimate.sizes[g], peaks_[g]);
      raise_to(estimate.truncation[g], truncation_safety * (errors_.local[g] + errors_.drift[g]));
      raise_to(estimate.rounding[g], estimate::rounding_safety * errors_.noise[g] +
                                         marching::storage_roundings * double_rounding * peaks_[g]);
      raise_to(piece_errors_[g], truncation_safety * errors_.local_end[g]);
    }
    raise_to(estimate.residual, errors_.residual);
    raise_to(result_.worst_window, ratio);
    result_.squared_residual += errors_.squared_residual * ladder.step() / duration_;
    result_.first_step = record_.windows() == 0 ? ladder.step() : result_.first_step;
    result_.time = ladder.to();
    result_.jump = 0;
    noise_ = errors_.noise;
    gaps_ = std::move(errors_.gaps);
    window_.comm.together([&] { record_.add(); });
    std::ranges::transform(values_, window_.increments.row(window_.radau.degree - 1), values_.begin(),
                           std::plus());

    control_.update({.step = ladder.step(), .accepted = 1, .worst_accepted = pass_.is_pilot ? 0 : ratio});
    const double wish = std::max(control_.step(), ladder.step());
    ladder.advance();
    ladder.climb(std::min(wish, longest_step(ladder.from())),
                 [&](double step) { return window_.solver.has_factors(step); });
    if (ladder.is_at_end()) {
      control_.restart(wish);
    }
    budget_.tell(fmt::format("round {:3}: at t = {:g} ({:.0f}%) after {} windows", budget_.rounds(),
                             result_.time, 100 * (result_.time - marcher_.problem.start) / duration_,
                             record_.windows()));
  }

  StageMarcher& marcher_;
  WindowSystem& window_;
  const StagePass& pass_;
  const Budget& budget_;
  Record& record_;
  int groups_;
  double duration_;
  StagePassResult result_;

  /// With which the next window begins.
  std::vector<double> values_;
  Gaps gaps_;
  /// From here on for each group. The noise of the last window, and what earlier pieces may have lost.
  std::vector<double> noise_;
  std::vector<double> lost_;
  std::vector<double> piece_errors_;
  /// Of the window being tried: its largest values, the sizes for its errors, and its jumps.
  std::vector<double> peaks_;
  std::vector<double> sizes_;
  std::vector<double> jumps_;
  WindowErrors errors_;

  StepControl control_;
  /// Windows that may go without a correction.
  int trusted_ = 0;
  /// Steps in a row with a singular matrix.
  int singular_ = 0;
  bool has_factored_ = false;
  std::optional<double> mended_at_;
};

}  // namespace

StageMarcher::StageMarcher(const Comm& comm, const Problem& dae_problem, SparseDae& dae,
                           const Options& options)
    : problem(dae_problem),
      tolerance(group_tolerance(problem, dae.groups, options)),
      timetable(problem, false),
      window(comm, dae, degree_for(options), petsc_prefix(options), just_inside(problem.start, problem.end)),
      meter(window, problem.end - problem.start),
      guard(window, problem.end - problem.start, petsc_prefix(options) + "stage_") {
  if (dae.has_constant_coefficients) {
    guard.look(problem.end - problem.start);
  }
}

StagePassResult march_by_stages(StageMarcher& marcher, const StagePass& pass, const Budget& budget,
                                Record& record) {
  return March(marcher, pass, budget, record).run();
}

}  // namespace lsdae::detail
