// Tables that only look like edge lists. Each function throws InputError, and says what the table is.
#pragma once

#include "ingest/formats/table/layout.hpp"

namespace matchstream {

/// Before the columns are chosen: a dense matrix, or lists of neighbours.
void refuse_other_layouts(const LineReader& lines, const Sample& sample, const TableSample& table, SampleRows body,
                          const TableLayout& layout);
/// Brackets, relations, and columns that were taken for their place and are no ends.
void refuse_unlikely_columns(const LineReader& lines, SampleRows body, const TableLayout& layout, bool bipartite);
/// In a table without a header. Returns whether later rows must still show that it does not list updates.
bool refuse_numeric_lookalikes(const LineReader& lines, const TableSample& table, SampleRows body);

}  // namespace matchstream
