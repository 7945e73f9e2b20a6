#include <algorithm>
#include <array>
#include <cmath>
#include <lsdae/output.hpp>
#include <lsdae/plot.hpp>

#include "plot/axis.hpp"

namespace lsdae {
namespace detail {
namespace {

/// Okabe and Ito's colours and grey, which stay distinct with colour blindness.
constexpr std::array<std::string_view, 8> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                  "#e69f00", "#56b4e9", "#000000", "#999999"};
constexpr double legend_line = 15;
constexpr double legend_key = 26;
constexpr double legend_font = 10;

std::vector<Point> points_of(const LogLogPlot::Curve& curve) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < std::min(curve.x.size(), curve.y.size()); ++i) {
    if (curve.x[i] > 0 && curve.y[i] > 0 && std::isfinite(curve.x[i]) && std::isfinite(curve.y[i])) {
      points.push_back({curve.x[i], curve.y[i]});
    }
  }
  return points;
}

Panel panel_for(const LogLogPlot& plot, const Box& box) {
  std::vector<Point> all;
  for (const LogLogPlot::Curve& curve : plot.curves) {
    std::ranges::copy(points_of(curve), std::back_inserter(all));
  }
  if (all.empty()) {
    all.push_back({1, 1});
  }
  const auto [left, right] = std::ranges::minmax(all, {}, &Point::x);
  const auto [bottom, top] = std::ranges::minmax(all, {}, &Point::y);
  return {box, Axis::logarithmic_around(left.x, right.x, 6), Axis::logarithmic_around(bottom.y, top.y, 8)};
}

void draw_curve(Svg& svg, std::span<const Point> points, bool is_guide, int number) {
  svg.line(points, is_guide ? Stroke{"#555", 1, true} : Stroke{colours[number % colours.size()], 1.3});
}

/// The legend stands under the axes, where it hides no curve.
struct Legend {
  Legend(const LogLogPlot& plot, double width) {
    for (const LogLogPlot::Curve& curve : plot.curves) {
      column = std::max(column, std::min(width, legend_key + text_width(curve.label, legend_font) + 12));
    }
    columns = static_cast<int>(width / column);
    height = legend_line * std::ceil(static_cast<double>(plot.curves.size()) / columns);
  }

  double column = legend_key;
  int columns;
  double height;
};

void draw_plot(Svg& svg, const LogLogPlot& plot, const Box& box) {
  const Panel panel = panel_for(plot, box);
  panel.draw(svg);
  panel.label_x(svg, plot.x_label);
  svg.text({box.left, box.top - 8}, shortened(plot.title, 12, box.width), {.size = 12});
  svg.text({box.left - 48, box.top + box.height / 2}, shortened(plot.y_label, 12, box.height),
           {.anchor = TextStyle::middle, .size = 12, .upright = true});

  const Legend legend(plot, box.width);
  for (int i = 0; i < std::ssize(plot.curves); ++i) {
    const LogLogPlot::Curve& curve = plot.curves[i];
    std::vector<Point> points = points_of(curve);
    std::ranges::transform(points, points.begin(), [&](Point value) { return panel.place(value); });
    const auto [row, column] = std::div(i, legend.columns);
    const Point key{box.left + legend.column * column, box.bottom() + 50 + legend_line * row};
    draw_curve(svg, points, curve.is_guide, i);
    draw_curve(svg, std::array{key, Point{key.x + 20, key.y}}, curve.is_guide, i);
    svg.text({key.x + legend_key, key.y + 3.5}, shortened(curve.label, legend_font, box.width - legend_key),
             {.size = legend_font});
    if (!curve.is_guide) {
      points.push_back({key.x + 10, key.y});
      for (const Point& point : points) {
        svg.marker(point, i, colours[i % colours.size()]);
      }
    }
  }
}

}  // namespace
}  // namespace detail

void write_svg(std::span<const LogLogPlot> plots, const std::string& path, const std::string& title) {
  using namespace detail;
  const int count = static_cast<int>(plots.size());
  const int columns = count <= 1 ? 1 : count <= 8 ? 2 : 4;
  const int rows = (count + columns - 1) / columns;
  const double width = count <= 1 ? 440 : 320;
  const double height = 0.72 * width;
  double legend_height = 0;
  for (const LogLogPlot& plot : plots) {
    legend_height = std::max(legend_height, Legend(plot, width).height);
  }
  const double top = title.empty() ? 4 : 30;
  const Point pitch{width + 84, height + 76 + legend_height};

  Svg svg(columns * pitch.x, top + rows * pitch.y, title);
  svg.text({68, 22}, shortened(title, 14, columns * pitch.x - 84), {.size = 14, .bold = true});
  for (int i = 0; i < count; ++i) {
    const auto [row, column] = std::div(i, columns);
    draw_plot(svg, plots[i], {68 + column * pitch.x, top + 24 + row * pitch.y, width, height});
  }
  write_text(svg.finish(), path);
}

}  // namespace lsdae
