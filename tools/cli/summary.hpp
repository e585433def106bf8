// The plain-text summary: a topic and a sentence on each line.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "matchstream/results.hpp"
#include "report/figures.hpp"
#include "report/json.hpp"

namespace matchstream::cli {

/// Of a goal that puts the size first.
struct GoalOutcome {
  template <class Result>
  explicit GoalOutcome(const Result& result)
      : minimize(result.lower_bound.has_value()),
        optimal(result.optimal),
        size(result.size),
        size_bound(*result.size_bound),
        bound(minimize ? *result.lower_bound : *std::optional<double>(result.upper_bound)) {}

  bool minimize;
  bool optimal;
  std::uint64_t size;
  std::uint64_t size_bound;
  double bound;
};
std::string describe_quality(const GoalOutcome& outcome);

class Summary {
 public:
  /// An empty topic continues the one before.
  void add(std::string_view topic, std::string_view sentence);
  void add_table(const Table& table);

  void add_graph(const GraphInfo& graph);
  void add_stream(const GraphInfo& graph);
  void add_new_stream(const ConvertResult& result, const std::filesystem::path& file);
  /// How the files were understood.
  void add_reading(const ConvertResult& conversion);
  /// Passes, memory and time, and how the input was read if it was converted on the way.
  void add_costs(const Costs& costs, const std::optional<ConvertResult>& conversion);
  void add_output(std::string_view what, const std::filesystem::path& file);
  void add_ranks(std::span<const RankCosts> ranks);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// A file name with its control characters escaped.
std::string printable(std::string_view name);
/// The algorithm, with its epsilon.
/// What "optimal" is subject to; empty for exact weights.
std::string describe_tolerance(bool optimal, double tolerance);
std::string describe_algorithm(const RunResult& run);
/// How a value stands to a proven bound.
std::string describe_quality(bool weighted, bool optimal, double value, double upper_bound);

}  // namespace matchstream::cli
