// A comparison as CSV.
#include "report/csv.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "report/figures.hpp"

namespace matchstream {
namespace {

// Spreadsheets run a cell that starts with one of these, also where their separator is not the comma.
std::string csv_text_cell(std::string_view text) {
  std::string escaped;
  append_escaped(escaped, repair_utf8(text));
  std::string cell;
  bool at_start = true;
  for (const char c : escaped) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) cell += '\'';
    if (c == '"') cell += '"';
    cell += c;
    at_start = c == ';' || c == ',' || (at_start && (c == ' ' || c == '"'));
  }
  return cell.find_first_of("\",;") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
}

std::string csv_row(const RunResult& run, std::string_view goal, const std::string& own_cells, const std::string& input,
                    bool seeks) {
  return fmt::format("{},{},{},{},{},{},{},{},{},{:.6f},{},{}{}\n", run.algorithm, goal,
                     run.epsilon ? format_weight(*run.epsilon) : "", run.seed, own_cells, run.guarantee_holds,
                     run.passes, run.setup_passes, run.algorithm_bytes, run.seconds, input, order_name(run.order),
                     seeks ? fmt::format(",{},{},{}", run.random_reads, run.random_bytes, run.scratch_bytes) : "");
}

}  // namespace

std::string to_csv(const CompareResult& comparison, std::string_view input_name) {
  const std::string input = csv_text_cell(input_name);
  std::string csv =
      "algorithm,goal,epsilon,seed,value,size,lower_bound,upper_bound,proven_ratio,optimal,stop_reason,confidence,"
      "guarantee_holds,passes,setup_passes,algorithm_bytes,seconds,input,order";
  const bool seeks = comparison.scratch_bytes != 0;
  csv += seeks ? ",random_reads,random_bytes,scratch_bytes\n" : "\n";
  for (const MatchResult& run : comparison.matchings) {
    const std::string value = run.weighted && !run.exact_weight.empty() ? run.exact_weight : format_weight(run.value());
    csv += csv_row(run, run.weighted ? "weight" : "size",
                   fmt::format("{0},{1},{0},{2},{3},{4},{5},", value, run.size, format_weight(run.upper_bound),
                               run.proven_ratio, run.optimal, run.stop_reason),
                   input, seeks);
  }
  for (const EstimateResult& run : comparison.estimates) {
    csv += csv_row(run, "estimate",
                   fmt::format("{},,{},{},,,,{}", format_weight(run.estimate), format_weight(run.lower_bound),
                               format_weight(run.upper_bound), run.confidence),
                   input, seeks);
  }
  return csv;
}

}  // namespace matchstream
