#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lsdae::detail {

struct Point {
  double x = 0;
  double y = 0;
};

/// In pixels, with y downwards.
struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

struct Stroke {
  std::string_view colour = "#222";
  double width = 0.8;
  bool dashed = false;
};

struct TextStyle {
  enum Anchor { start, middle, end };

  Anchor anchor = start;
  double size = 11;
  std::string_view colour = "#222";
  bool bold = false;
  /// Read from bottom to top.
  bool upright = false;
};

/// An SVG document. It uses only what every viewer and converter knows: no style sheet, script or link.
class Svg {
 public:
  Svg(double width, double height, std::string_view title);

  /// Points that make no visible difference are left out.
  void line(std::span<const Point> points, const Stroke& stroke);
  void line(Point from, Point to, const Stroke& stroke);
  void outline(const Box& box, const Stroke& stroke);
  void shade(std::span<const Point> corners, std::string_view colour, double opacity);
  /// Shapes differ with `kind`, so that curves can be told apart in grey too.
  void marker(Point centre, int kind, std::string_view colour);
  /// Any bytes. `raised` follows as an exponent.
  void text(Point at, std::string_view text, const TextStyle& style, std::string_view raised = {});

  [[nodiscard]] std::string finish() const { return body_ + "</svg>\n"; }

 private:
  std::string body_;
};

/// About how many pixels `text` takes in a common sans-serif font.
double text_width(std::string_view text, double size);
/// Cut to fit, with an ellipsis.
std::string shortened(std::string_view text, double size, double width);

}  // namespace lsdae::detail
