#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "report/comparison/chart_parts.hpp"
#include "report/comparison/charts.hpp"

namespace matchstream {
namespace {

/// A row with a result, and how it is drawn. An algorithm's runs differ by their dashes.
struct Drawn : Row {
  Pen pen;
  std::string title;
};

std::vector<Drawn> runs_to_draw(const CompareResult& comparison) {
  const std::vector<Row> rows = rows_of(comparison);
  std::vector<Drawn> runs;
  for (const Row& row : rows) {
    if (row.run() == nullptr) continue;
    std::vector<Row> siblings = rows;
    std::erase_if(siblings, [&](const Row& other) { return other.algorithm != row.algorithm; });
    std::string title = row.name;
    if (differ_in(siblings, &Row::order)) title += fmt::format(" {}", order_name(row.order));
    if (differ_in(siblings, &Row::memory_budget)) title += " in " + format_bytes(row.memory_budget);
    if (differ_in(siblings, &Row::seed)) title += fmt::format(" seed={}", row.seed);
    const auto earlier = static_cast<std::size_t>(std::ranges::count(runs, row.algorithm, &Row::algorithm));
    runs.push_back({row, {colour_of(row, rows), earlier}, title});
  }
  return runs;
}

// 1200000 is "1.2M".
std::string compact_number(double value) {
  constexpr std::string_view kSuffixes = "kMGTPE";
  std::size_t thousands = 0;
  for (; value >= 1000 && thousands < kSuffixes.size(); ++thousands) value /= 1000;
  return fmt::format("{:.4g}{}", value, thousands == 0 ? "" : kSuffixes.substr(thousands - 1, 1));
}

// The share, in percent, after each pass.
std::vector<Point> quality_curve(const Row& row) {
  const MatchResult& run = *row.matching;
  std::vector<Point> curve;
  for (const PassRecord& record : run.history) {
    if (record.pass > 0 && record.pass < run.passes && record.value > 0)
      curve.push_back({static_cast<double>(record.pass), 100 * row.share_of_optimum * record.value / run.value()});
  }
  curve.push_back({static_cast<double>(run.passes), 100 * row.share_of_optimum});
  return curve;
}

std::string quality_chart(std::vector<Drawn> runs, std::string_view goal) {
  std::erase_if(runs, [&](const Row& row) { return row.goal != goal; });
  if (runs.empty()) return {};
  Point extreme{1, 100};
  for (const Row& run : runs) {
    for (const Point& point : quality_curve(run))
      extreme = {std::max(extreme.x, point.x), std::min(extreme.y, point.y)};
  }
  const Reference& reference = runs[0].reference();
  Plot plot(passes_axis(extreme.x), shares_axis(extreme.y, !reference.optimal));
  plot.level(100,
             fmt::format("proven {} {}", reference.optimal ? "optimum" : "bound", format_value(reference.upper_bound)));

  std::string legend;
  for (const Drawn& run : runs) {
    const std::vector<Point> curve = quality_curve(run);
    const std::string outcome =
        fmt::format("{} in {}", format_share(run.share_of_optimum), counted(run.matching->passes, "pass", "passes"));
    plot.line(curve, run.pen);
    plot.marker(curve.back(), run.pen, fmt::format("{}: {}", run.title, outcome));
    legend += legend_entry(run.pen, run.title, outcome);
  }
  return figure(goal, goal == "weight" ? "Weight against passes" : "Size against passes",
                "The best matching so far. None can pass the dashed line.", plot, legend);
}

std::string epsilon_chart(const std::vector<Drawn>& runs) {
  std::map<std::string, std::map<double, std::vector<const Drawn*>>> sweeps;
  for (const Drawn& run : runs) {
    if (run.matching != nullptr && run.matching->epsilon) sweeps[run.label][*run.matching->epsilon].push_back(&run);
  }
  std::erase_if(sweeps, [](const auto& sweep) { return sweep.second.size() < 2; });
  if (sweeps.empty()) return {};
  Point most{0, 1};
  for (const Drawn& run : runs) {
    if (sweeps.contains(run.label))
      most = {std::max(most.x, run.run()->epsilon.value_or(0)),
              std::max(most.y, static_cast<double>(run.run()->passes))};
  }
  Axis epsilons = Axis::linear(0, most.x, 1e-12, compact_number);
  epsilons.title = "epsilon";
  Plot plot(epsilons, passes_axis(most.y));

  std::string legend;
  for (const auto& [label, sweep] : sweeps) {
    const Pen pen{sweep.begin()->second.front()->pen.colour};
    std::vector<Point> means;
    for (const auto& [epsilon, some] : sweep) {
      Point& mean = means.emplace_back(Point{epsilon, 0});
      for (const Drawn* run : some) {
        const std::uint64_t passes = run->matching->passes;
        mean.y += static_cast<double>(passes) / static_cast<double>(some.size());
        plot.marker({epsilon, static_cast<double>(passes)}, pen,
                    fmt::format("{}: {}", run->title, counted(passes, "pass", "passes")));
      }
    }
    plot.line(means, pen);
    legend += legend_entry(pen, label);
  }
  return figure("epsilon", "Passes against epsilon", "A mark for each run, and a line through their means.", plot,
                legend);
}

/// A bar for each run, between the two `ends(run)`.
template <class Ends, class Label>
Plot bars(const Axis& axis, const std::vector<Drawn>& runs, const Ends& ends, const Label& label) {
  std::vector<std::string> titles;
  std::size_t longest = 0;
  for (const Drawn& run : runs) {
    titles.push_back(run.title);
    longest = std::max(longest, label(run).size());
  }
  Plot plot(axis, titles, longest);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const auto [from, to] = ends(runs[i]);
    plot.bar(from, {to, static_cast<double>(i)}, runs[i].pen, label(runs[i]));
  }
  return plot;
}

std::string memory_chart(const std::vector<Drawn>& runs, std::uint64_t largest_budget) {
  if (runs.empty()) return {};
  const auto budget = static_cast<double>(std::max<std::uint64_t>(largest_budget, 1));
  const auto held = [](const Row& row) { return static_cast<double>(row.run()->algorithm_bytes); };
  Axis bytes = Axis::logarithmic(std::max(held(std::ranges::min(runs, {}, held)) / 2, 1.0), budget, 32,
                                 [](double tick) { return format_bytes(static_cast<std::uint64_t>(tick)); });
  bytes.title = "peak memory (log scale)";
  Plot plot = bars(
      bytes, runs, [&](const Row& row) { return std::pair(bytes.low, held(row)); },
      [](const Row& row) { return format_bytes(row.run()->algorithm_bytes); });
  plot.band(budget, budget, "budget " + format_bytes(largest_budget));
  return figure("memory", "Memory against the budget", "The most that each algorithm held at once.", plot);
}

std::string estimates_chart(std::vector<Drawn> runs) {
  std::erase_if(runs, [](const Row& row) { return row.estimate == nullptr; });
  if (runs.empty()) return {};
  const Reference& optimum = runs[0].reference();
  double most = optimum.upper_bound;
  for (const Row& row : runs) {
    if (std::isfinite(row.estimate->upper_bound)) most = std::max(most, row.estimate->upper_bound);
  }
  Axis sizes = Axis::linear(0, most * 1.05, 1, compact_number);
  sizes.title = "size of the largest matching";
  Plot plot = bars(
      sizes, runs, [](const Row& row) { return std::pair(row.estimate->lower_bound, row.estimate->upper_bound); },
      [](const Row& row) { return format_interval(*row.estimate); });
  plot.band(optimum.lower_bound, optimum.upper_bound,
            "optimum " + format_value(optimum.lower_bound) +
                (optimum.optimal ? "" : " to " + format_value(optimum.upper_bound)));
  return figure("estimates", "Estimates against the optimum",
                "The interval in which each estimator places the size, after one pass.", plot);
}

}  // namespace

std::string run_charts(const CompareResult& comparison) {
  if (comparison.graphs.size() > 1) return {};
  const std::vector<Drawn> runs = runs_to_draw(comparison);
  return quality_chart(runs, "size") + quality_chart(runs, "weight") + epsilon_chart(runs) +
         memory_chart(runs, comparison.memory_budget) + estimates_chart(runs);
}

}  // namespace matchstream
