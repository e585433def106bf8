// Karp and Sipser's rule, for the whole graph: a vertex with one neighbour left loses nothing by taking it.
//
// That neighbour is then settled. It keeps its mate and its place in the barrier for good, and its edges are never
// looked at again. In a skewed graph this disposes of nearly all edges after the first pass.
#pragma once

#include <span>

#include "cardinality/best_neighbours.hpp"
#include "cardinality/market.hpp"
#include "core/bit_set.hpp"

namespace matchstream {

/// Adds to `settled`, from the vertices whose whole neighbourhood the sample holds. Never shrinks the matching.
void settle_vertices(const BestNeighbours& sample, const Market& market, std::span<Vertex> mate, BitSet& settled,
                     Account& memory, Interruption& interruption);

}  // namespace matchstream
