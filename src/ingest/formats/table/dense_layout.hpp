// How to read a dense table of rows against columns, as decided from its first lines and the options.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ingest/formats/fields.hpp"
#include "ingest/formats/line_reader.hpp"
#include "ingest/formats/table/number_style.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

struct DenseLayout {
  char delimiter = kBlanks;
  NumberStyle numbers;
  std::size_t titles = 0;  ///< Rows above the table.
  bool header = false;
  bool row_names = false;
  std::size_t cells = 0;  ///< In each row, with its name.
};

/// `top` are the first rows, without comments. A `delimiter` of 0 is still to be found.
/// Throws InputError if two readings differ and nothing decides.
DenseLayout find_dense_layout(std::span<const std::string> top, char delimiter, const ReadOptions& options,
                              const LineReader& lines);

/// Whether a cell says in words that the pair is not allowed. An infinite number does so too.
bool forbids_pair(std::string_view cell);

}  // namespace matchstream
