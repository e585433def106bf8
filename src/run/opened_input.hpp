// From an input to a stream that can be scanned, converting it on the way if need be.
#pragma once

#include <algorithm>
#include <optional>

#include "core/workspace.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

struct OpenedInput {
  Graph graph;
  std::optional<ConvertResult> conversion;

  [[nodiscard]] bool has_sides_from_header() const {
    return conversion && std::ranges::any_of(conversion->readings, &Reading::sides_from_header);
  }
};

/// Whether the options change a stream's weights, or drop some of its edges.
inline bool needs_rewriting(const GraphInfo& graph, const ReadOptions& reading) {
  return (reading.absolute || reading.drop_zeros) && graph.nonpositive_edges > 0;
}

/// A stream is taken as it is, in its own order. Anything else is converted to scratch, in `order`.
/// With `keep_updates`, insertions and deletions stay as they come; without, they give the final graph.
OpenedInput open_input(const Input& input, Order order, bool keep_updates, Workspace& workspace);

}  // namespace matchstream
