// A stream file as the input of a conversion.
#pragma once

#include <optional>

#include "ingest/read_edges.hpp"
#include "ingest/relabel/staged_graph.hpp"

namespace matchstream {

/// The input as a stream, if it is exactly one. Throws if that is a shard, or if the options contradict it.
std::optional<Graph> as_stream(const Input& input);

/// The stream alone, which keeps its ids, its labels and its vertices without edges. It must outlive the result.
StagedGraph stage_stream(const StreamFile& stream, const ReadOptions& reading, Workspace& workspace);

/// The stream's edges by their labels, to be joined with other inputs.
void read_stream(const StreamFile& stream, const ReadOptions& reading, Workspace& workspace, Account& memory,
                 const ConsumeEdges& consume);

}  // namespace matchstream
