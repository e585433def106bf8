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

std::string algorithm_label(const RunResult& run) {
  return run.details.contains("paper_weight") ? run.algorithm + "+auction" : run.algorithm;
}

}  // namespace matchstream
