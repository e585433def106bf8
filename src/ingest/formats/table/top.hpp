// What stands above a table's edges: titles, a header, a line of counts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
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

/// A comment above the rows that names their columns.
std::optional<SampleRow> find_commented_header(Sample sample, const TableSample& table, const ReadOptions& options);
/// Whether a first row that is no sure header has two words unlike the labels below them.
bool may_be_header(SampleRows rows);

/// Equal for the parts of one table; empty if there are no rows.
std::string table_shape(const Sample& sample, char delimiter);

/// A number as people write one, even if it cannot be read: "12", "1.234,5", "NaN".
bool looks_numeric(std::string_view field);
/// What stands for a missing value: "", "n/a", "#DIV/0!".
bool looks_missing(std::string_view field);
/// The same, or NaN.
bool is_missing_label(std::string_view field);

}  // namespace matchstream
