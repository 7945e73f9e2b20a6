#include "diagnosis/changes.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>

#include "scaling/sizes.hpp"

namespace lsdae::detail {
namespace {

using diagnosis::blur;
using diagnosis::cluster;

/// Two neighbouring times with the typical structure, and the determinant's course between them.
struct Gap {
  Snapshot left;
  Snapshot right;

  [[nodiscard]] double width() const { return right.time - left.time; }
  [[nodiscard]] bool changes_sign() const {
    return left->determinant.negative != right->determinant.negative;
  }
  [[nodiscard]] bool has_valley() const {
    return left->determinant.slope < 0 && right->determinant.slope > 0;
  }

  /// Whether the logarithm of the determinant is nearly a parabola, or that of a power of the distance to a
  /// point outside. A zero inside would make the slopes differ by at least 4 over the width.
  [[nodiscard]] bool is_explained(double unit) const {
    constexpr double tolerance = 0.1;
    const double first = left->determinant.slope * width() / unit;
    const double second = right->determinant.slope * width() / unit;
    const double rise = right->determinant.log_size - left->determinant.log_size;
    if (changes_sign()) {
      return false;
    }
    if (std::abs(second - first) < 2) {
      return std::abs(rise - (first + second) / 2) < tolerance;
    }
    return first * second > 0 &&
           std::abs(rise - std::log(first / second) / (1 / second - 1 / first)) < tolerance;
  }

  /// Whether the other pivots head for zero from both sides, fast enough to meet.
  [[nodiscard]] bool hides_rank_drop(double unit) const {
    return left->rank_slope < 0 && right->rank_slope > 0 &&
           1 / right->rank_slope - 1 / left->rank_slope < 2 * width() / unit;
  }

  /// At a zero of any order, 1 / slope has a simple zero, which the secant finds.
  [[nodiscard]] double next_time(double unit) const {
    const bool follows_rank = is_explained(unit);
    const double first = follows_rank ? left->rank_slope : left->determinant.slope;
    const double second = follows_rank ? right->rank_slope : right->determinant.slope;
    const double t = left.time + second / (second - first) * width();
    return first < 0 && second > 0 && t > left.time && t < right.time
               ? t
               : generic_time(left.time, right.time, 0, 1);
  }
};

class Search {
 public:
  Search(LocalDae& dae, const Snapshot& typical)
      : dae_(dae),
        typical_(typical),
        resolution_(std::max(diagnosis::resolution * typical.piece.length(),
                             64 * rounding_unit * std::max(-typical.piece.start, typical.piece.end))) {}

  void add(const Snapshot& left, const Snapshot& right) {
    if (is_typical(left) && is_typical(right)) {
      const Gap gap{left, right};
      const double fraction = gap.width() / typical_.piece.length();
      const bool unexplained = !gap.is_explained(unit());
      const bool brackets = (unexplained && gap.has_valley()) || gap.hides_rank_drop(unit());
      if (gap.changes_sign() || (brackets && fraction < 1.0 / 64)) {
        gaps_.push_front(gap);
      } else if (brackets || (unexplained && fraction > diagnosis::narrow_gap)) {
        gaps_.push_back(gap);
      }
    } else if (is_typical(left)) {
      approach(left, right);
    } else if (is_typical(right)) {
      approach(right, left);
    }
  }

  std::vector<Change> run() {
    while (!gaps_.empty() && changes_.size() < diagnosis::most_findings) {
      const Gap gap = gaps_.front();
      gaps_.pop_front();
      if (gap.width() <= resolution_) {
        record({gap.next_time(unit()),
                gap.changes_sign() || order_of_zero(gap.left, gap.right.time) > diagnosis::least_order});
      } else if (gap.changes_sign() ||
                 (evaluations_ < diagnosis::most_evaluations && dae_.work() < diagnosis::most_work)) {
        const Snapshot middle = at(gap.next_time(unit()));
        add(middle, gap.right);
        add(gap.left, middle);
      }
    }
    std::ranges::sort(changes_, {}, &Change::time);
    return sharpened();
  }

 private:
  [[nodiscard]] bool is_typical(const Snapshot& snapshot) const { return same_structure(snapshot, typical_); }

  Snapshot at(double time) {
    ++evaluations_;
    return dae_.at(typical_.piece, time);
  }

  [[nodiscard]] double unit() const { return dae_.scaling().time; }

  void record(const Change& change) {
    const auto known = std::ranges::find_if(changes_, [&](const Change& other) {
      return std::abs(other.time - change.time) < blur * typical_.piece.length();
    });
    if (known == changes_.end()) {
      changes_.push_back(change);
    } else {
      known->singular = known->singular || change.singular;
    }
  }

  /// The zero that the determinant heads for from outside [low, high], if there is one.
  std::optional<double> zero_within(double low, double high) {
    const Piece& piece = typical_.piece;
    const double margin = std::max(high - low, 10 * blur * piece.length());
    const Gap gap{at(std::max(piece.start, low - margin)), at(std::min(piece.end, high + margin))};
    if (is_typical(gap.left) && is_typical(gap.right)) {
      const double zero = gap.next_time(unit());
      return gap.has_valley() && order_of_zero(gap.left, zero) > 0.5 ? std::optional(zero) : std::nullopt;
    }
    const Snapshot& inner = is_typical(gap.left) ? gap.left : gap.right;
    const double end = is_typical(gap.left) ? piece.end : piece.start;
    const bool at_end = is_typical(inner) && std::abs(end - low) < cluster * piece.length() &&
                        order_of_zero(inner, end) > 0.5;
    return at_end ? std::optional(end) : std::nullopt;
  }

  /// Near a singular point, noise hides the ranks over a short stretch. Its edges become one change.
  std::vector<Change> sharpened() {
    std::vector<Change> result;
    for (auto first = changes_.begin(), last = first; first != changes_.end(); first = last) {
      last = std::find_if(first, changes_.end(), [&](const Change& change) {
        return change.time > first->time + cluster * typical_.piece.length();
      });
      const bool blurred = std::any_of(first, last, [](const Change& change) { return change.edge; });
      if (const auto zero = blurred ? zero_within(first->time, (last - 1)->time) : std::nullopt) {
        result.push_back({*zero});
      } else {
        result.insert(result.end(), first, last);
      }
    }
    return result;
  }

  /// If the determinant has a zero at `time`, its order as seen from nearby.
  [[nodiscard]] double order_of_zero(const Snapshot& nearby, double time) const {
    return nearby->determinant.slope * (nearby.time - time) / unit();
  }

  /// `other` is an isolated point, or lies in a stretch whose edge bisection finds.
  void approach(Snapshot typical, Snapshot other) {
    const double distance = typical.time - other.time;
    const double fraction = std::max(1e-3, 1e-2 * blur * typical_.piece.length() / std::abs(distance));
    const Snapshot flank = fraction < 1 ? at(other.time + fraction * distance) : typical;
    if (is_typical(flank)) {
      record({other.time, order_of_zero(flank, other.time) > diagnosis::least_order});
      add(typical.time < flank.time ? typical : flank, typical.time < flank.time ? flank : typical);
      return;
    }
    while (std::abs(typical.time - other.time) > resolution_) {
      const Snapshot middle = at((typical.time + other.time) / 2);
      (is_typical(middle) ? typical : other) = middle;
    }
    record({.time = other.time, .edge = true});
  }

  LocalDae& dae_;
  Snapshot typical_;
  double resolution_;
  std::deque<Gap> gaps_;
  std::vector<Change> changes_;
  int evaluations_ = 0;
};

}  // namespace

bool same_structure(const Snapshot& one, const Snapshot& other) {
  return one->rounds == other->rounds && one->dependent.size() == other->dependent.size() &&
         !one->degenerate && !other->degenerate;
}

std::vector<Change> find_changes(LocalDae& dae, const Snapshot& typical,
                                 const std::vector<Snapshot>& samples) {
  Search search(dae, typical);
  for (std::size_t i = 1; i < samples.size(); ++i) {
    search.add(samples[i - 1], samples[i]);
  }
  return search.run();
}

}  // namespace lsdae::detail
