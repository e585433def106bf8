// The second half of a conversion: sorts a staged graph, merges its repeats and writes the stream.
#pragma once

#include "core/file.hpp"
#include "ingest/relabel/staged_graph.hpp"

namespace matchstream {

/// Fills in the result's graph, loops and repeats.
ConvertResult write_graph(StagedGraph graph, const File& out, Order order, Workspace& workspace);

}  // namespace matchstream
