// Karp and Sipser's rule, for the whole graph: a vertex with one neighbour left loses nothing by taking it.
//
// That neighbour is then settled. It keeps its mate and its place in the barrier for good, and its edges are never
// looked at again. In a skewed graph this disposes of nearly all edges after the first pass.
#pragma once

#include <span>

#include "cardinality/certified/best_neighbours.hpp"
#include "cardinality/certified/neighbour_sampler.hpp"
#include "core/bit_set.hpp"

namespace matchstream::certified {

/// Adds to `settled`, from the vertices whose whole neighbourhood the sample holds. Never shrinks the matching.
void settle_vertices(const BestNeighbours& sample, const NeighbourSampler& sampler, std::span<Vertex> mate,
                     BitSet& settled, Account& memory, Interruption& interruption);

}  // namespace matchstream::certified
