#pragma once

#include <cstdint>
#include <limits>

namespace lsdae::detail {

/// Chooses the length of the next windows, and how many to try at once.
///
/// An error of order p that was e times what is allowed asks for the step h (0.2 / e)^(1/p) (Hairer, Norsett
/// and Wanner, Solving ODEs I, section II.4). While the step is steady, windows of one length go in runs,
/// which double with each success. A run holds on to the step of its hardest window.
class StepControl {
 public:
  /// What became of a run. Errors are over what is allowed.
  struct Outcome {
    double step = 0;
    int tried = 1;
    /// The windows before the first that failed.
    int accepted = 0;
    double worst_accepted = 0;
    /// That of the first failure. At most 1 if the run was cut short for another reason.
    double failure = 0;
    /// A limit on the next step from elsewhere.
    double longest_step = std::numeric_limits<double>::infinity();
  };

  StepControl() = default;
  StepControl(int order, int longest_run) : order_(order), longest_run_(longest_run) {}

  /// Forgets the past, as at a breakpoint.
  void restart(double step);
  void update(const Outcome& outcome);

  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] int run_length() const { return run_length_; }
  /// Since the last accepted window.
  [[nodiscard]] int rejections() const { return rejections_; }

 private:
  [[nodiscard]] double factor_for(double error) const;
  void reject(const Outcome& outcome);
  void accept(const Outcome& outcome);

  int order_ = 1;
  int longest_run_ = 1;
  double step_ = 0;
  int run_length_ = 1;
  int rejections_ = 0;
  bool was_steady_ = false;
  /// The runs of the greatest length so far, and their number when a longer step was last tried.
  std::int64_t full_runs_ = 0;
  std::int64_t waited_ = 1;
  /// The step that the last single window asked for. Zero if there was none.
  double last_wish_ = 0;
};

}  // namespace lsdae::detail
