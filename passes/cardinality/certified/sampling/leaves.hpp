// Karp and Sipser's rule, for the whole graph: a vertex with one neighbour left loses nothing by taking it.
//
// That neighbour is then settled: it keeps its mate and its place in the barrier for good. Both leave the graph, and
// so does any vertex that has no neighbour left. In a skewed graph this soon disposes of nearly everything.
#pragma once

#include <optional>
#include <span>

#include "cardinality/certified/sampling/best_neighbours.hpp"
#include "core/ranked_bits.hpp"

namespace matchstream::certified {

struct Peeled {
  RankedBits staying;
  BitSet leaves;  ///< Those that took a neighbour.
};

/// Peels from the `complete` vertices, whose whole neighbourhood the sample holds, unless too few would go.
/// It notes each leaf's neighbour in `mate[leaf]`, so `mate` is a matching again only without the vertices that go.
/// No pair is lost on balance. If it is stopped, it returns what it has.
std::optional<Peeled> peel_leaves(const BestNeighbours& sample, const BitSet& complete, std::span<Vertex> mate,
                                  SolveContext& context);

}  // namespace matchstream::certified
