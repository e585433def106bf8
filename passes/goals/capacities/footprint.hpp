// What the capacity stage holds. At a `width`, a pass brings each vertex that many new edges for each partner that it
// is likely to have, and as many again.
#pragma once

#include <algorithm>
#include <cstdint>

#include "goals/capacities/best_edges.hpp"
#include "goals/capacities/shares.hpp"
#include "solve/capacity/solver.hpp"

namespace matchstream::goals {

template <class Units>
struct Footprint {
  [[nodiscard]] std::uint64_t slots(std::uint64_t width) const { return width * (graph.vertices + 2 * pairs); }
  /// The pairs, as many edges as hold their prices, and the new ones.
  [[nodiscard]] std::uint64_t edges(std::uint64_t width) const {
    return std::min((graph.bipartite ? 1 : 2) * (pairs + graph.vertices) + slots(width) * 3 / 2, graph.edges);
  }

  /// Both are UINT64_MAX if no memory will do.
  [[nodiscard]] std::uint64_t in_passes(std::uint64_t width) const {
    if (slots(width) > UINT32_MAX) return UINT64_MAX;
    return holding(edges(width), BestEdges::bytes_for(graph.vertices, slots(width)));
  }
  [[nodiscard]] std::uint64_t whole() const { return holding(graph.edges, graph.edges * sizeof(WeightedEdge)); }

  const GraphInfo& graph;
  std::uint64_t pairs;

 private:
  [[nodiscard]] std::uint64_t holding(std::uint64_t kept, std::uint64_t incoming) const {
    using Solver = capacity::Solver<Units>;
    if (kept > WeightedAdjacency::kMaxEdges || graph.vertices > Solver::kMaxVertices) return UINT64_MAX;
    // Between solves also a count per vertex, and the prices of the next proof.
    const std::uint64_t between =
        Solver::resting_bytes(graph, pairs) + incoming + graph.vertices * (sizeof(std::uint32_t) + sizeof(Units));
    return (graph.vertices + 1) * (Shares::kBytesPerVertex + WeightedAdjacency::kBytesPerVertex + sizeof(Units)) +
           kept * WeightedAdjacency::kBytesPerEdge + std::max(between, Solver::solving_bytes(graph, pairs, kept));
  }
};

}  // namespace matchstream::goals
