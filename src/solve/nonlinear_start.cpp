#include "solve/nonlinear_start.hpp"

#include <algorithm>
#include <array>
#include <lsdae/error.hpp>

#include "march/growth_guard.hpp"
#include "march/march.hpp"
#include "problem/validate.hpp"
#include "support/index_range.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// For the unknowns that neither a condition nor the guess speaks of: a value, and how far they scatter
/// around it. Ones keep clear of most singularities, zeros of most overflows, and the rest of symmetries.
constexpr std::array<std::pair<double, double>, 6> plain_guesses{
    {{1, 0}, {0, 0}, {0.5, 0.3}, {-1, 0.3}, {0, 0.1}, {0, 3}}};

std::vector<double> guessed_values(const Problem& problem, double time, std::size_t attempt) {
  const auto [centre, scatter] = plain_guesses[attempt];
  std::vector<double> values(problem.unknowns);
  for (int u = 0; u < problem.unknowns; ++u) {
    values[u] = centre + scatter * RandomField(attempt)(u);
  }
  apply_guess(problem, {&time, 1}, values);
  for (const SparseCondition& condition : sparse_conditions(problem)) {
    if (condition.terms.size() == 1) {
      values[condition.terms[0].unknown] = (condition.value / condition.terms[0].factor).high;
    }
  }
  return values;
}

/// None where the Jacobians are not finite.
std::optional<Start> linearize(const Problem& problem, const WindowCurve& curve) {
  try {
    Start result{.linear = linearized_on(problem, curve)};
    validate(result.linear);
    result.scaling = fit_scaling(result.linear);
    result.analysis = analyse(result.linear, result.scaling);
    return result;
  } catch (const InvalidInput&) {
    return std::nullopt;
  }
}

/// The essential conditions if later ones are preferred.
std::vector<int> latest_conditions(const Start& start) {
  Problem reversed = start.linear;
  std::ranges::reverse(reversed.conditions);
  std::vector<int> positions = analyse(reversed, start.scaling).essential_conditions;
  for (int& position : positions) {
    position = condition_count(reversed) - 1 - position;
  }
  std::ranges::sort(positions);
  return positions;
}

class StartSearch {
 public:
  StartSearch(const Problem& problem, PreparedProblem& prepared)
      : problem_(problem),
        prepared_(prepared),
        is_backward_(marching_direction(problem) == Direction::backward) {}

  std::optional<Start> run(const Curve* guess) {
    const double time = is_backward_ ? problem_.end : problem_.start;
    if (guess != nullptr) {
      std::vector<double> values(problem_.unknowns);
      guess->taylor(time, 0, values);
      try_guess(values, 0);
    }
    // Equations that are nonlinear in a derivative can be singular for every constant, hence the slopes.
    for (const double slope : {0, 1, -1}) {
      std::vector<double> last;
      for (std::size_t attempt = 0; attempt < (slope == 0 ? plain_guesses.size() : 1) && !is_done();
           ++attempt) {
        if (std::vector<double> values = guessed_values(problem_, time, attempt); values != last) {
          try_guess(last = std::move(values), slope);
        }
      }
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_done() const { return found_ && found_->analysis.diagnosis.objection.empty(); }

  /// The diagnosis at a guess only says which conditions to impose and how long a window to try.
  void try_guess(const std::vector<double>& values, double slope) {
    const double time = is_backward_ ? problem_.end : problem_.start;
    const double direction = is_backward_ ? -1 : 1;
    double step = longest_first_window(problem_, is_backward_);
    const BlockShape shape{problem_.unknowns, problem_.differentiated, 1};
    const std::optional<Start> rough = linearize(problem_, {shape, time, direction * step, values, slope});
    const std::vector<int> all = index_range(0, condition_count(problem_));
    std::vector<int> imposed = all;
    bool lacks_conditions = false;
    if (rough && rough->analysis.diagnosis.free_parameters) {
      imposed = rough->analysis.essential_conditions;
      lacks_conditions = std::ssize(imposed) < *rough->analysis.diagnosis.free_parameters;
      prepared_.index = *rough->analysis.diagnosis.index;
      prepared_.problem = rough->linear;
      prepared_.scaling = rough->scaling;
      const Pass linear{.prepared = &prepared_, .is_backward = is_backward_};
      step =
          std::min(step, 1 / GrowthGuard(linear).at({rough->linear.start, rough->linear.end}, time).fastest);
    }
    const WindowCurve guess(shape, time, direction * step, values, slope);
    if (try_conditions(guess, imposed, lacks_conditions) || imposed == all) {
      return;
    }
    // Of several conditions that repeat each other, the first may fix the solution only as a double root.
    if (const std::vector<int> others = latest_conditions(*rough);
        others != imposed && try_conditions(guess, others, lacks_conditions)) {
      return;
    }
    try_conditions(guess, all, false);
  }

  bool try_conditions(const WindowCurve& guess, const std::vector<int>& imposed, bool lacks_conditions) {
    prepared_.problem = with_conditions(problem_, imposed);
    const Pass pass{.prepared = &prepared_,
                    .is_backward = is_backward_,
                    .degree = first_window_degree(prepared_.index),
                    .expected_sizes = std::vector<double>(problem_.unknowns, 1),
                    .precision = Precision::extended,
                    .start = guess};
    FirstWindow tried = solve_first_window(pass, lacks_conditions);
    std::optional<Start> along = tried.curve ? linearize(problem_, *tried.curve) : std::nullopt;
    if (along && (!found_ || along->analysis.diagnosis.objection.empty())) {
      found_ = std::move(along);
      found_->window = std::move(tried);
    }
    return is_done();
  }

  const Problem& problem_;
  /// What each try changes as it needs.
  PreparedProblem& prepared_;
  bool is_backward_;
  std::optional<Start> found_;
};

}  // namespace

int condition_count(const Problem& problem) {
  return static_cast<int>(problem.conditions.size() + problem.nonlinear_conditions.size());
}

Problem with_conditions(const Problem& problem, const std::vector<int>& positions) {
  Problem reduced = problem;
  reduced.conditions.clear();
  reduced.nonlinear_conditions.clear();
  for (const std::size_t position : positions) {
    if (position < problem.conditions.size()) {
      reduced.conditions.push_back(problem.conditions[position]);
    } else {
      reduced.nonlinear_conditions.push_back(
          problem.nonlinear_conditions[position - problem.conditions.size()]);
    }
  }
  return reduced;
}

std::optional<Start> start_of_march(const Comm& comm, const Problem& problem, const Options& options,
                                    const std::shared_ptr<const Curve>& guess) {
  const std::vector<double> ones(problem.unknowns, 1);
  PreparedProblem trial(comm, problem, options, {problem.end - problem.start, ones, ones}, 1);
  std::optional<Start> start;
  comm.together([&] { start = StartSearch(problem, trial).run(guess.get()); });
  return start;
}

}  // namespace lsdae::detail
