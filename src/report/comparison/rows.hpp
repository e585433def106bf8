// A comparison's rows with their results, as every report reads them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "matchstream/results.hpp"

namespace matchstream {

struct Row : CompareRow {
  /// Its result, or null.
  [[nodiscard]] const RunResult* run() const {
    return matching != nullptr ? static_cast<const RunResult*>(matching) : estimate;
  }
  /// These four need a result.
  [[nodiscard]] double value() const { return matching != nullptr ? matching->value() : estimate->estimate; }
  [[nodiscard]] double bytes_per_vertex() const;
  [[nodiscard]] const Reference& reference() const { return *(goal == "weight" ? of->weight : of->size); }
  [[nodiscard]] bool is_share_of_bound() const { return !reference().optimal; }
  /// Those that the algorithm reads, with the values that it used.
  [[nodiscard]] std::vector<std::pair<std::string_view, double>> used_parameters() const;

  const ComparedGraph* of = nullptr;
  const MatchResult* matching = nullptr;
  const EstimateResult* estimate = nullptr;
  std::string label;  ///< The algorithm, and our finish if it had one.
  std::string name;   ///< That, with each parameter in which its rows were asked to differ.
};

/// They point into the comparison.
std::vector<Row> rows_of(const CompareResult& comparison);

/// Whether any two rows differ in a member.
template <class Member>
bool differ_in(const std::vector<Row>& rows, Member CompareRow::* member) {
  for (const Row& row : rows) {
    if (row.*member != rows.front().*member) return true;
  }
  return false;
}

/// A total of integer weights, which a double may not hold.
struct ExactTotal {
  double rounded;
  std::string digits;
};
using Cell = std::variant<std::monostate, bool, std::uint64_t, double, ExactTotal, std::string>;
/// The same names in the same order for every row. They are promised: add to their end only.
using FlatRow = std::vector<std::pair<std::string_view, Cell>>;

FlatRow flatten(const Row& row);
/// Those of all rows, and one for each graph that could not be read.
std::vector<FlatRow> flat_rows(const CompareResult& comparison);

/// The comparison's costs, with the passes of all its rows added up.
Costs total_costs(const CompareResult& comparison);
/// The comparison's own notes, then each row's under its name.
std::vector<std::string> all_notes(const CompareResult& comparison);

}  // namespace matchstream
