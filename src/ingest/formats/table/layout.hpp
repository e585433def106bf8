// How to read a table, as decided from its first rows and the options.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ingest/formats/edge_sink.hpp"
#include "ingest/formats/line_reader.hpp"
#include "ingest/formats/names.hpp"
#include "ingest/formats/table/number_style.hpp"
#include "ingest/formats/table/top.hpp"

namespace matchstream {

/// What a row like "#tag,bob" is.
enum class MarkedRows : std::uint8_t { comments, edges, unclear };

struct TableLayout {
  char delimiter = kBlanks;
  NumberStyle numbers;
  std::size_t width = 2;  ///< A row with more fields is suspect.
  /// Columns, from 0.
  std::size_t u = 0;
  std::size_t v = 1;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> operation;

  bool by_name = false;  ///< The header named the ends.
  bool bipartite = false;
  bool directed = false;
  /// As far as the first rows show: each end's labels are numbers, both ends' are integers, none is
  /// negative, and all fit 32 bits.
  std::array<bool, 2> numeric_labels{};
  bool integer_labels = true;
  bool counts_as_labels = true;
  bool small_labels = true;
  std::string weight_key = "weight";  ///< Among the attributes.
  bool attributes = false;            ///< The weight is in a dictionary, as NetworkX writes it.
  bool counts_edges = false;          ///< The weight is a multiplicity: 1 if it is missing, and a deletion if negative.
  bool may_be_updates = false;        ///< The first column has held only 1 and 0 so far.
  MarkedRows marked_rows = MarkedRows::comments;

  std::uint64_t lines_above = 0;
  std::vector<std::string> header;
  std::optional<CountLine> counts;
};

inline constexpr std::string_view kMayBeUpdates =
    "the first column holds only 1 and 0; give `format=updates` if they insert and delete edges, or `format=edgelist` "
    "if they are vertices";

inline constexpr std::string_view kNamesWithSpaces =
    "the names seem to hold spaces, which also separate the fields; write the file with tabs between them, or give "
    "`columns=1,2` if each word is a name";

/// Also tells `sink` how the file is read. Throws InputError if two readings differ and nothing decides.
TableLayout find_table_layout(LineReader& lines, Format format, EdgeSink& sink);

/// The integer that R abbreviates as "1e+05".
std::optional<std::int64_t> abbreviated_integer(std::string_view label);

/// Whether an update's sign deletes: "+", "+1" and "1" do not; "-", "-1" and "0" do.
std::optional<bool> parse_operation(std::string_view field);

}  // namespace matchstream
