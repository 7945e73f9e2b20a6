#include "plot/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

#include "support/utf8.hpp"

namespace lsdae::detail {
namespace {

/// The bytes of the character at the start of `text`, or 0 if that is no UTF-8 or not allowed in XML.
std::size_t character_length(std::string_view text) {
  const auto [code, length] = first_character(text);
  return code < 0x20 || code == 0xFFFE || code == 0xFFFF ? 0 : length;
}

std::string escaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const std::string_view character = text.substr(0, length);
    result += length == 0        ? "\uFFFD"
              : character == "&" ? "&amp;"
              : character == "<" ? "&lt;"
              : character == ">" ? "&gt;"
                                 : character;
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

/// Drops a point while one straight line from the last point kept passes close to all since.
std::vector<Point> simplified(std::span<const Point> points) {
  constexpr double tolerance = 0.04;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  std::vector<Point> kept;
  double lowest = -infinity;
  double highest = infinity;
  double reach = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && i + 1 < points.size()) {
      const Point here{points[i].x - kept.back().x, points[i].y - kept.back().y};
      const Point next{points[i + 1].x - kept.back().x, points[i + 1].y - kept.back().y};
      reach = std::max(reach, std::hypot(here.x, here.y));
      const double slack = std::atan2(tolerance, std::hypot(here.x, here.y));
      lowest = std::max(lowest, std::atan2(here.y, here.x) - slack);
      highest = std::min(highest, std::atan2(here.y, here.x) + slack);
      const double direction = std::atan2(next.y, next.x);
      if (direction >= lowest && direction <= highest && std::hypot(next.x, next.y) >= reach) {
        continue;
      }
    }
    kept.push_back(points[i]);
    lowest = -infinity;
    highest = infinity;
    reach = 0;
  }
  return kept;
}

std::string coordinates(std::span<const Point> points) {
  std::string list;
  for (const Point& point : points) {
    list += fmt::format("{}{:.2f},{:.2f}", list.empty() ? "" : " ", point.x, point.y);
  }
  return list;
}

std::string attributes(const Stroke& stroke) {
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}"{})", stroke.colour, stroke.width,
                     stroke.dashed ? R"( stroke-dasharray="5 3")" : "");
}

}  // namespace

Svg::Svg(double width, double height, std::string_view title)
    : body_(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" )"
                        R"(font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">
<title>{2}</title>
<rect width="{0:.0f}" height="{1:.0f}" fill="white"/>
)",
                        width, height, escaped(title))) {}

void Svg::line(std::span<const Point> points, const Stroke& stroke) {
  body_ += fmt::format("<polyline points=\"{}\" {}/>\n", coordinates(simplified(points)), attributes(stroke));
}

void Svg::line(Point from, Point to, const Stroke& stroke) { line(std::array{from, to}, stroke); }

void Svg::outline(const Box& box, const Stroke& stroke) {
  body_ += fmt::format("<rect x=\"{:.2f}\" y=\"{:.2f}\" width=\"{:.2f}\" height=\"{:.2f}\" {}/>\n", box.left,
                       box.top, box.width, box.height, attributes(stroke));
}

void Svg::shade(std::span<const Point> corners, std::string_view colour, double opacity) {
  body_ += fmt::format("<polygon points=\"{}\" fill=\"{}\" fill-opacity=\"{}\"/>\n",
                       coordinates(simplified(corners)), colour, opacity);
}

void Svg::marker(Point centre, int kind, std::string_view colour) {
  struct Shape {
    int corners;
    double radius;
    double turn;
  };
  constexpr std::array<Shape, 5> shapes{{{16, 3, 0}, {4, 3.8, 0.5}, {3, 4.2, 0}, {4, 3.8, 0}, {3, 4.2, 0.5}}};
  const Shape& shape = shapes[kind % shapes.size()];
  std::vector<Point> corners;
  for (int i = 0; i < shape.corners; ++i) {
    const double angle = 2 * std::numbers::pi * (i + shape.turn) / shape.corners;
    corners.push_back({centre.x + shape.radius * std::sin(angle), centre.y - shape.radius * std::cos(angle)});
  }
  shade(corners, colour, 1);
}

void Svg::text(Point at, std::string_view text, const TextStyle& style, std::string_view raised) {
  constexpr std::array<std::string_view, 3> anchors{"start", "middle", "end"};
  body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" font-size="{}" text-anchor="{}" fill="{}")", at.x, at.y,
                       style.size, anchors[style.anchor], style.colour);
  body_ += style.bold ? R"( font-weight="bold")" : "";
  body_ += style.upright ? fmt::format(R"svg( transform="rotate(-90 {:.1f} {:.1f})")svg", at.x, at.y) : "";
  body_ += '>' + escaped(text);
  if (!raised.empty()) {
    body_ += fmt::format(R"(<tspan dy="{:.1f}" font-size="{:.1f}">{}</tspan>)", -0.42 * style.size,
                         0.75 * style.size, escaped(raised));
  }
  body_ += "</text>\n";
}

double text_width(std::string_view text, double size) {
  double ems = 0;
  for (const char letter : text) {
    // A character from U+3000 on is mostly square. Bytes that continue a character add nothing.
    const auto byte = static_cast<unsigned char>(letter);
    ems += byte >= 0xE3 ? 1 : (byte & 0xC0) == 0x80 ? 0 : 0.58;
  }
  return ems * size;
}

std::string shortened(std::string_view text, double size, double width) {
  if (text_width(text, size) <= width) {
    return std::string(text);
  }
  std::size_t length = 0;
  while (length < text.size() && text_width(text.substr(0, length), size) + 2 * size < width) {
    length += std::max<std::size_t>(character_length(text.substr(length)), 1);
  }
  return std::string(text.substr(0, length)) + "…";
}

}  // namespace lsdae::detail
