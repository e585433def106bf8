// The first line of a METIS file, which both detection and the parser read.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ingest/formats/line_reader.hpp"

namespace matchstream {

struct MetisHeader {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t vertex_numbers = 0;  ///< The size and the weights that come before a vertex's neighbours.
  bool edge_weights = false;
};

/// "n m [fmt [ncon]]"
std::optional<MetisHeader> parse_metis_header(std::string_view line, const Sample& below);

/// `named_so` if the file's name suggests it.
bool is_metis(const Sample& sample, bool named_so);

}  // namespace matchstream
