// The charts of the HTML report.
#include "report/charts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "core/text.hpp"
#include "report/figures.hpp"
#include "report/svg.hpp"

namespace matchstream {
namespace {

// An algorithm keeps its colour in every chart; its runs differ by their dashes.
Pen pen_of(const RunResult& run, const CompareResult& comparison) {
  std::vector<std::string_view> names;
  Pen pen;
  for (const RunResult* earlier : all_runs(comparison)) {
    if (earlier == &run) break;
    if (earlier->algorithm == run.algorithm) ++pen.dashes;
    if (std::ranges::find(names, earlier->algorithm) == names.end()) names.emplace_back(earlier->algorithm);
  }
  pen.colour = static_cast<std::size_t>(std::ranges::find(names, run.algorithm) - names.begin());
  return pen;
}

std::string figure(std::string_view id, std::string_view title, std::string_view caption, const Plot& plot,
                   const std::string& legend = {}) {
  return fmt::format("<figure id=\"{}\"><figcaption><h2>{}</h2><p>{}</p></figcaption>\n{}{}</figure>\n", id, title,
                     caption, plot.svg(title), legend.empty() ? "" : "\n<ul class=\"legend\">" + legend + "</ul>");
}

std::string legend_entry(Pen pen, std::string_view name, std::string_view remark) {
  return fmt::format("<li>{}<b>{}</b><span>{}</span></li>", swatch(pen), escape_markup(name), escape_markup(remark));
}

// 1200000 is "1.2M".
std::string compact_number(double value) {
  constexpr std::string_view kSuffixes = "kMGTPE";
  std::size_t thousands = 0;
  for (; value >= 1000 && thousands < kSuffixes.size(); ++thousands) value /= 1000;
  return fmt::format("{:.4g}{}", value, thousands == 0 ? "" : kSuffixes.substr(thousands - 1, 1));
}

Axis passes_axis(double most) {
  const bool wide = most > 12;
  Axis axis =
      wide ? Axis::logarithmic(1, most, 2, format_value) : Axis::linear(1, std::max(most, 4.0), 1, format_value);
  axis.title = wide ? "passes (log scale)" : "passes";
  return axis;
}

// The share of the bound, in percent, after each pass.
std::vector<Point> quality_curve(const MatchResult& run, double bound) {
  const auto percent = [&](double value) { return bound > 0 ? 100 * (value / bound) : 100; };
  std::vector<Point> curve;
  for (const PassRecord& record : run.history) {
    if (record.pass > 0 && record.pass < run.passes && record.value > 0) {
      curve.push_back({static_cast<double>(record.pass), percent(record.value)});
    }
  }
  curve.push_back({static_cast<double>(run.passes), percent(run.value())});
  return curve;
}

std::string quality_chart(const CompareResult& comparison, bool weighted) {
  const MatchResult* best = best_matching(comparison, weighted);
  if (best == nullptr) return {};
  std::vector<std::pair<const MatchResult*, std::vector<Point>>> curves;
  double most_passes = 1;
  double least_percent = 99;
  for (const MatchResult& run : comparison.matchings) {
    if (run.weighted != weighted) continue;
    for (const Point& point : curves.emplace_back(&run, quality_curve(run, best->upper_bound)).second) {
      most_passes = std::max(most_passes, point.x);
      least_percent = std::min(least_percent, point.y);
    }
  }
  Axis shares = Axis::linear(least_percent, 100, 0.1, [](double tick) { return fmt::format("{:.4g}%", tick); });
  shares.title = "share of the bound";
  Plot plot(passes_axis(most_passes), shares);
  plot.level(100, fmt::format("proven {} {}", best->optimal ? "optimum" : "bound", format_value(best->upper_bound)));

  std::string legend;
  for (const auto& [run, curve] : curves) {
    const Pen pen = pen_of(*run, comparison);
    const std::string name = run_name(*run, comparison);
    const std::string outcome =
        fmt::format("{} in {}", format_share(run->proven_ratio), counted(run->passes, "pass", "passes"));
    plot.line(curve, pen);
    plot.marker(curve.back(), pen, fmt::format("{}: {}", name, outcome));
    legend += legend_entry(pen, name, outcome);
  }
  return figure(weighted ? "weight" : "size", weighted ? "Weight against passes" : "Size against passes",
                "The best matching so far. None can pass the dashed line.", plot, legend);
}

std::string epsilon_chart(const CompareResult& comparison) {
  std::map<std::string, std::map<double, std::vector<const MatchResult*>>> sweeps;
  for (const MatchResult& run : comparison.matchings) {
    if (run.epsilon) sweeps[run.algorithm][*run.epsilon].push_back(&run);
  }
  std::erase_if(sweeps, [](const auto& sweep) { return sweep.second.size() < 2; });
  if (sweeps.empty()) return {};
  double most_epsilon = 0;
  double most_passes = 1;
  for (const MatchResult& run : comparison.matchings) {
    if (!sweeps.contains(run.algorithm)) continue;
    most_epsilon = std::max(most_epsilon, run.epsilon.value_or(0));
    most_passes = std::max(most_passes, static_cast<double>(run.passes));
  }
  Axis epsilons = Axis::linear(0, most_epsilon, 1e-12, compact_number);
  epsilons.title = "epsilon";
  Plot plot(epsilons, passes_axis(most_passes));

  std::string legend;
  for (const auto& [name, sweep] : sweeps) {
    const Pen pen{pen_of(*sweep.begin()->second.front(), comparison).colour};
    std::vector<Point> means;
    for (const auto& [epsilon, runs] : sweep) {
      Point& mean = means.emplace_back(Point{epsilon, 0});
      for (const MatchResult* run : runs) {
        mean.y += static_cast<double>(run->passes) / static_cast<double>(runs.size());
        plot.marker({epsilon, static_cast<double>(run->passes)}, pen,
                    fmt::format("{}: {}", run_name(*run, comparison), counted(run->passes, "pass", "passes")));
      }
    }
    plot.line(means, pen);
    legend += legend_entry(pen, name, "");
  }
  return figure("epsilon", "Passes against epsilon", "A mark for each run, and a line through the mean over the seeds.",
                plot, legend);
}

std::string memory_chart(const CompareResult& comparison) {
  const std::vector<const RunResult*> runs = all_runs(comparison);
  if (runs.empty()) return {};
  const auto budget = static_cast<double>(std::max<std::uint64_t>(comparison.memory_budget, 1));
  std::vector<std::string> names;
  double least = budget;
  for (const RunResult* run : runs) {
    names.push_back(run_name(*run, comparison));
    least = std::min(least, static_cast<double>(run->algorithm_bytes));
  }
  Axis bytes = Axis::logarithmic(std::max(least / 2, 1.0), budget, 32,
                                 [](double tick) { return format_bytes(static_cast<std::uint64_t>(tick)); });
  bytes.title = "peak memory (log scale)";
  Plot plot(bytes, names);
  for (std::size_t row = 0; row < runs.size(); ++row) {
    plot.bar(bytes.low, {static_cast<double>(runs[row]->algorithm_bytes), static_cast<double>(row)},
             pen_of(*runs[row], comparison), format_bytes(runs[row]->algorithm_bytes));
  }
  plot.band(budget, budget, "budget " + format_bytes(comparison.memory_budget));
  return figure("memory", "Memory against the budget", "The most that each algorithm held at once.", plot);
}

std::string estimates_chart(const CompareResult& comparison) {
  if (comparison.estimates.empty()) return {};
  const MatchResult* best = best_matching(comparison, false);
  std::vector<std::string> names;
  double most = best != nullptr ? best->upper_bound : 0;
  for (const EstimateResult& run : comparison.estimates) {
    names.push_back(run_name(run, comparison));
    if (std::isfinite(run.upper_bound)) most = std::max(most, run.upper_bound);
  }
  Axis sizes = Axis::linear(0, most * 1.05, 1, compact_number);
  sizes.title = "size of the largest matching";
  Plot plot(sizes, names);
  for (std::size_t row = 0; row < names.size(); ++row) {
    const EstimateResult& run = comparison.estimates[row];
    plot.bar(run.lower_bound, {run.upper_bound, static_cast<double>(row)}, pen_of(run, comparison),
             format_interval(run));
  }
  if (best != nullptr) {
    plot.band(best->value(), best->upper_bound,
              "optimum " + format_count(best->size) + (best->optimal ? "" : " to " + format_value(best->upper_bound)));
  }
  return figure("estimates", best != nullptr ? "Estimates against the optimum" : "Estimates",
                "The interval in which each estimator places the size, after one pass.", plot);
}

}  // namespace

const MatchResult* best_matching(const CompareResult& comparison, bool weighted) {
  const auto rank = [](const MatchResult& run) { return std::tuple(run.optimal, run.value(), -run.upper_bound); };
  const MatchResult* best = nullptr;
  for (const MatchResult& run : comparison.matchings) {
    if (run.weighted == weighted && (best == nullptr || rank(run) > rank(*best))) best = &run;
  }
  return best;
}

std::string chart_figures(const CompareResult& comparison) {
  return quality_chart(comparison, false) + quality_chart(comparison, true) + epsilon_chart(comparison) +
         memory_chart(comparison) + estimates_chart(comparison);
}

}  // namespace matchstream
