// One parser per format, and the checks that they share.
#pragma once

#include <cstdint>
#include <string_view>

#include "ingest/formats/edge_sink.hpp"
#include "ingest/formats/line_reader.hpp"
#include "ingest/formats/names.hpp"

namespace matchstream {

/// Edge lists, KONECT files and update streams.
void read_table(LineReader& lines, Format format, EdgeSink& sink);
/// Rows against columns.
void read_dense_table(LineReader& lines, ReadContext& context, EdgeSink& sink);
void read_matrix_market(LineReader& lines, EdgeSink& sink);
void read_metis(LineReader& lines, EdgeSink& sink);
/// SIF, LGL and NetworkX's adjacency lists.
void read_neighbour_lists(LineReader& lines, Format format, ReadContext& context, EdgeSink& sink);
/// DIMACS and PACE.
void read_dimacs(LineReader& lines, EdgeSink& sink);
void read_webgraph(ByteStream& bytes, std::string_view properties, ReadContext& context, EdgeSink& sink);
void read_binary_pairs(ByteStream& bytes, Format format, EdgeSink& sink);

inline constexpr std::string_view kWithoutWeights = "`columns=1,2` reads the file without weights";

/// For a format with fixed columns: whether to read weights. `--columns 1,2` says no.
bool wants_weights(const EdgeSink& sink, bool file_has_them);
/// Refuses a header that declares more vertices than a stream can hold.
void check_vertex_count(std::string_view file, std::uint64_t vertices);

/// Each of these reads a field of the current line, or fails with that line's number.
std::int64_t read_vertex(const LineReader& lines, std::string_view field, std::uint64_t vertices);
/// It is infinite only if it forbids the pair.
double read_weight(const LineReader& lines, std::string_view field, EdgeSink& sink);

/// Fails unless the file has as many entries as its header declares.
void check_entry_count(const LineReader& lines, std::uint64_t found, std::uint64_t declared, std::string_view entries);

}  // namespace matchstream
