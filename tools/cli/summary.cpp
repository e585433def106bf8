// The plain-text summary: a topic and a sentence on each line.
#include "summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "process.hpp"

namespace matchstream::cli {
namespace {

std::size_t letters_in(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string describe_reading(const Reading& reading) {
  std::string text = fmt::format("{} as {}", printable(reading.file), reading.format);
  if (!reading.columns.empty()) {
    const std::string names = fmt::format(" ({})", fmt::join(reading.column_names, ", "));
    text += fmt::format(", columns {}{}, {}", printable(reading.columns), reading.header ? printable(names) : "",
                        reading.header ? "first row taken as a header" : "no header");
  }
  return text;
}

}  // namespace

std::string printable(std::string_view name) {
  std::string text;
  append_escaped(text, name);
  return text;
}

std::string describe_algorithm(const RunResult& run) {
  return run.epsilon.value_or(0) > 0 ? fmt::format("{}, epsilon {}", algorithm_label(run), *run.epsilon)
                                     : algorithm_label(run);
}

std::string describe_tolerance(bool optimal, double tolerance) {
  return optimal && tolerance > 0 ? fmt::format(" by more than a relative {:g}, as weights are rounded", tolerance)
                                  : "";
}

std::string describe_quality(bool weighted, bool optimal, double value, double upper_bound) {
  if (optimal) return fmt::format("optimal: it is proven that no matching is {}", weighted ? "heavier" : "larger");
  return fmt::format("at least {} of the optimum, which is proven to be at most {}",
                     format_share(upper_bound > 0 ? std::max(value, 0.0) / upper_bound : 0), format_value(upper_bound));
}

std::string describe_quality(const GoalOutcome& outcome) {
  const char* better = outcome.minimize ? "cheaper" : "heavier";
  if (outcome.optimal)
    return fmt::format("optimal: it is proven that no matching is larger, and none as large is {}", better);
  const std::string size = outcome.size == outcome.size_bound
                               ? "no matching is larger"
                               : fmt::format("no matching has over {}", counted(outcome.size_bound, "pair"));
  return fmt::format("it is proven that {}, and that none as large as this {} than {}", size,
                     outcome.minimize ? "costs less" : "weighs more", format_value(outcome.bound));
}

void Summary::add(std::string_view topic, std::string_view sentence) {
  text_ += fmt::format("{:<10} {}\n", topic, sentence);
}

void Summary::add_table(const Table& table) {
  if (table.rows.empty()) return;
  std::vector<std::vector<std::string>> lines(1);
  for (const Table::Column& column : table.columns) lines[0].push_back(column.title);
  lines.insert(lines.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.columns.size());
  for (const auto& cells : lines) {
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], letters_in(cells[i]));
  }
  if (!text_.empty() && !text_.ends_with("\n\n")) text_ += '\n';
  for (const auto& cells : lines) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string padding(widths[i] - letters_in(cells[i]), ' ');
      text_ += (table.columns[i].numeric ? padding + cells[i] : cells[i] + padding) + "  ";
    }
    text_.erase(text_.find_last_not_of(' ') + 1);
    text_ += '\n';
  }
  text_ += '\n';
}

void Summary::add_graph(const GraphInfo& graph) { add("Graph", describe_graph(graph)); }

void Summary::add_stream(const GraphInfo& graph) {
  std::string text = fmt::format("{} in {} order", format_bytes(graph.file_bytes), order_name(graph.order));
  if (graph.records > 0) {
    text +=
        fmt::format(", {:.2f} bytes per {}", static_cast<double>(graph.file_bytes) / static_cast<double>(graph.records),
                    graph.updates ? "update" : "edge");
  }
  add("Stream", text);
}

void Summary::add_new_stream(const ConvertResult& result, const std::filesystem::path& file) {
  add_graph(result.graph);
  add_stream(result.graph);
  add("Memory", format_bytes(result.peak_rss_bytes) + " at the peak");
  add("Time", format_seconds(result.seconds));
  add_output("the stream", file);
}

void Summary::add_reading(const ConvertResult& conversion) {
  constexpr std::size_t kFilesShown = 5;
  std::string_view topic = "Read";
  for (std::size_t i = 0; i < std::min(conversion.readings.size(), kFilesShown); ++i) {
    add(std::exchange(topic, ""), describe_reading(conversion.readings[i]));
  }
  if (conversion.readings.size() > kFilesShown) {
    add("", "and " + counted(conversion.readings.size() - kFilesShown, "more file"));
  }
  add(topic, fmt::format("{} dropped, {} merged", counted(conversion.loops, "self-loop"),
                         counted(conversion.repeats, "repeated edge")));
  for (const std::string& note : conversion.notes) add("", note);
}

void Summary::add_costs(const Costs& costs, const std::optional<ConvertResult>& conversion) {
  std::string passes = format_count(costs.passes) + " over the edges";
  if (costs.setup_passes > 0) passes += fmt::format(", after {} to set up", format_count(costs.setup_passes));
  if (costs.scans != costs.passes + costs.setup_passes) passes += ", served by " + counted(costs.scans, "scan");
  if (costs.file_reads < static_cast<double>(costs.scans))
    passes += fmt::format(", as much as {:.1f} reads of the whole file", costs.file_reads);
  add("Passes", fmt::format("{} ({} read)", passes, format_bytes(costs.bytes_read)));
  if (costs.scratch_bytes != 0) {
    add("Seeks", fmt::format("{} ({}) in {} of scratch", counted(costs.random_reads, "random read"),
                             format_bytes(costs.random_bytes), format_bytes(costs.scratch_bytes)));
  }
  add("Memory", fmt::format("{} at the peak, of {} allowed", format_bytes(costs.peak_rss_bytes),
                            format_bytes(costs.memory_budget)));
  add("Time", format_seconds(costs.seconds) +
                  (conversion ? fmt::format(" (reading the input took {})", format_seconds(conversion->seconds)) : ""));
  if (conversion) add_reading(*conversion);
}

void Summary::add_output(std::string_view what, const std::filesystem::path& file) {
  if (!file.empty() && !names_stdout(file)) add("Wrote", fmt::format("{} to {}", what, printable(file.string())));
}

void Summary::add_ranks(std::span<const RankCosts> ranks) {
  Table table{{{"Rank"}, {"Read"}, {"Sent"}, {"Peak memory"}}};
  for (const RankCosts& rank : ranks) {
    table.rows.push_back({std::to_string(table.rows.size()), format_bytes(rank.bytes_read),
                          format_bytes(rank.bytes_sent), format_bytes(rank.peak_rss_bytes)});
  }
  add_table(table);
}

}  // namespace matchstream::cli
