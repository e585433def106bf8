// The drawing under the report's charts: axes, a frame, and marks styled by CSS classes.
#include "report/comparison/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/utf8.hpp"
#include "report/figures.hpp"

namespace matchstream {
namespace {

constexpr double kPlotWidth = 540;
constexpr double kRowHeight = 26;
constexpr double kLetterWidth = 6.7;
constexpr double kFigureWidth = 5.6;
/// So that long names leave room for the marks.
constexpr std::size_t kLongestName = 40;

std::string pen_classes(Pen pen) { return fmt::format("c{} d{}", pen.colour % 8, pen.dashes % 4); }

std::string marker_shape(Point at, Pen pen, std::string_view tooltip) {
  constexpr std::array kOutlines{"m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", "m-4-4h8v8h-8z", "m0-6l6 6-6 6-6-6z",
                                 "m0-6l5.5 10h-11z", "m0 6l5.5-10h-11z"};
  return fmt::format(R"(<path class="marker {}" d="M{:.1f} {:.1f}{}"><title>{}</title></path>)", pen_classes(pen), at.x,
                     at.y, kOutlines[pen.colour % kOutlines.size()], escape_markup(tooltip));
}

std::string segment(Point from, Point to, std::string_view style) {
  return fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", style, from.x, from.y, to.x, to.y);
}

}  // namespace

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : repair_utf8(text)) {
    switch (c) {
      case '&':
        escaped += "&amp;";
        break;
      case '<':
        escaped += "&lt;";
        break;
      case '>':
        escaped += "&gt;";
        break;
      case '"':
        escaped += "&quot;";
        break;
      case '\'':
        escaped += "&#39;";
        break;
      default:
        escaped += c;
    }
  }
  return escaped;
}

Axis Axis::linear(double low, double high, double least_step, Format format) {
  const double rough = std::max((high - low) / 6, least_step);
  const double unit = std::pow(10, std::floor(std::log10(rough)));
  double step = 10 * unit;
  for (const double factor : {5, 2, 1}) {
    if (factor * unit >= rough) step = factor * unit;
  }
  const double first = std::floor(low / step + 1e-9);
  const int steps = std::max(1, static_cast<int>(std::ceil(high / step - 1e-9) - first));
  Axis axis{first * step, (first + steps) * step, false, {}, std::move(format)};
  for (int i = 0; i <= steps; ++i) axis.ticks.push_back((first + i) * step);
  return axis;
}

Axis Axis::logarithmic(double low, double high, double base, Format format) {
  const int first = static_cast<int>(std::floor(std::log(low) / std::log(base) + 1e-9));
  const int last = std::max(first + 1, static_cast<int>(std::ceil(std::log(high) / std::log(base) - 1e-9)));
  Axis axis{std::pow(base, first), std::pow(base, last), true, {}, std::move(format)};
  const int stride = (last - first) / 9 + 1;
  for (int power = first; power <= last; power += stride) axis.ticks.push_back(std::pow(base, power));
  return axis;
}

double Axis::share(double value) const {
  value = std::clamp(value, low, high);
  return is_logarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

std::string swatch(Pen pen) {
  return fmt::format(R"(<svg class="swatch" viewBox="0 0 34 14" aria-hidden="true">{}{}</svg>)",
                     segment({0, 7}, {34, 7}, "curve " + pen_classes(pen)), marker_shape({17, 7}, pen, ""));
}

Plot::Plot(Axis x, Axis y)
    : x_(std::move(x)), y_(std::move(y)), left_(64), right_(kPlotWidth - 18), top_(26), bottom_(256) {
  for (const double tick : y_.ticks) {
    const double height = place({x_.low, tick}).y;
    shapes_ += segment({left_, height}, {right_, height}, "grid");
    text({left_ - 10, height + 4}, "tick end", y_.format(tick));
  }
  overlay_ += fmt::format(R"svg(<text class="tick middle" transform="translate(11 {})rotate(-90)">{}</text>)svg",
                          (top_ + bottom_) / 2, escape_markup(y_.title));
  draw_x_axis();
}

Plot::Plot(Axis x, std::span<const std::string> rows, std::size_t longest_label)
    : x_(std::move(x)),
      y_{-0.5, static_cast<double>(rows.size()) - 0.5},
      left_(0),
      right_(kPlotWidth - 26 - kFigureWidth * static_cast<double>(longest_label)),
      top_(26),
      bottom_(top_ + kRowHeight * static_cast<double>(rows.size())) {
  for (const std::string& name : rows)
    left_ = std::max(left_, kLetterWidth * static_cast<double>(std::min(name.size(), kLongestName)) + 16);
  std::swap(top_, bottom_);  // The first row is at the top.
  for (std::size_t row = 0; row < rows.size(); ++row) {
    text({left_ - 10, place({x_.low, static_cast<double>(row)}).y + 4}, "end",
         rows[row].size() <= kLongestName
             ? rows[row]
             : rows[row].substr(0, kLongestName / 2 - 2) + "…" + rows[row].substr(rows[row].size() - kLongestName / 2));
  }
  draw_x_axis();
}

Point Plot::place(Point at) const {
  return {std::lerp(left_, right_, x_.share(at.x)), std::lerp(bottom_, top_, y_.share(at.y))};
}

void Plot::draw_x_axis() {
  const double foot = std::max(top_, bottom_);
  for (const double tick : x_.ticks) {
    const double x = place({tick, y_.low}).x;
    shapes_ += segment({x, top_}, {x, bottom_}, "grid");
    text({x, foot + 19}, "tick middle", x_.format(tick));
  }
  text({(left_ + right_) / 2, foot + 38}, "tick middle", x_.title);
}

void Plot::text(Point at, std::string_view style, std::string_view content) {
  overlay_ +=
      fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, at.x, at.y, escape_markup(content));
}

void Plot::line(std::span<const Point> points, Pen pen) {
  std::string path;
  Point drawn{-1, -1};
  for (const Point& point : points) {
    const Point at = place(point);
    // A run of a million passes has no more pixels than a short one.
    if (std::abs(at.x - drawn.x) + std::abs(at.y - drawn.y) < 1 && &point != &points.back()) continue;
    path += fmt::format("{:.1f},{:.1f} ", at.x, at.y);
    drawn = at;
  }
  shapes_ += fmt::format(R"(<polyline class="curve {}" points="{}"/>)", pen_classes(pen), path);
}

void Plot::marker(Point at, Pen pen, std::string_view tooltip) { overlay_ += marker_shape(place(at), pen, tooltip); }

void Plot::bar(double from, Point to, Pen pen, std::string_view label) {
  const double start = place({from, to.y}).x;
  const Point end = place(to);
  shapes_ += fmt::format(R"(<rect class="bar {}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="16" rx="3"/>)",
                         pen_classes(pen), start, end.y - 8, std::max(end.x - start, 2.0));
  text({kPlotWidth, end.y + 4}, "figure end", label);
}

void Plot::level(double y, std::string_view label) {
  const double height = place({x_.low, y}).y;
  shapes_ += segment({left_, height}, {right_, height}, "limit");
  text({right_, height - 11}, "strong end", label);
}

void Plot::band(double from, double to, std::string_view label) {
  const double start = place({from, y_.low}).x;
  const double end = place({to, y_.low}).x;
  const double head = std::min(top_, bottom_) - 4;
  const double foot = std::max(top_, bottom_);
  shapes_ += fmt::format(R"(<rect class="band" x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)", start, head,
                         end - start, foot - head);
  for (const double x : {start, end}) shapes_ += segment({x, head}, {x, foot}, "limit");
  const double half = kLetterWidth * static_cast<double>(label.size()) / 2;
  text({std::max(half, std::min((start + end) / 2, kPlotWidth - half)), head - 7}, "strong middle", label);
}

std::string Plot::svg(std::string_view description) const {
  return fmt::format(R"(<svg class="chart" role="img" aria-label="{}" viewBox="0 0 {} {}">{}{}</svg>)",
                     escape_markup(description), kPlotWidth, std::max(top_, bottom_) + 44, shapes_, overlay_);
}

}  // namespace matchstream
