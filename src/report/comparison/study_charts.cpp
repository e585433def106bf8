#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/text.hpp"
#include "report/comparison/chart_parts.hpp"
#include "report/comparison/charts.hpp"
#include "report/comparison/series.hpp"
#include "report/comparison/tables.hpp"

namespace matchstream {
namespace {

/// The series of one goal's matchings.
class StudyCharts {
 public:
  StudyCharts(const CompareResult& comparison, std::string_view goal)
      : comparison_(&comparison), goal_(goal), rows_(rows_of(comparison)), series_(series_of(rows_)) {
    std::erase_if(series_, [&](const Series& series) { return series.runs == 0 || series.first.goal != goal; });
    for (const Series& series : series_) {
      const Row& row = series.first;
      const auto earlier = static_cast<std::size_t>(std::ranges::count(names_, row.algorithm, &Named::algorithm));
      if (std::ranges::find(names_, row.name, &Named::name) == names_.end())
        names_.push_back({row.algorithm, row.name, {colour_of(row, rows_), earlier}});
      least_share_ = std::min(least_share_, 100 * series.share.mean);
      any_bound_ |= row.is_share_of_bound();
    }
  }

  [[nodiscard]] std::string figures() const {
    if (series_.empty()) return {};
    if (comparison_->graphs.size() == 1) return quality_against_memory();
    const double most_passes =
        std::ranges::max(series_, {}, [](const Series& one) { return one.passes.mean; }).passes.mean;
    return across_graphs("quality", "Quality", shares_axis(least_share_, any_bound_),
                         [](const Series& one) { return 100 * one.share.mean; }) +
           across_graphs("passes", "Passes", passes_axis(most_passes),
                         [](const Series& one) { return one.passes.mean; }) +
           quality_against_memory();
  }

 private:
  struct Named {
    std::string algorithm;
    std::string name;
    Pen pen;
  };

  [[nodiscard]] Pen pen_of(const Series& series) const {
    return std::ranges::find(names_, series.first.name, &Named::name)->pen;
  }

  [[nodiscard]] std::string legend() const {
    std::string entries;
    for (const Named& named : names_) entries += legend_entry(named.pen, named.name);
    return entries;
  }

  [[nodiscard]] std::string tooltip(const Series& series) const {
    const Row& row = series.first;
    return fmt::format("{} on {}, {}, in {}: {}, {:.3g} passes, {:.3g} bytes per vertex", row.name,
                       short_name(*row.of, *comparison_), order_name(row.order), format_bytes(row.memory_budget),
                       format_share(series.share.mean), series.passes.mean, series.bytes_per_vertex.mean);
  }

  [[nodiscard]] std::string across_graphs(std::string_view id, std::string_view what, const Axis& axis,
                                          double (*measure)(const Series&)) const {
    std::vector<std::string> names;
    names.reserve(comparison_->graphs.size());
    for (const ComparedGraph& graph : comparison_->graphs) names.push_back(short_name(graph, *comparison_));
    Plot plot(axis, names);
    for (const Series& series : series_)
      plot.marker({measure(series), static_cast<double>(series.first.graph)}, pen_of(series), tooltip(series));
    return figure(fmt::format("{}-{}-by-graph", goal_, id), fmt::format("{} across the graphs: {}", what, goal_),
                  "A mark for each order and budget, at the mean over the seeds.", plot, legend());
  }

  [[nodiscard]] std::string quality_against_memory() const {
    static constexpr double kBit = 0.125;
    const auto bytes = [](const Series& series) { return std::max(series.bytes_per_vertex.mean, kBit); };
    const auto [least, most] = std::ranges::minmax(series_, {}, bytes);
    Axis memory =
        Axis::logarithmic(bytes(least), bytes(most), 4, [](double tick) { return fmt::format("{:g}", tick); });
    memory.title = "bytes per vertex (log scale)";
    Plot plot(memory, shares_axis(least_share_, any_bound_));
    std::map<std::tuple<std::size_t, std::string, Order>, std::pair<Pen, std::vector<Point>>> sweeps;
    for (const Series& series : series_) {
      auto& [pen, points] = sweeps[{series.first.graph, series.first.name, series.first.order}];
      pen = pen_of(series);
      plot.marker(points.emplace_back(Point{bytes(series), 100 * series.share.mean}), pen, tooltip(series));
    }
    for (auto& [key, sweep] : sweeps) {
      std::ranges::sort(sweep.second, {}, &Point::x);
      if (sweep.second.size() > 1) plot.line(sweep.second, sweep.first);
    }
    return figure(fmt::format("{}-by-memory", goal_), fmt::format("Quality against memory: {}", goal_),
                  "The means over the seeds. A line joins the budgets of one graph and order.", plot, legend());
  }

  const CompareResult* comparison_;
  std::string_view goal_;
  std::vector<Row> rows_;
  std::vector<Series> series_;
  std::vector<Named> names_;
  double least_share_ = 100;
  bool any_bound_ = false;
};

}  // namespace

std::string study_charts(const CompareResult& comparison) {
  return StudyCharts(comparison, "size").figures() + StudyCharts(comparison, "weight").figures();
}

}  // namespace matchstream
