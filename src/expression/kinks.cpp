#include "expression/kinks.hpp"

#include <numeric>

#include "expression/spline.hpp"
#include "expression/switches.hpp"
#include "expression/zeros.hpp"

namespace lsdae::detail {
namespace {

using Series = std::vector<Extended>;

// With these terms a series is right to `truncation` over a tenth of its radius of convergence. Beyond
// that, the formula itself cancels only a few digits.
constexpr int terms = 32;
constexpr double truncation = 1e-31;
constexpr int highest_multiplicity = 8;
// Relative to the largest coefficient: what rounding leaves of a zero, and what is surely none.
constexpr double lost = 1e-26;
constexpr double significant = 1e-12;
constexpr int newton_steps = 4;
// As fractions of the distance to the next extremum: how far rounding can have moved one, and how far a
// patch may reach without meeting its neighbour.
constexpr double largest_shift = 1e-3;
constexpr double farthest_reach = 0.45;
// As a fraction of the interval: an extremum this near to an end is that end.
constexpr double at_the_end = 1e-7;

/// A zero of even multiplicity, with the function's series in (t - time) / unit on its two sides.
struct Touch {
  Extended time;
  double unit = 0;
  std::array<Series, 2> sides;
};

double largest_of(std::span<const Extended> series) {
  return std::accumulate(series.begin(), series.end(), 0.0,
                         [](double size, Extended term) { return std::max(size, std::abs(term.high)); });
}

class Patcher {
 public:
  /// `margin` is positive inside the function's domain, and zero at its ends.
  Patcher(Graph& graph, Id function, Id margin, Range interval, SearchBudget& budget)
      : graph_(graph),
        function_(function),
        margin_(margin),
        interval_(interval),
        budget_(budget),
        probe_(graph, margin, budget) {}

  Id run() {
    if (probe_.over(interval_).front().excludes_zero()) {
      return function_;
    }
    const std::vector<double> extrema = find_extrema();
    for (std::size_t i = 0; i < extrema.size() && !budget_.is_spent(); ++i) {
      if (const Range value = probe_.with_rounding(extrema[i]); value.low <= 0 && value.high >= 0) {
        // An end of the interval is no neighbour, since the formula goes on beyond it.
        const double before = i > 0 && is_inside(extrema[i - 1]) ? extrema[i] - extrema[i - 1] : length();
        const double after =
            i + 1 < extrema.size() && is_inside(extrema[i + 1]) ? extrema[i + 1] - extrema[i] : length();
        if (const auto touch = touch_near(extrema[i], std::min(before, after))) {
          add_pieces(*touch);
        }
      }
    }
    check_search(spline_.breaks.size(), budget_);
    if (spline_.breaks.empty()) {
      return function_;
    }
    add_piece(spline_.knots.back() + length(), Spline::Centre::gap, Series(terms));
    return graph_.spline(Op::patch, std::make_shared<const Spline>(std::move(spline_)), graph_.time(),
                         function_);
  }

 private:
  [[nodiscard]] double length() const { return interval_.high - interval_.low; }
  [[nodiscard]] bool is_inside(double t) const {
    return std::min(t - interval_.low, interval_.high - t) > at_the_end * length();
  }

  std::vector<double> find_extrema() {
    std::vector<double> extrema{interval_.low};
    for (const Range place : sign_changes(graph_, graph_.derivative(margin_), interval_, budget_)) {
      if (const double t = std::midpoint(place.low, place.high); is_inside(t)) {
        extrema.push_back(t);
      }
    }
    extrema.push_back(interval_.high);
    return extrema;
  }

  void prepare() {
    if (program_.outputs == 0) {
      program_ = compile(graph_, {&margin_, 1});
      switches_ = SwitchFinder(graph_, interval_.low, interval_.high).switches_of({&margin_, 1});
    }
  }

  Series margin_at(Extended t, double unit, int order) {
    budget_.spend(program_.instructions.size() * order);
    return extended_taylor(program_, t, unit, order);
  }

  std::optional<Touch> touch_near(double guess, double unit) {
    prepare();
    // The unit shrinks to about the radius of convergence, where the coefficients no longer grow.
    constexpr int order = 2 * highest_multiplicity;
    Series series = margin_at(guess, unit, order);
    const auto head = [&] { return largest_of(std::span(series).first(highest_multiplicity + 1)); };
    while (largest_of(series) > head() && unit > lost * length()) {
      series = margin_at(guess, unit /= 4, order);
    }
    const double size = head();
    for (int multiplicity = 2; multiplicity <= highest_multiplicity; multiplicity += 2) {
      if (!(series[multiplicity] > significant * size)) {
        continue;
      }
      // The last derivative that vanishes has a simple zero.
      Extended time = guess;
      Series near = series;
      for (int step = 0; step < newton_steps; ++step) {
        time -= unit * near[multiplicity - 1] / (multiplicity * near[multiplicity]);
        near = margin_at(time, unit, multiplicity);
      }
      // The rounding of the time itself leaves a slope.
      const double noise = lost * size * std::max(1.0, std::abs(guess) / unit);
      if (abs(time - guess) < largest_shift * unit && abs(near[0]) <= lost * size &&
          largest_of(std::span(near).first(multiplicity)) <= noise) {
        const bool is_guess = abs(time - guess) <= truncation * std::max(unit, std::abs(guess));
        return expand(is_guess ? guess : time, unit, multiplicity);
      }
    }
    return std::nullopt;
  }

  /// With margin = z^(2m) h(z), its root is |z|^m sqrt(h), and the other functions follow from that root.
  Touch expand(Extended time, double unit, int multiplicity) {
    const Series margin = margin_at(time, unit, terms + multiplicity - 1);
    Series root = series_of(Op::sqrt, {margin.begin() + multiplicity, margin.end()});
    root.insert(root.begin(), multiplicity / 2, 0);
    root.resize(terms);

    const Node node = graph_[function_];
    Extended value = 0;
    double direction = 1;
    if (node.op == Op::asin || node.op == Op::acos) {
      const double end = ValuesAt(graph_, time)(node.left) > 0 ? 1 : -1;
      value = evaluate<Extended>(node.op, end);
      direction = node.op == Op::asin ? -end : end;
    }
    const Series odd =
        node.op == Op::sqrt ? root : series_of(node.op == Op::acosh ? Op::asinh : Op::asin, root);
    Touch touch{time, unit, {odd, odd}};
    for (int j = 0; j < terms; ++j) {
      touch.sides[0][j] *= multiplicity / 2 % 2 == 0 ? direction : -direction;
      touch.sides[1][j] *= direction;
    }
    touch.sides[0][0] = touch.sides[1][0] = value;
    return touch;
  }

  /// The distance, in units, at which the last terms are still lost beside the first that is not zero.
  static double reach_of(const Series& series) {
    int first = 1;
    while (series[first] == 0) {
      ++first;
    }
    double reach = farthest_reach;
    for (int j = terms - 4; j < terms; ++j) {
      const double ratio = truncation * std::abs(series[first].high / series[j].high);
      reach = std::isnan(ratio) ? 0 : std::min(reach, std::pow(ratio, 1.0 / (j - first)));
    }
    return reach;
  }

  void add_pieces(Touch touch) {
    // A series holds only up to the next switch of the margin.
    const double reach = touch.unit * reach_of(touch.sides[1]);
    std::array<double, 2> widths{reach, reach};
    const auto next = std::ranges::lower_bound(switches_, touch.time.high, {}, &Switch::time);
    if (next != switches_.begin()) {
      widths[0] = std::min(reach, (1 - largest_shift) * (touch.time.high - std::prev(next)->blur.high));
    }
    if (next != switches_.end()) {
      widths[1] = std::min(reach, (1 - largest_shift) * (next->blur.low - touch.time.high));
    }
    const Extended start = touch.time - widths[0];
    if (std::min(widths[0], widths[1]) <= significant * touch.unit ||
        (!spline_.knots.empty() && start <= spline_.knots.back())) {
      return;
    }
    for (const int side : {0, 1}) {
      Extended power = 1;
      for (Extended& coefficient : touch.sides[side]) {
        coefficient *= std::exchange(power, power * widths[side] / touch.unit);
      }
    }
    if (spline_.knots.empty()) {
      spline_.knots.push_back(start - length());
    }
    add_piece(start, Spline::Centre::gap, Series(terms));
    add_piece(touch.time, Spline::Centre::right, touch.sides[0]);
    add_piece(touch.time + widths[1], Spline::Centre::left, touch.sides[1]);
    spline_.breaks.push_back(touch.time);
  }

  void add_piece(Extended end, Spline::Centre centre, const Series& coefficients) {
    spline_.knots.push_back(end);
    spline_.centres.push_back(centre);
    spline_.coefficients.insert(spline_.coefficients.end(), coefficients.begin(), coefficients.end());
  }

  Graph& graph_;
  Id function_;
  Id margin_;
  Range interval_;
  SearchBudget& budget_;
  Probe probe_;
  Program program_;
  std::vector<Switch> switches_;
  Spline spline_{.terms = terms};
};

}  // namespace

Id with_kinks(Graph& graph, Id function, Range interval, SearchBudget& budget) {
  const Node node = graph[function];
  if (!can_kink(node.op) || !graph[node.left].has_time || !node.is_known()) {
    return function;
  }
  const auto patched = [&](Id id, Id margin) { return Patcher(graph, id, margin, interval, budget).run(); };
  switch (node.op) {
    case Op::sqrt:
      return patched(function, node.left);
    case Op::asin:
    case Op::acos:
    case Op::acosh: {
      const Id one = graph.constant(1);
      const Id inside = graph.multiply(graph.subtract(one, node.left), graph.add(one, node.left));
      return patched(function, node.op == Op::acosh ? graph.negate(inside) : inside);
    }
    case Op::power: {
      const auto exponent = graph.value_of(node.right);
      if (exponent && *exponent == std::trunc(*exponent)) {
        return function;
      }
      const Id plain = graph.apply(Op::sqrt, node.left);
      const Id root = graph[plain].op == Op::sqrt ? patched(plain, node.left) : plain;
      return graph[root].op == Op::sqrt
                 ? function
                 : graph.apply(Op::power, root, graph.multiply(graph.constant(2), node.right));
    }
    default:
      return function;
  }
}

}  // namespace lsdae::detail
