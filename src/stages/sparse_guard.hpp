#pragma once

#include "march/growth_guard.hpp"
#include "stages/window_system.hpp"

namespace lsdae::detail {

/// The growth guard of a march by stage solves: a proof where there is one, else a search.
class SparseGuard {
 public:
  /// The window must outlive this. `duration` is that of the whole interval.
  SparseGuard(const WindowSystem& window, double duration, std::string prefix)
      : window_(window), duration_(duration), prefix_(std::move(prefix)) {}

  /// Looks at those of the window's Jacobians that differ notably from the last one seen. Collective.
  void look(double step);

  /// The longest step that follows the growing modes of the last window.
  [[nodiscard]] double longest_step() const;
  /// These are about all windows so far.
  [[nodiscard]] bool has_failed() const { return has_failed_; }
  [[nodiscard]] bool may_oscillate() const { return may_oscillate_; }
  [[nodiscard]] std::string method() const {
    return has_failed_ ? "failed" : has_searched_ ? "search" : "proof";
  }

 private:
  [[nodiscard]] bool differs(const Pencil& pencil, double step) const;
  Modes modes_of(const Pencil& pencil);

  const WindowSystem& window_;
  double duration_;
  std::string prefix_;
  std::shared_ptr<const Pencil> seen_;
  Modes seen_modes_;
  Modes modes_;
  bool has_failed_ = false;
  bool has_searched_ = false;
  bool may_oscillate_ = false;
};

}  // namespace lsdae::detail
