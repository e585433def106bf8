// A comparison as one web page.
#include "report/comparison/html.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "matchstream/matchstream.hpp"
#include "report/comparison/charts.hpp"
#include "report/comparison/svg.hpp"
#include "report/comparison/tables.hpp"

namespace matchstream {
namespace {

constexpr std::string_view kReportStyle = R"(
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1b2330; --soft: #5a6577; --rule: #e2e5ea }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161d; --card: #1b212b; --ink: #e8ebf0; --soft: #9ca7b8; --rule: #303947 }
}
* { box-sizing: border-box }
body { margin: 0 auto; padding: 28px 24px; max-width: 1220px; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; font-variant-numeric: tabular-nums }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere }
h2 { margin: 0; font-size: 16px }
p { margin: 2px 0 0; color: var(--soft); font-size: 14px }
.tiles, .charts { display: grid; gap: 14px; margin: 14px 0 }
.tiles { display: flex; flex-wrap: wrap }
.tiles div { flex: 1 1 auto }
.charts { grid-template-columns: repeat(auto-fill, minmax(min(460px, 100%), 1fr)) }
.tiles div, figure, section { margin: 0; padding: 14px 18px; background: var(--card); border: 1px solid var(--rule);
  border-radius: 10px; break-inside: avoid }
section { margin-top: 14px; overflow-x: auto }
.tiles b { font-size: 26px; overflow-wrap: anywhere }
.chart { display: block; width: 100%; margin-top: 8px; overflow: visible }
text { fill: var(--ink); font-size: 12px }
.tick { fill: var(--soft); font-size: 11px }
.figure { font-size: 11px }
.strong { font-weight: 600 }
.end { text-anchor: end }
.middle { text-anchor: middle }
.grid { stroke: var(--rule) }
.limit { stroke: var(--ink); stroke-width: 1.2; stroke-dasharray: 5 4 }
.band { fill: var(--ink); opacity: .1 }
.curve { fill: none; stroke: currentColor; stroke-width: 2.2; stroke-linejoin: round }
.curve.d1 { stroke-dasharray: 7 3 } .curve.d2 { stroke-dasharray: 2 3 } .curve.d3 { stroke-dasharray: 9 3 2 3 }
.marker, .bar { fill: currentColor; fill-opacity: .4; stroke: currentColor; stroke-width: 1.6 }
.bar { stroke-width: 1 }
.c0 { color: #2a74d8 } .c1 { color: #e0701a } .c2 { color: #169c73 } .c3 { color: #c9489b }
.c4 { color: #8462d9 } .c5 { color: #b39410 } .c6 { color: #1fa2bd } .c7 { color: #d64545 }
.legend { margin: 6px 0 0; padding: 0; list-style: none; font-size: 13px }
.legend li { display: flex; align-items: center; gap: 8px }
.legend b { font-weight: 500 }
.legend span { margin-left: auto; color: var(--soft) }
.swatch { flex: none; width: 34px; height: 14px; overflow: visible }
table { width: 100%; margin-top: 6px; border-collapse: collapse; font-size: 14px; white-space: nowrap }
th, td { padding: 5px 12px; text-align: left }
th:first-child, td:first-child { padding-left: 0 }
th { color: var(--soft); font-weight: 500 }
td { border-top: 1px solid var(--rule) }
.number { text-align: right }
section ul { margin: 6px 0 0; padding-left: 18px; font-size: 14px }
pre { margin: 8px 0; padding: 10px 12px; background: var(--page); border-radius: 6px; font-size: 13px;
  white-space: pre-wrap; overflow-wrap: anywhere; user-select: all }
)";

std::string tile(std::string_view title, const std::string& figure, const std::string& remark) {
  return fmt::format("<div><p>{}</p><b>{}</b><p>{}</p></div>\n", title, figure, remark);
}

std::string headline_tiles(const CompareResult& comparison) {
  std::string tiles;
  const ComparedGraph& first = comparison.graphs.front();
  for (const auto& [title, optimum] :
       {std::pair("Largest matching", first.size), {"Heaviest matching", first.weight}}) {
    if (!optimum || comparison.graphs.size() > 1) continue;
    tiles += tile(title, format_value(optimum->lower_bound),
                  optimum->optimal ? "proven optimal" : "the optimum is at most " + format_value(optimum->upper_bound));
  }
  const Costs totals = total_costs(comparison);
  return tiles +
         tile("Scans", format_count(comparison.scans),
              fmt::format("served {} of {}", counted(totals.passes + totals.setup_passes, "pass", "passes"),
                          counted(comparison.matchings.size() + comparison.estimates.size(), "run"))) +
         tile("Peak memory", format_bytes(comparison.peak_rss_bytes),
              fmt::format("of {} allowed", format_bytes(comparison.memory_budget))) +
         tile("Time", format_seconds(comparison.seconds), format_bytes(comparison.bytes_read) + " read");
}

std::string table_section(std::string_view title, const Table& table) {
  if (table.rows.empty()) return {};
  const auto cell = [&](std::string_view tag, std::size_t column, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, table.columns[column].numeric ? " class=\"number\"" : "",
                       escape_markup(text));
  };
  std::string html = fmt::format("<section><h2>{}</h2><table>\n<tr>", title);
  for (std::size_t i = 0; i < table.columns.size(); ++i) html += cell("th", i, table.columns[i].title);
  for (const std::vector<std::string>& row : table.rows) {
    html += "</tr>\n<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) html += cell("td", i, row[i]);
  }
  return html + "</tr>\n</table></section>\n";
}

std::string notes_section(const std::vector<std::string>& notes) {
  if (notes.empty()) return {};
  std::string html = "<section><h2>Notes</h2><ul>\n";
  for (const std::string& note : notes) html += fmt::format("<li>{}</li>\n", escape_markup(note));
  return html + "</ul></section>\n";
}

}  // namespace

std::string to_html(const CompareResult& comparison, std::string_view command) {
  const ComparedGraph& first = comparison.graphs.front();
  const bool is_one = comparison.graphs.size() == 1;
  std::vector<std::string> notes = all_notes(comparison);
  for (const ComparedGraph& graph : comparison.graphs) {
    if (!graph.error.empty()) notes.push_back(fmt::format("{} has no rows: {}.", quote(graph.input), graph.error));
  }
  const std::string summary =
      has_several_seeds(comparison)
          ? table_section("Over the seeds: mean ± deviation (least–most)", summary_table(comparison))
          : "";
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Matchings of {0}</title>
<style>{1}</style>
</head>
<body>
<header><h1>Matchings of {0}</h1><p>{2}</p></header>
<div class="tiles">
{3}</div>
<div class="charts">
{4}</div>
{5}{6}{7}{8}<section><h2>To reproduce</h2><pre>{9}</pre>
<p>matchstream {10}. The same seed and memory budget give the same values and passes on any number of threads.</p></section>
</body>
</html>
)",
                     is_one ? escape_markup(first.input) : counted(comparison.graphs.size(), "graph"), kReportStyle,
                     is_one ? describe_graph(first.graph) : "Each run is measured against its graph's optimum",
                     headline_tiles(comparison), run_charts(comparison) + study_charts(comparison), summary,
                     table_section("Matchings", matchings_table(comparison)),
                     table_section("Estimates", estimates_table(comparison)), notes_section(notes),
                     escape_markup(command), version());
}

}  // namespace matchstream
