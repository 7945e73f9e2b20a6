#include "plot/traces.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "output/first_rank.hpp"

namespace lsdae::detail {
namespace {

/// Of a rank's intervals, those from `first` to before `last` overlap a window.
struct Overlap {
  Overlap(const Mesh& mesh, const Window& window) {
    if (mesh.local_intervals() > 0 && window.start < mesh.points().back() &&
        window.end > mesh.points().front()) {
      first = mesh.locate(window.start);
      last = mesh.locate(std::nextafter(window.end, window.start)) + 1;
    }
  }

  std::int64_t first = 0;
  std::int64_t last = 0;
};

std::vector<double> equally_spaced(double from, double to, int count) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) {
    points[i] = std::lerp(from, to, i / (count - 1.0));
  }
  return points;
}

using Visitor = std::function<void(int shown, std::span<const double> times, std::span<const double> values)>;

/// Shows `visit` each unknown on each of this rank's intervals in the window. Not collective.
void sample(const SolutionData& solution, int count, const Window& window, const Visitor& visit) {
  const Space& space = *solution.space;
  const int least = 2 * space.degree + 1;
  const std::vector<double> usual_taus = equally_spaced(0, 1, least);
  const Tabulation usual_table(space, usual_taus);
  std::vector<double> own_taus;
  std::optional<Tabulation> own_table;
  std::vector<double> times;
  std::vector<double> values;
  const Overlap overlap(space.mesh, window);
  for (std::int64_t j = overlap.first; j < overlap.last; ++j) {
    const double left = space.mesh.points()[j];
    const double h = space.mesh.step(j);
    const double from = std::max(0.0, (window.start - left) / h);
    const double to = std::min(1.0, (window.end - left) / h);
    // The samples are equally spaced, so on a logarithmic axis the narrowest bin sets their distance.
    const double bins =
        window.origin
            ? std::min<double>(window.bins,
                               (to - from) * h / (left + from * h - *window.origin) * window.bins /
                                   std::log((window.end - *window.origin) / (window.start - *window.origin)))
            : window.bins * (to - from) * h / (window.end - window.start);
    const int wanted = 2 + static_cast<int>(bins);
    const bool usual = from == 0 && to == 1 && wanted <= least;
    if (!usual) {
      own_taus = equally_spaced(from, to, std::max(wanted, least));
      own_table.emplace(space, own_taus);
    }
    times = usual ? usual_taus : own_taus;
    for (double& t : times) {
      t = left + t * h;
    }
    values.resize(times.size());
    for (int shown = 0; shown < count; ++shown) {
      (usual ? usual_table : *own_table).values(solution.coefficients, j, solution.shown[shown], values);
      visit(shown, times, values);
    }
  }
}

/// Takes points in the order of time, and keeps the first, the lowest, the highest and the last of each bin.
class Envelope {
 public:
  explicit Envelope(const Window& window) : window_(window) {}

  void add(Point point) {
    if (!std::isfinite(point.y)) {
      return;
    }
    if (const int bin = window_.bin(point.x); bin != bin_) {
      flush();
      bin_ = bin;
      first_ = low_ = high_ = point;
    }
    if (point.y < low_.y || point.y > high_.y) {
      low_first_ = point.y > high_.y;
      (low_first_ ? high_ : low_) = point;
    }
    last_ = point;
  }

  /// The points of all ranks, on the first. Collective.
  std::vector<Point> gather(const Comm& comm);

 private:
  void flush() {
    if (bin_ < 0) {
      return;
    }
    for (const Point& point : {first_, low_first_ ? low_ : high_, low_first_ ? high_ : low_, last_}) {
      if (kept_.empty() || kept_.back() != point.y || kept_[kept_.size() - 2] != point.x) {
        kept_.insert(kept_.end(), {point.x, point.y});
      }
    }
  }

  Window window_;
  int bin_ = -1;
  Point first_, low_, high_, last_;
  bool low_first_ = true;
  std::vector<double> kept_;
};

std::vector<Point> Envelope::gather(const Comm& comm) {
  comm.together([&] { flush(); });
  const std::vector<double> pairs = to_first_rank(comm, kept_);
  std::vector<Point> points;
  on_first_rank(comm, [&] {
    for (std::size_t i = 0; i < pairs.size(); i += 2) {
      points.push_back({pairs[i], pairs[i + 1]});
    }
  });
  return points;
}

std::vector<double> visible_mesh_points(const Mesh& mesh, const Window& window) {
  const Overlap overlap(mesh, window);
  const bool few = mesh.comm().count(overlap.last - overlap.first) <= window.bins / 8;
  return to_first_rank(mesh.comm(),
                       mesh.points().subspan(overlap.first, few ? overlap.last - overlap.first : 0));
}

/// How far each unknown varies. It is zero where that is mere error, which has no layers worth a look.
std::vector<double> variations(const SolutionData& solution, const Traces& whole) {
  std::vector<double> result(whole.unknowns.size());
  for (std::size_t u = 0; u < result.size(); ++u) {
    if (!whole.unknowns[u].empty()) {
      const auto [low, high] = std::ranges::minmax(whole.unknowns[u], {}, &Point::y);
      const double error = solution.summary.estimate.empty() ? 0 : solution.summary.estimate[u];
      const double rounding = 1e-11 * std::max(std::abs(low.y), std::abs(high.y));
      const bool is_zero =
          !solution.summary.sizes.empty() && high.y - low.y < 1e-10 * solution.summary.sizes[u];
      result[u] = is_zero || high.y - low.y <= std::max(rounding, error) ? 0 : high.y - low.y;
    }
  }
  solution.space->comm().max(result);
  return result;
}

/// For each bin, the fastest change of any unknown: its time, and its slope over the unknown's variation.
std::vector<Point> fastest_changes(const SolutionData& solution, const Traces& whole) {
  const Comm& comm = solution.space->comm();
  const std::vector<double> variation = variations(solution, whole);
  std::vector<Point> fastest(whole.window.bins);
  comm.together([&] {
    sample(solution, static_cast<int>(variation.size()), whole.window, [&](int u, auto times, auto values) {
      // A change that would not show is no layer, however fast.
      const auto [low, high] = std::ranges::minmax(values);
      for (std::size_t i = 1; i < times.size() && variation[u] > 0 && high - low > 1e-7 * variation[u]; ++i) {
        const double rate = std::abs(values[i] - values[i - 1]) / variation[u] / (times[i] - times[i - 1]);
        Point& best = fastest[whole.window.bin(times[i])];
        best = rate > best.y && std::isfinite(rate) ? Point{times[i], rate} : best;
      }
    });
  });
  std::vector<double> rates(fastest.size());
  std::vector<double> times(fastest.size());
  std::ranges::transform(fastest, rates.begin(), &Point::y);
  comm.max(rates);
  for (std::size_t bin = 0; bin < fastest.size(); ++bin) {
    times[bin] = fastest[bin].y == rates[bin] && rates[bin] > 0 ? fastest[bin].x : whole.window.start;
  }
  comm.max(times);
  std::ranges::transform(times, rates, fastest.begin(), [](double t, double rate) { return Point{t, rate}; });
  return fastest;
}

}  // namespace

int Window::bin(double t) const {
  const double fraction = origin ? std::log(std::max((t - *origin) / (start - *origin), 1.0)) /
                                       std::log((end - *origin) / (start - *origin))
                                 : (t - start) / (end - start);
  return static_cast<int>(std::clamp(fraction * bins, 0.0, bins - 1.0));
}

Traces trace(const SolutionData& solution, int count, const Window& window) {
  const Mesh& mesh = solution.space->mesh;
  std::vector<Envelope> unknowns(count, Envelope(window));
  Envelope steps(window);
  mesh.comm().together([&] {
    sample(solution, count, window, [&](int u, auto times, auto values) {
      for (std::size_t i = 0; i < times.size(); ++i) {
        unknowns[u].add({times[i], values[i]});
      }
    });
    const Overlap overlap(mesh, window);
    for (std::int64_t j = overlap.first; j < overlap.last; ++j) {
      steps.add({mesh.points()[j], mesh.step(j)});
      steps.add({mesh.points()[j + 1], mesh.step(j)});
    }
  });
  Traces traces{window};
  for (Envelope& envelope : unknowns) {
    traces.unknowns.push_back(envelope.gather(mesh.comm()));
  }
  traces.steps = steps.gather(mesh.comm());
  traces.mesh_points = visible_mesh_points(mesh, window);
  return traces;
}

std::vector<Window> find_layers(const SolutionData& solution, const Traces& whole, int bins) {
  const Window& all = whole.window;
  const double length = all.end - all.start;
  std::vector<Point> changes = fastest_changes(solution, whole);
  // Where most of the interval is as fast, it is an oscillation, and one look at it is enough.
  std::vector<double> rates(changes.size());
  std::ranges::transform(changes, rates.begin(), &Point::y);
  std::ranges::sort(rates);
  const double usual_rate = rates[rates.size() / 2];

  std::vector<Window> layers;
  while (layers.size() < 2 && !changes.empty()) {
    const Point fastest = std::ranges::max(changes, {}, &Point::y);
    if (fastest.y * length < 150 || (!layers.empty() && fastest.y < 10 * usual_rate)) {
      break;
    }
    // e^-8 is out of sight. The window must also stay wide against the rounding of t.
    const double width = std::max(8 / fastest.y, 1e-13 * std::abs(fastest.x));
    const double start = std::clamp(fastest.x - 0.4 * width, all.start, std::max(all.start, all.end - width));
    layers.push_back({start, std::min(all.end, start + width), bins});
    std::erase_if(changes, [&](Point change) { return std::abs(change.x - fastest.x) < length / 20; });
  }
  std::ranges::sort(layers, {}, &Window::start);
  return layers;
}

std::optional<Window> find_decades(const SolutionData& solution, const Traces& whole, const Window& layer) {
  const Window& all = whole.window;
  const double first_visible = all.start + (all.end - all.start) / 100;
  if (layer.start > all.start || 10 * (layer.end - all.start) > first_visible - all.start) {
    return {};
  }
  const std::vector<double> variation = variations(solution, whole);
  const Traces hidden = trace(solution, static_cast<int>(variation.size()), {layer.end, first_visible, 1});
  bool changes = false;
  for (std::size_t u = 0; u < variation.size(); ++u) {
    if (!hidden.unknowns[u].empty() && variation[u] > 0) {
      const auto [low, high] = std::ranges::minmax(hidden.unknowns[u], {}, &Point::y);
      changes = changes || high.y - low.y > variation[u] / 5;
    }
  }
  if (!solution.space->comm().any(changes)) {
    return {};
  }
  const double start =
      std::max(all.start + (layer.end - all.start) / 300, std::nextafter(all.start, all.end));
  return Window{start, all.end, layer.bins, all.start};
}

}  // namespace lsdae::detail
