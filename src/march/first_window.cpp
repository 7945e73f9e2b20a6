#include "march/first_window.hpp"

#include <algorithm>

#include "march/run.hpp"
#include "march/timetable.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {
namespace {

using namespace marching;

class Search {
 public:
  Search(const Pass& pass, bool lacks_conditions)
      : pass_(pass), m_(pass.problem().unknowns), run_(pass), state_(pass), guess_(pass.start) {
    left_.holds_conditions = true;
    left_.anchor_weight = lacks_conditions ? anchor_weight : 0;
  }

  FirstWindow run() {
    const Timetable timetable(pass_.problem(), pass_.is_backward);
    const double longest = longest_first_window(pass_.problem(), pass_.is_backward);
    double step = std::abs(guess_.step());
    bool has_shrunk = false;
    FirstWindow found;
    for (int failures = 0, tries = 0; failures < most_first_failures && tries < most_first_tries; ++tries) {
      timetable.lay_out(0, state_.time, step, 1, points_);
      step = std::abs(points_[1] - points_[0]);
      run_.begin(Team(), points_, left_, state_);
      const bool converged = iterate(true) || iterate(false);
      note_residual();
      const double tail = converged ? relative_tail() : HUGE_VAL;
      if (tail < rough_first_window) {
        guess_ = WindowCurve(run_.basis());
        guess_.assign(points_[0], run_.step(0), run_.coefficients(0));
      }
      if (tail < resolved_first_window && residual_ < resolved_first_window) {
        found = {guess_, state_.scales};
        // The modes at a poor guess can suggest a window so short that rounding swamps the derivatives.
        if (has_shrunk || first_lengthening * step > longest) {
          break;
        }
        step *= first_lengthening;
        continue;
      }
      if (found.curve) {
        break;
      }
      has_shrunk = true;
      // A window that is smooth and still does not fit is a local minimum, which a shorter one may lack.
      const bool is_rough = tail < rough_first_window && tail >= resolved_first_window;
      failures += is_rough ? 0 : 1;
      step *= is_rough
                  ? std::clamp(std::pow(resolved_first_window / 100 / tail, 1.0 / pass_.degree), 0.1, 0.7)
                  : 0.1;
    }
    return found;
  }

 private:
  /// From the iterate, since nothing else is known of the sizes yet.
  void rescale() {
    run_.take_jacobians();
    const WindowJacobians& jacobians = run_.jacobians();
    std::vector<EntrySize> couplings;
    for (std::size_t b = 0; b < jacobians.blocks().size(); ++b) {
      if (const double size = jacobians.derivative_size(0, b) + jacobians.value_size(0, b); size > 0) {
        couplings.push_back(
            {jacobians.pattern().blocks[b].equation, jacobians.pattern().blocks[b].unknown, size});
      }
    }
    std::vector<double> sizes(m_);
    std::vector<bool> vanishes(m_);
    for (int u = 0; u < m_; ++u) {
      sizes[u] = run_.basis().bound(run_.coefficients(0), u);
      vanishes[u] = !(sizes[u] > vanishing_share * state_.scales[u]);
    }
    const std::vector<double> implied = implied_sizes(couplings, sizes, vanishes);
    for (int u = 0; u < m_; ++u) {
      state_.scales[u] = std::isnormal(implied[u]) ? std::max(implied[u], sizes[u]) : state_.scales[u];
    }
  }

  /// Without damping, steps are shortened only to stay finite. That passes the ridges in the residual which
  /// a guess that is off by orders leaves between itself and the solution.
  bool iterate(bool damps) {
    run_.predict(guess_);
    run_.evaluate();
    for (int iteration = 0; iteration < most_damped_steps; ++iteration) {
      rescale();
      run_.factor(state_.scales);
      const double before = run_.residual_norm();
      run_.correct(Team());
      const double change = run_.relative_correction(state_);
      if (!std::isfinite(change)) {
        return false;
      }
      run_.evaluate();
      if (change < settled_first_window) {
        return true;
      }
      double length = 1;
      // Not below the last residual itself, which rounding may prevent.
      const double acceptable = damps ? before * (1 + settled_first_window) + settled_residual : HUGE_VAL;
      for (; !(run_.residual_norm() < acceptable); length /= 2) {
        if (length < shortest_damping) {
          return change < rough_first_window;
        }
        run_.take_back(length / 2);
        run_.evaluate();
      }
      if (before < settled_residual) {
        return true;
      }
    }
    return false;
  }

  /// Only the differentiated unknowns count, since rounding may be large in the others.
  [[nodiscard]] double relative_tail() const {
    const WindowBasis& basis = run_.basis();
    double largest = 0;
    for (int u = 0; u < basis.differentiated; ++u) {
      const double* const end = run_.coefficients(0) + basis.first_column(u) + basis.width(u);
      const double noise = noise_floor * run_.rounding() * run_.solver().amplification(0, u) * basis.degree;
      raise_to(largest, (std::abs(end[-1]) + std::abs(end[-2]) - noise) /
                            (basis.degree * run_.solver().mattering_size(0, u)));
    }
    return std::max(largest, std::min(residual_, rough_first_window / 2) / surprising);
  }

  void note_residual() {
    residual_ = 0;
    for (int e = 0; e < m_; ++e) {
      for (const double value : run_.residual(0, e).first(run_.basis().nodes())) {
        raise_to(residual_, std::abs(value) / run_.solver().row_size(0, e));
      }
    }
  }

  const Pass& pass_;
  int m_;
  Run run_;
  MarchState state_;
  WindowCurve guess_;
  LeftEnd left_;
  std::vector<double> points_;
  double residual_ = 0;
};

}  // namespace

double longest_first_window(const Problem& problem, bool is_backward) {
  return std::min(first_window_share * (problem.end - problem.start),
                  Timetable(problem, is_backward).piece(0).length());
}

FirstWindow solve_first_window(const Pass& pass, bool lacks_conditions) {
  return Search(pass, lacks_conditions).run();
}

}  // namespace lsdae::detail
