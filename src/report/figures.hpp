// Results as figures for people, the same in the terminal and in the HTML report.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// A size or weight: "1,234,567" if whole, else ten significant digits.
std::string format_value(double value);
/// As `format_value`, but from the exact decimal digits if there are any.
std::string format_total(double weight, const std::string& exact);
/// The size or the weight, whichever was the goal.
std::string format_outcome(const MatchResult& run);
/// "99.97%", rounded down: only 1 is "100%".
std::string format_share(double share);
/// "12 ms", "3.4 s", "2 h 05 min"
std::string format_seconds(double seconds);
/// "5 vertices, 7 edges, weighted"
std::string describe_graph(const GraphInfo& graph);
/// "1,200 to 4,800"
std::string format_interval(const EstimateResult& result);
/// Its name, with "+auction" if that went on from the paper's result.
std::string algorithm_label(const RunResult& run);

struct Table {
  struct Column {
    std::string title;
    bool numeric = true;
  };
  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows;
};

}  // namespace matchstream
