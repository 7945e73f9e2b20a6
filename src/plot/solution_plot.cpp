#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <lsdae/output.hpp>
#include <lsdae/plot.hpp>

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
  [[nodiscard]] double cell_width() const { return margin + width + layers * (margin + layer_width) + 16; }
  [[nodiscard]] double cell_height() const { return height + 46; }
  [[nodiscard]] Box box(int cell, int view) const {
    const auto [column, row] = std::div(cell, rows);
    const double shift = view == 0 ? 0 : width + margin + (view - 1) * (layer_width + margin);
    return {column * cell_width() + margin + shift, header + 22 + row * cell_height(),
            view == 0 ? width : layer_width, height};
  }
  [[nodiscard]] bool ends_column(int cell) const { return cell % rows == rows - 1 || cell == cells - 1; }

  static constexpr double margin = 58;
  static constexpr double header = 48;
  int cells;
  int columns;
  int rows;
  double width;
  double layer_width;
  double height;
  int layers = 0;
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

class Picture {
 public:
  Picture(const SolutionData& data, const Layout& layout, std::span<const Traces> views,
          const std::string& title)
      : data_(data),
        layout_(layout),
        views_(views),
        svg_(layout.columns * layout.cell_width(), Layout::header + layout.rows * layout.cell_height() + 18,
             title) {
    svg_.text({Layout::margin, 22},
              shortened(title, 14, layout.columns * layout.cell_width() - 2 * Layout::margin),
              {.size = 14, .bold = true});
    svg_.text({Layout::margin, 39}, subtitle(data), {.colour = quiet_colour});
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
    Panel panel{box, Axis::linear(window.start, window.end, static_cast<int>(2 + box.width / 66)), y};
    // A layer at an end must stand clear of the frame.
    const double margin = (window.end - window.start) * 6 / box.width;
    panel.x.low -= margin;
    panel.x.high += margin;
    panel.draw(svg_);
    if (layout_.ends_column(cell)) {
      panel.label_x(svg_, "t");
    }
    for (const Traces& layer : views_.subspan(view == 0 ? 1 : views_.size())) {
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
      svg_.text({box.right(), box.top - (y.offset == 0 ? 6 : 20)}, "magnified " + pretty(factor, 2) + "×",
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
    const auto [low, high] =
        curve.empty() ? std::ranges::minmax_result<Point>{} : std::ranges::minmax(curve, {}, &Point::y);
    const std::vector<double>& estimates = data_.summary.estimate;
    const double error = estimates.empty() ? 0 : estimates[shown];
    const double band = std::isfinite(error) ? error : 0;
    const Panel panel = draw_axes(shown, view, Axis::linear_around(low.y - band, high.y + band, 5));
    if (band * panel.box.height > 0.3 * (panel.y.high - panel.y.low)) {
      std::vector<Point> corners = placed(panel, curve, band);
      std::ranges::reverse_copy(placed(panel, curve, -band), std::back_inserter(corners));
      svg_.shade(corners, curve_colour, 0.2);
    }
    svg_.line(placed(panel, curve), {curve_colour, 1.4});
    if (view == 0 || panel.y.offset != 0) {
      const std::string remark = view > 0 || estimates.empty() ? "" : "estimated error " + pretty(error, 2);
      const std::string name =
          shortened(data_.names[data_.shown[shown]], 13, panel.box.width - text_width(remark, 9));
      draw_heading(panel.box, panel.y.label(name), remark);
    }
  }

  void draw_mesh(int cell, int view) {
    const auto [low, high] = std::ranges::minmax(views_[view].steps, {}, &Point::y);
    const Panel panel = draw_axes(cell, view, Axis::logarithmic_around(low.y, high.y, 4));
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
    views.push_back(trace(data, count, layer));
    ++layout.layers;
  }
  on_first_rank(data.space->comm(), [&] {
    write_text(Picture(data, layout, views, title.empty() ? "Solution" : title).draw(), path);
  });
}

}  // namespace lsdae
