// The first rows of a table, split by the delimiter that suits them.
#pragma once

#include <cstdint>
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
};

TableSample sample_table(const Sample& sample);

/// The commonest number of fields, where that is two or more; of two as common, the one seen first.
std::size_t usual_width(SampleRows rows);

enum class LineKind : std::uint8_t {
  data,
  comment,  ///< Or empty.
  marked,   ///< It starts like "#tag", which may be a comment or a name.
};
LineKind kind_of_line(std::string_view line);

}  // namespace matchstream
