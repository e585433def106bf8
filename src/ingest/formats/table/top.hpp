// What stands above a table's edges: titles, a header, a line of counts.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "ingest/formats/table/sample.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

/// A first row of whole numbers that may say how many rows follow. Only the end of the file can tell.
struct CountLine {
  std::uint64_t line = 0;
  std::vector<std::uint64_t> rows;  ///< The numbers of rows below it that would make it a count.
  bool skipped = false;             ///< If so it must prove a count, and if not it must not.
};

struct TableTop {
  std::size_t titles = 0;
  bool header = false;
  std::optional<CountLine> counts;

  [[nodiscard]] std::size_t rows() const { return titles + (header || (counts && counts->skipped) ? 1 : 0); }
};

TableTop find_table_top(const TableSample& table, const ReadOptions& options);

enum class ColumnRole : std::uint8_t { unknown, source, target, vertex, weight, index };
/// What a column's name usually means.
ColumnRole role_of_name(std::string_view name);

/// A number as people write one, even if it cannot be read: "12", "1.234,5", "NaN".
bool looks_numeric(std::string_view field);
/// What stands for a missing value: "", "n/a", "#DIV/0!".
bool looks_missing(std::string_view field);

}  // namespace matchstream
