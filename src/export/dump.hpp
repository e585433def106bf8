// Writes a stream's edges in a format that other tools, and `convert`, read.
#pragma once

#include <string>
#include <vector>

#include "core/file.hpp"
#include "core/workspace.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

/// Text has a line per edge. The binary formats are little-endian unsigned pairs; with w, each has a float64 after it.
enum class DumpFormat : std::uint8_t { text, mtx, bin32, bin64, bin32w, bin64w };

/// Returns a note for each thing that the file cannot say about itself.
std::vector<std::string> dump(const Graph& graph, DumpFormat format, const File& out, Workspace& workspace);

}  // namespace matchstream
