// How to read a table, as decided from its first rows and the options.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ingest/formats/edge_sink.hpp"
#include "ingest/formats/line_reader.hpp"
#include "ingest/formats/names.hpp"
#include "ingest/formats/table/top.hpp"

namespace matchstream {

/// What a row like "#tag,bob" is.
enum class MarkedRows : std::uint8_t { comments, edges, unclear };

struct TableLayout {
  char delimiter = kBlanks;
  char decimal_mark = '.';
  std::size_t width = 2;  ///< A row with more fields is suspect.
  /// Columns, from 0.
  std::size_t u = 0;
  std::size_t v = 1;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> operation;

  bool bipartite = false;
  bool integer_labels = true;   ///< As far as the first rows show.
  bool attributes = false;      ///< The weight is in a dictionary, as NetworkX writes it.
  bool counts_edges = false;    ///< The weight is a multiplicity, so a negative one would be a deletion.
  bool may_be_updates = false;  ///< The first column has held only 1 and 0 so far.
  MarkedRows marked_rows = MarkedRows::comments;

  std::uint64_t lines_above = 0;
  std::vector<std::string> header;
  std::optional<CountLine> counts;
};

inline constexpr std::string_view kMayBeUpdates =
    "the first column holds only 1 and 0; give --format updates if they insert and delete edges, or --format edgelist "
    "if they are vertices";

/// Also tells `sink` how the file is read. Throws InputError if two readings differ and nothing decides.
TableLayout find_table_layout(LineReader& lines, Format format, EdgeSink& sink);

/// Whether an update's sign deletes: "+", "+1" and "1" do not; "-", "-1" and "0" do.
std::optional<bool> parse_operation(std::string_view field);

}  // namespace matchstream
