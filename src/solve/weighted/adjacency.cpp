// Sorting and searching the rows of an in-memory graph.
#include "solve/weighted/adjacency.hpp"

#include <algorithm>

namespace matchstream {

const WeightedAdjacency::Arc* WeightedAdjacency::find(Vertex u, Vertex v) const {
  const auto row = arcs(u);
  const auto found = std::ranges::partition_point(row, [v](const Arc& arc) { return arc.to < v; });
  return found != row.end() && found->to == v ? &*found : nullptr;
}

void WeightedAdjacency::sort_rows() {
  std::uint32_t kept = 0;
  for (Vertex v = 0; v < vertices(); ++v) {
    const std::span row(arcs_.data() + starts_[v], arcs_.data() + starts_[v + 1]);
    std::ranges::reverse(row);  // Rows are filled from the back, so this sorts those that arrived in order.
    std::ranges::sort(row, [](const Arc& a, const Arc& b) { return a.to < b.to; });
    starts_[v] = kept;
    for (const Arc& arc : row) {
      if (kept == starts_[v] || arcs_[kept - 1].to != arc.to) arcs_[kept++] = arc;
    }
  }
  starts_[vertices()] = kept;
}

}  // namespace matchstream
