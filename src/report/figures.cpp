// Results as figures for people, the same in the terminal and in the HTML report.
#include "report/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"

namespace matchstream {

std::string format_value(double value) {
  if (value >= 0 && value < 0x1p63 && value == std::floor(value)) {
    return format_count(static_cast<std::uint64_t>(value));
  }
  return fmt::format("{:.10g}", value);
}

std::string format_total(double weight, const std::string& exact) {
  if (exact.empty()) return format_value(weight);
  std::string text = exact;
  const std::size_t sign = text[0] == '-' ? 1 : 0;
  for (std::size_t end = text.size(); end > sign + 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string format_outcome(const MatchResult& run) {
  return run.weighted ? format_total(run.weight, run.exact_weight) : format_count(run.size);
}

std::string format_share(double share) {
  if (share >= 1) return "100%";
  return fmt::format("{}%", std::min(std::floor(share * 1e4 + 1e-9), 9999.0) / 100);
}

std::string format_seconds(double seconds) {
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", seconds * 1000);
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  const long long whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  if (count != 1 && many.empty()) return fmt::format("{} {}s", format_count(count), one);
  return fmt::format("{} {}", format_count(count), count == 1 ? one : many);
}

std::string describe_graph(const GraphInfo& graph) {
  std::string text = fmt::format("{}, {}", counted(graph.vertices, "vertex", "vertices"), counted(graph.edges, "edge"));
  if (graph.weighted) text += ", weighted";
  if (graph.bipartite) {
    text += fmt::format(", bipartite ({} left, {} right)", format_count(graph.left_vertices),
                        format_count(graph.vertices - graph.left_vertices));
  }
  if (graph.updates) text += ", after " + counted(graph.records, "update");
  return text;
}

std::string format_interval(const EstimateResult& result) {
  return fmt::format("{} to {}", format_value(std::floor(result.lower_bound)),
                     format_value(std::ceil(result.upper_bound)));
}

std::vector<const RunResult*> all_runs(const CompareResult& comparison) {
  std::vector<const RunResult*> runs;
  runs.reserve(comparison.matchings.size() + comparison.estimates.size());
  for (const RunResult& run : comparison.matchings) runs.push_back(&run);
  for (const RunResult& run : comparison.estimates) runs.push_back(&run);
  return runs;
}

Costs total_costs(const CompareResult& comparison) {
  Costs totals = static_cast<const Costs&>(comparison);
  totals.passes = totals.setup_passes = 0;
  for (const RunResult* run : all_runs(comparison)) {
    totals.passes += run->passes;
    totals.setup_passes += run->setup_passes;
  }
  return totals;
}

std::string algorithm_label(const RunResult& run) {
  return run.details.contains("paper_weight") ? run.algorithm + "+auction" : run.algorithm;
}

std::string run_name(const RunResult& run, const CompareResult& comparison) {
  bool epsilons_differ = false;
  bool seeds_differ = false;
  for (const RunResult* other : all_runs(comparison)) {
    if (other->algorithm != run.algorithm) continue;
    epsilons_differ |= other->epsilon != run.epsilon;
    seeds_differ |= other->seed != run.seed;
  }
  std::string name = algorithm_label(run);
  if (epsilons_differ && run.epsilon) name += fmt::format(" eps={}", *run.epsilon);
  if (seeds_differ) name += fmt::format(" seed={}", run.seed);
  return name;
}

std::vector<std::string> all_notes(const CompareResult& comparison) {
  std::vector<std::string> notes = comparison.notes;
  for (const RunResult* run : all_runs(comparison)) {
    if (const auto paper = run->details.find("paper_weight"); paper != run->details.end()) {
      notes.push_back(fmt::format(
          "{}: The paper's algorithm found a weight of {} before the auction; --paper-constants runs it alone.",
          run_name(*run, comparison), format_value(paper->second)));
    }
    for (const std::string& note : run->notes) {
      std::string line = fmt::format("{}: {}", run->algorithm, note);
      if (std::ranges::find(notes, line) == notes.end()) notes.push_back(std::move(line));
    }
  }
  return notes;
}

Table matchings_table(const CompareResult& comparison) {
  Table table{{{"Algorithm", false},
               {"Goal", false},
               {"Value"},
               {"Proven share"},
               {"Passes"},
               {"Memory"},
               {"Time"},
               {"Stop reason", false},
               {"Order", false}}};
  const bool seeks = comparison.scratch_bytes != 0;
  if (seeks) table.columns.insert(table.columns.end(), {{"Random reads"}, {"Scratch"}});
  for (const MatchResult& run : comparison.matchings) {
    table.rows.push_back({run_name(run, comparison), run.weighted ? "weight" : "size", format_outcome(run),
                          format_share(run.proven_ratio), format_count(run.passes), format_bytes(run.algorithm_bytes),
                          format_seconds(run.seconds), run.stop_reason, std::string(order_name(run.order))});
    if (seeks)
      table.rows.back().insert(table.rows.back().end(),
                               {format_count(run.random_reads), format_bytes(run.scratch_bytes)});
  }
  return table;
}

Table estimates_table(const CompareResult& comparison) {
  Table table{{{"Estimator", false},
               {"Maximum size"},
               {"Confidence"},
               {"Statistic"},
               {"Passes"},
               {"Memory"},
               {"Time"},
               {"Order", false}}};
  for (const EstimateResult& run : comparison.estimates) {
    const std::string condition = run.arboricity_trusted ? fmt::format(" if arboricity <= {}", run.arboricity) : "";
    const std::string setup = run.setup_passes > 0 ? fmt::format(" + {} set-up", run.setup_passes) : "";
    table.rows.push_back({run_name(run, comparison), format_interval(run), format_share(run.confidence) + condition,
                          format_value(std::round(run.estimate)), format_count(run.passes) + setup,
                          format_bytes(run.algorithm_bytes), format_seconds(run.seconds),
                          std::string(order_name(run.order))});
  }
  return table;
}

}  // namespace matchstream
