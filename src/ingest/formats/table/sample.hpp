// The first rows of a table, split by the delimiter that suits them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ingest/formats/line_reader.hpp"

namespace matchstream {

struct SampleRow {
  std::vector<std::string> fields;  ///< Up to the last that is not empty.
  std::size_t cells = 0;            ///< Empty ones included.
  std::uint64_t line = 0;           ///< Where it ends.
  bool after_gap = false;           ///< An empty row is above it.
  bool quoted = false;              ///< It starts with a quote.

  std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? std::string_view(fields[column]) : "";
  }
};

using SampleRows = std::span<const SampleRow>;

struct TableSample {
  char delimiter = kBlanks;
  std::vector<SampleRow> rows;  ///< Without comments and empty rows.
  bool complete = false;
  std::uint64_t hint_line = 0;  ///< Of a spreadsheet's "sep=;" line.
  char rival = 0;               ///< Another delimiter that suits them as well.
};

/// With no `delimiter`, it is detected.
TableSample sample_table(const Sample& sample, char delimiter = 0);

/// The commonest number of fields, where that is two or more; of two as common, the one seen first.
std::size_t usual_width(SampleRows rows);

template <class Test>
std::size_t count_fields(SampleRows rows, std::size_t column, Test test) {
  return std::ranges::count_if(rows, [&](const SampleRow& row) { return bool(test(row[column])); });
}
/// False if there is no row.
template <class Test>
bool all_fields(SampleRows rows, std::size_t column, Test test) {
  return !rows.empty() && count_fields(rows, column, test) == rows.size();
}
/// A test for the space-separated `words`.
inline auto among(std::string_view words) {
  return [words](std::string_view field) { return is_one_of(field, words); };
}
std::set<std::string_view> values_of(SampleRows rows, std::size_t column);
bool share_values(SampleRows rows, std::size_t a, std::size_t b);

enum class LineKind : std::uint8_t {
  data,
  comment,  ///< Or empty.
  marked,   ///< It starts like "#tag", which may be a comment or a name.
};
LineKind kind_of_line(std::string_view line);

inline constexpr std::size_t kSampleFields = 4096;
/// The lines of one kind, until they have so many fields.
TableSample split_rows(Sample sample, char delimiter, LineKind wanted, std::size_t max_fields);

}  // namespace matchstream
