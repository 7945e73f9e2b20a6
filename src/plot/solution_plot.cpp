#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <lsdae/output.hpp>
#include <lsdae/plot.hpp>
#include <numeric>

#include "output/first_rank.hpp"
#include "plot/axis.hpp"
#include "plot/traces.hpp"

namespace lsdae {
namespace detail {
namespace {

constexpr int most_unknowns = 240;
constexpr std::string_view curve_colour = "#0072b2";
constexpr std::string_view layer_colour = "#d55e00";
constexpr std::string_view quiet_colour = "#555";

/// A grid of cells, one for each unknown and one for the mesh, filled column by column. A cell has a panel
/// for the whole interval, and one for each layer.
struct Layout {
  explicit Layout(int unknowns)
      : cells(unknowns + 1),
        columns(cells <= 5    ? 1
                : cells <= 16 ? 2
                : cells <= 36 ? 3
                              : 5),
        rows((cells + columns - 1) / columns),
        width(columns == 1   ? 520
              : columns == 2 ? 340
                             : 240),
        layer_width(columns == 1 ? 200 : 150),
        height(columns == 1 ? 110 : 84) {}

  /// Two to a pixel leave no steps in a curve. Many unknowns take fewer, which bounds the file.
  [[nodiscard]] int bins(double pixels) const { return static_cast<int>(pixels * (columns <= 2 ? 2 : 0.75)); }
  [[nodiscard]] double cell_width() const { return margin + width + layers * (margin + layer_width) + 28; }
  [[nodiscard]] double cell_height() const { return height + 46; }
  [[nodiscard]] Box box(int cell, int view) const {
    const auto [column, row] = std::div(cell, rows);
    const double shift = view == 0 ? 0 : width + margin + (view - 1) * (layer_width + margin);
    return {column * cell_width() + margin + shift, header + 22 + row * cell_height(),
            view == 0 ? width : layer_width, height};
  }
  [[nodiscard]] bool ends_column(int cell) const { return cell % rows == rows - 1 || cell == cells - 1; }

  static constexpr double header = 48;
  int cells;
  int columns;
  int rows;
  double width;
  double layer_width;
  double height;
  int layers = 0;
  /// For the labels on the left of each panel.
  double margin = 58;
};

std::string subtitle(const SolutionData& data) {
  constexpr std::array<std::string_view, 3> verdicts{", accuracy unchecked", ", tolerance met",
                                                     ", tolerance NOT met"};
  const std::int64_t intervals = data.space->mesh.intervals();
  std::string text =
      fmt::format("degree {} on {} interval{}", data.space->degree, intervals, intervals == 1 ? "" : "s");
  if (data.summary.residual || data.summary.accuracy != Accuracy::unchecked) {
    text += verdicts.at(static_cast<std::size_t>(data.summary.accuracy));
  }
  if (data.shown.size() > most_unknowns) {
    text += fmt::format("; the first {} of {} unknowns", most_unknowns, data.shown.size());
  }
  return text;
}

/// What a panel shows of one unknown.
struct Range {
  double low = 0;
  double high = 0;
  /// The half-width of the band of errors.
  double band = 0;
  /// If it varies only by rounding.
  std::optional<double> constant{};

  /// A wide band fills the panel, and does not flatten the curve.
  [[nodiscard]] Axis axis() const {
    const double room = high > low ? std::min(band, (high - low) / 2) : band;
    return constant ? Axis::linear_around(*constant, *constant, 5)
                    : Axis::linear_around(low - room, high + room, 5);
  }
};

Range range_of(const SolutionData& data, const Traces& view, int shown) {
  const std::vector<Point>& curve = view.unknowns[shown];
  const auto [low, high] =
      curve.empty() ? std::ranges::minmax_result<Point>{} : std::ranges::minmax(curve, {}, &Point::y);
  const Summary& summary = data.summary;
  const double error = summary.estimate.empty() ? 0 : summary.estimate[shown];
  Range range{low.y, high.y, std::isfinite(error) ? error : 0};
  const double largest = std::max(-low.y, high.y);
  const double rounding = 1e-11 * std::max(largest, summary.sizes.empty() ? 0 : summary.sizes[shown]);
  // An unknown that is zero has the size of the terms beside it, or is smaller than an error that was
  // accepted.
  if (largest <= (summary.accuracy == Accuracy::met ? std::max(rounding, range.band) : rounding)) {
    range.constant = 0;
  } else if (high.y - low.y <= rounding) {
    range.constant = std::midpoint(low.y, high.y);
  }
  return range;
}

Axis mesh_axis(const Traces& view) {
  const auto [low, high] = std::ranges::minmax(view.steps, {}, &Point::y);
  return Axis::logarithmic_around(low.y, high.y, 4);
}

/// With as many ticks as there is room for their labels.
Axis time_axis(const Window& window, double pixels) {
  if (window.origin) {
    Axis axis = Axis::logarithmic_around(window.start - *window.origin, window.end - *window.origin, 4);
    axis.offset = *window.origin;
    return axis;
  }
  Axis axis;
  for (int ticks = static_cast<int>(2 + pixels / 66); ticks > 0; --ticks) {
    axis = Axis::linear(window.start, window.end, ticks);
    const double step =
        axis.ticks.size() < 2 ? 1 : axis.position(axis.ticks[1].value) - axis.position(axis.ticks[0].value);
    if (step * pixels > axis.widest_label() + 8) {
      break;
    }
  }
  // A layer at an end must stand clear of the frame.
  const double margin = (window.end - window.start) * 6 / pixels;
  axis.low -= margin;
  axis.high += margin;
  return axis;
}

double margin_for(const SolutionData& data, std::span<const Traces> views) {
  double widest = 0;
  for (const Traces& view : views) {
    widest = std::max(widest, mesh_axis(view).widest_label());
    for (int shown = 0; shown < std::ssize(view.unknowns); ++shown) {
      widest = std::max(widest, range_of(data, view, shown).axis().widest_label());
    }
  }
  return widest + 16;
}

/// A logarithmic axis shows the time since its origin.
void count_from_origin(Traces& view) {
  const double origin = view.window.origin.value_or(0);
  const auto shift = [&](std::vector<Point>& curve) {
    std::ranges::for_each(curve, [&](Point& point) { point.x -= origin; });
  };
  std::ranges::for_each(view.unknowns, shift);
  shift(view.steps);
  std::ranges::for_each(view.mesh_points, [&](double& t) { t -= origin; });
}

class Picture {
 public:
  Picture(const SolutionData& data, const Layout& layout, std::span<const Traces> views,
          const std::string& title)
      : data_(data),
        layout_(layout),
        views_(views),
        svg_(layout.columns * layout.cell_width(), Layout::header + layout.rows * layout.cell_height() + 18,
             title) {
    svg_.text({layout.margin, 22},
              shortened(title, 14, layout.columns * layout.cell_width() - 2 * layout.margin),
              {.size = 14, .bold = true});
    svg_.text({layout.margin, 39}, subtitle(data), {.colour = quiet_colour});
  }

  std::string draw() {
    for (int view = 0; view < std::ssize(views_); ++view) {
      for (int cell = 0; cell + 1 < layout_.cells; ++cell) {
        draw_unknown(cell, view);
      }
      draw_mesh(layout_.cells - 1, view);
    }
    return svg_.finish();
  }

 private:
  Panel draw_axes(int cell, int view, const Axis& y) {
    const Window& window = views_[view].window;
    const Box box = layout_.box(cell, view);
    Panel panel{box, time_axis(window, box.width), y};
    panel.draw(svg_);
    if (layout_.ends_column(cell)) {
      panel.label_x(svg_, data_.variable);
    }
    for (const Traces& layer : views_.subspan(view == 0 ? 1 : views_.size())) {
      if (layer.window.origin) {
        continue;
      }
      const double left = panel.place({layer.window.start, 0}).x - 2;
      const double right = panel.place({layer.window.end, 0}).x + 2;
      svg_.shade(
          std::array<Point, 4>{
              {{left, box.top}, {right, box.top}, {right, box.bottom()}, {left, box.bottom()}}},
          layer_colour, 0.25);
    }
    for (const double t : views_[view].mesh_points) {
      const double x = panel.place({t, 0}).x;
      svg_.line({x, box.bottom()}, {x, box.bottom() - 4}, {quiet_colour, 0.6});
    }
    if (view > 0 && cell % layout_.rows == 0) {
      const double factor = (views_[0].window.end - views_[0].window.start) / (window.end - window.start);
      svg_.text(
          {box.right(), box.top - (y.offset == 0 ? 6 : 20)},
          window.origin
              ? "logarithmic time"
              : "magnified " + pretty(factor < 1e4 ? std::round(factor) : factor, factor < 1e4 ? 4 : 2) + "×",
          {TextStyle::end, 10, layer_colour});
    }
    return panel;
  }

  static std::vector<Point> placed(const Panel& panel, std::vector<Point> curve, double shift = 0) {
    for (Point& point : curve) {
      point = panel.place({point.x, point.y + shift});
    }
    return curve;
  }

  void draw_heading(const Box& box, const std::string& name, const std::string& remark) {
    svg_.text({box.left, box.top - 6}, name, {.size = 12, .bold = true});
    svg_.text({box.right(), box.top - 6}, remark, {TextStyle::end, 10, quiet_colour});
  }

  void draw_unknown(int shown, int view) {
    const std::vector<Point>& curve = views_[view].unknowns[shown];
    const Range range = range_of(data_, views_[view], shown);
    const Panel panel = draw_axes(shown, view, range.axis());
    if (range.band * panel.box.height > 0.3 * (panel.y.high - panel.y.low)) {
      std::vector<Point> corners = placed(panel, curve, range.band);
      std::ranges::reverse_copy(placed(panel, curve, -range.band), std::back_inserter(corners));
      svg_.shade(corners, curve_colour, 0.2);
    }
    svg_.line(placed(panel, curve), {curve_colour, 1.4});
    if (view > 0 && panel.y.offset == 0) {
      return;
    }
    const std::string suffix = range.constant ? " = " + pretty(*range.constant, 10) : panel.y.label("");
    const std::string& name = data_.names[data_.shown[shown]];
    const std::vector<double>& estimates = data_.summary.estimate;
    std::string remark =
        view > 0 || estimates.empty() ? "" : "estimated error " + pretty(estimates[shown], 2);
    const auto room = [&] { return panel.box.width - text_width(remark, 10) - text_width(suffix, 12); };
    if (!remark.empty() && room() < text_width(name, 13)) {
      remark = "± " + pretty(estimates[shown], 2);
    }
    draw_heading(panel.box, shortened(name, 13, std::max(room(), 30.0)) + suffix, remark);
  }

  void draw_mesh(int cell, int view) {
    const Panel panel = draw_axes(cell, view, mesh_axis(views_[view]));
    svg_.line(placed(panel, views_[view].steps), {quiet_colour, 1.2});
    if (view == 0) {
      draw_heading(panel.box, "mesh", "length of the intervals");
    }
  }

  const SolutionData& data_;
  const Layout& layout_;
  std::span<const Traces> views_;
  Svg svg_;
};

}  // namespace
}  // namespace detail

void write_svg(const Solution& solution, const std::string& path, const std::string& title) {
  using namespace detail;
  const SolutionData& data = SolutionData::of(solution);
  const int count = std::min(static_cast<int>(data.shown.size()), most_unknowns);
  Layout layout(count);
  std::vector<Traces> views{
      trace(data, count, {solution.start(), solution.end(), layout.bins(layout.width)})};
  for (const Window& layer : find_layers(data, views.front(), layout.bins(layout.layer_width))) {
    views.push_back(trace(data, count, find_decades(data, views.front(), layer).value_or(layer)));
    count_from_origin(views.back());
    ++layout.layers;
  }
  on_first_rank(data.space->comm(), [&] {
    layout.margin = std::max(layout.margin, margin_for(data, views));
    write_text(Picture(data, layout, views, title.empty() ? "Solution" : title).draw(), path);
  });
}

}  // namespace lsdae
