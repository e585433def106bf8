// The drawing under the report's charts: axes, a frame, and marks styled by CSS classes.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace matchstream {

/// Any bytes as text for HTML or SVG, in an element or an attribute.
std::string escape_markup(std::string_view text);

struct Axis {
  using Format = std::function<std::string(double)>;

  /// From a round number at or below `low` to one at or above `high`.
  static Axis linear(double low, double high, double least_step, Format format);
  /// The same, with ticks at powers of `base`. Both ends are positive.
  static Axis logarithmic(double low, double high, double base, Format format);

  /// Where a value lies, from 0 to 1.
  [[nodiscard]] double share(double value) const;

  double low = 0;
  double high = 1;
  bool is_logarithmic = false;
  std::vector<double> ticks;
  Format format;
  std::string title;
};

struct Point {
  double x = 0;
  double y = 0;
};

/// How one series looks. Colours and shapes both differ, so that it also reads without colour.
struct Pen {
  std::size_t colour = 0;
  std::size_t dashes = 0;
};

/// A pen's line and marker, for a legend.
std::string swatch(Pen pen);

class Plot {
 public:
  /// Two numeric axes.
  Plot(Axis x, Axis y);
  /// A row per name, over a numeric axis. A point's y is then the number of its row. The bars' labels stand beside the
  /// frame, where no line can cross them.
  Plot(Axis x, std::span<const std::string> rows, std::size_t longest_label = 0);

  void line(std::span<const Point> points, Pen pen);
  void marker(Point at, Pen pen, std::string_view tooltip);
  void bar(double from, Point to, Pen pen, std::string_view label);
  void level(double y, std::string_view label);
  /// A vertical rule if the two ends are equal, else a band.
  void band(double from, double to, std::string_view label);

  [[nodiscard]] std::string svg(std::string_view description) const;

 private:
  [[nodiscard]] Point place(Point at) const;
  void draw_x_axis();
  void text(Point at, std::string_view style, std::string_view content);

  Axis x_;
  Axis y_;
  double left_;
  double right_;
  double top_;
  double bottom_;
  std::string shapes_;
  std::string overlay_;  // Text and markers, which nothing may cover.
};

}  // namespace matchstream
