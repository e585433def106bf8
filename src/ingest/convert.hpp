// From any input to a stream file.
#pragma once

#include <functional>
#include <optional>

#include "core/file.hpp"
#include "core/spool.hpp"
#include "core/workspace.hpp"
#include "ingest/random_weights.hpp"
#include "ingest/read_edges.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// Writes `input` to the empty, seekable file `out`. The input may itself be a stream, to change its order.
/// Updates are kept only in `Order::input`, which `keep_updates` chooses if the input turns out to have any.
/// Everything charged is released, and returned to the system, at the end.
ConvertResult convert_to(const Input& input, const File& out, Order order, Workspace& workspace,
                         bool keep_updates = false, const std::optional<RandomWeights>& random_weights = {});

/// Writes the stream without these pairs, in its own order and with all its vertices.
void copy_without(const StreamFile& stream, const SpoolOf<Edge>& pairs, const File& out, Workspace& workspace);

/// Hands every batch of edges to `consume`, and charges its own buffers to `memory`.
using ProduceEdges = std::function<void(Account& memory, const ConsumeEdges& consume)>;

/// The same, for edges that the caller makes.
ConvertResult convert_edges(const ProduceEdges& produce, const File& out, Order order, Workspace& workspace);

}  // namespace matchstream
