// What the report's charts share.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "report/comparison/rows.hpp"
#include "report/comparison/svg.hpp"
#include "report/figures.hpp"

namespace matchstream {

/// An algorithm keeps its colour in every chart.
inline std::size_t colour_of(const Row& row, const std::vector<Row>& rows) {
  std::vector<std::string_view> names;
  for (const Row& earlier : rows) {
    if (earlier.algorithm == row.algorithm) break;
    if (std::ranges::find(names, earlier.algorithm) == names.end()) names.emplace_back(earlier.algorithm);
  }
  return names.size();
}

inline std::string figure(std::string_view id, std::string_view title, std::string_view caption, const Plot& plot,
                          const std::string& legend = {}) {
  return fmt::format("<figure id=\"{}\"><figcaption><h2>{}</h2><p>{}</p></figcaption>\n{}{}</figure>\n", id, title,
                     caption, plot.svg(title), legend.empty() ? "" : "\n<ul class=\"legend\">" + legend + "</ul>");
}

inline std::string legend_entry(Pen pen, std::string_view name, std::string_view remark = {}) {
  return fmt::format("<li>{}<b>{}</b><span>{}</span></li>", swatch(pen), escape_markup(name), escape_markup(remark));
}

inline Axis passes_axis(double most) {
  const bool wide = most > 12;
  Axis axis =
      wide ? Axis::logarithmic(1, most, 2, format_value) : Axis::linear(1, std::max(most, 4.0), 1, format_value);
  axis.title = wide ? "passes (log scale)" : "passes";
  return axis;
}

/// In percent.
inline Axis shares_axis(double least, bool of_bound) {
  Axis axis = Axis::linear(std::min(least, 99.0), 100, 0.1, [](double tick) { return fmt::format("{:.4g}%", tick); });
  axis.title = of_bound ? "share of a bound on the optimum" : "share of the optimum";
  return axis;
}

}  // namespace matchstream
