#include "expression/zeros.hpp"

#include <array>
#include <bit>
#include <limits>

#include "expression/limits.hpp"

namespace lsdae::detail {
namespace {

// As fractions of the interval: the shortest piece that the search divides, the longest that it trusts to
// be zero from three samples, and the longest stretch of zeros that rounding makes of a touch.
constexpr double finest_piece = 1e-20;
constexpr double sampled_piece = 1.0 / 4096;
constexpr double longest_touch = 1e-6;
// Relative to the times, the longest stretch of zeros that rounding makes of a crossing.
constexpr double longest_crossing = 1e-12;

struct Transition {
  /// Neighbouring doubles.
  Range times;
  int from = 0;
  int to = 0;
};

/// Halves the number of doubles between the two, so that 64 steps reach any of them.
double middle_double(double low, double high) {
  if (low < 0 && high > 0) {
    return 0;
  }
  const auto sum = std::bit_cast<std::uint64_t>(std::abs(low)) + std::bit_cast<std::uint64_t>(std::abs(high));
  return std::bit_cast<double>(sum / 2) * (low < 0 ? -1 : 1);
}

class Search {
 public:
  Search(Graph& graph, Id formula, SearchBudget& budget)
      : value_(graph, formula, budget),
        with_slope_(graph, std::array{formula, graph.derivative(formula)}, budget),
        budget_(budget) {}

  std::vector<Transition> run(Range interval) {
    std::vector<Range> pieces{interval};
    while (!pieces.empty() && !budget_.is_spent() && found_.size() <= 2 * limits::switches + 2) {
      const Range piece = pieces.back();
      pieces.pop_back();
      const std::span<const Range> ranges = with_slope_.over(piece);
      if (ranges[0].excludes_zero() || ranges[0].is_zero()) {
        continue;
      }
      const bool monotonic = !with_slope_.may_jump() && (ranges[1].low >= 0 || ranges[1].high <= 0);
      if (monotonic || is_final(piece, interval.high - interval.low)) {
        locate(piece);
      } else {
        pieces.push_back({split_point(piece), piece.high});
        pieces.push_back({piece.low, split_point(piece)});
      }
    }
    return without_noise();
  }

 private:
  int sign_at(double t) {
    const double value = value_.at(t);
    return (value > 0 ? 1 : 0) - (value < 0 ? 1 : 0);
  }

  bool is_final(Range piece, double length) {
    const double width = piece.high - piece.low;
    const double resolution = 4 * std::numeric_limits<double>::epsilon() * piece.largest_size();
    if (width <= std::max({finest_piece * length, resolution, std::numeric_limits<double>::min()})) {
      return true;
    }
    // Enclosures cannot show that terms cancel, as those of step(t - 1)*t - step(t - 2)*t do after 2.
    return width <= sampled_piece * length && is_lost(piece.low) && is_lost(piece.high) &&
           is_lost(split_point(piece));
  }

  /// Whether rounding could account for the whole value.
  bool is_lost(double t) { return !value_.with_rounding(t).excludes_zero(); }

  /// Around a multiple zero, as that of t^2 - 0.2*t + 0.01, the sign flickers. That is one change at most.
  std::vector<Transition> without_noise() {
    std::vector<Transition> kept;
    for (std::size_t first = 0, last = 0; first < found_.size(); first = ++last) {
      while (last + 1 < found_.size() &&
             is_lost(split_point({found_[last].times.high, found_[last + 1].times.low}))) {
        ++last;
      }
      if (last == first + 1 && found_[first].to == 0) {
        kept.insert(kept.end(), {found_[first], found_[last]});
      } else if (found_[first].from != found_[last].to) {
        kept.push_back({found_[(first + last) / 2].times, found_[first].from, found_[last].to});
      }
    }
    return kept;
  }

  template <class HasChanged>
  Range bisect(Range times, const HasChanged& has_changed) {
    for (double t = middle_double(times.low, times.high); t != times.low && t != times.high;
         t = middle_double(times.low, times.high)) {
      (has_changed(sign_at(t)) ? times.high : times.low) = t;
    }
    return times;
  }

  void locate(Range piece) {
    const int first = sign_at(piece.low);
    const int last = sign_at(piece.high);
    if (first == last) {
      return;
    }
    const Range leaving = bisect(piece, [&](int sign) { return sign != first; });
    const int between = sign_at(leaving.high);
    found_.push_back({leaving, first, between});
    if (between != last) {
      found_.push_back(
          {bisect({leaving.high, piece.high}, [&](int sign) { return sign == last; }), between, last});
    }
  }

  Probe value_;
  Probe with_slope_;
  SearchBudget& budget_;
  std::vector<Transition> found_;
};

}  // namespace

std::vector<Range> sign_changes(Graph& graph, Id formula, Range interval, SearchBudget& budget) {
  const std::vector<Transition> transitions = Search(graph, formula, budget).run(interval);
  const double touch = longest_touch * (interval.high - interval.low);
  const double crossing = std::min(longest_crossing * interval.largest_size(), touch);
  std::vector<Range> changes;
  for (std::size_t i = 0; i < transitions.size(); ++i) {
    // Most stretches of zeros are one zero that rounding has drawn out.
    const Transition& here = transitions[i];
    const bool paired = here.to == 0 && i + 1 < transitions.size();
    const bool at_end = (here.from == 0 && i == 0) || (here.to == 0 && !paired);
    Range zeros{here.from == 0 ? interval.low : here.times.low,
                here.to == 0 ? interval.high : here.times.high};
    zeros.high = paired ? transitions[i + 1].times.high : zeros.high;
    const double width = zeros.high - zeros.low;
    const bool crosses = at_end || (paired && transitions[i + 1].to != here.from);
    if (crosses && width <= crossing) {
      changes.push_back(zeros);
    } else if (width > touch || !(at_end || paired)) {
      changes.push_back(here.times);
      continue;
    } else if (paired && crosses) {
      // Two changes would enclose a sliver. This is the one at which a step switches.
      changes.push_back(here.from < 0 ? here.times : transitions[i + 1].times);
    }
    i += paired ? 1 : 0;
  }
  return changes;
}

}  // namespace lsdae::detail
