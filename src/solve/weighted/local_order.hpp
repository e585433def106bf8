// A numbering in which neighbours lie close, so that a solver's searches stay in cache.
#pragma once

#include "solve/weighted/adjacency.hpp"

namespace matchstream {

/// Whether a breadth-first search keeps a narrow frontier, as in a mesh or a band, and unlike in a random graph.
bool has_locality(const WeightedAdjacency& graph, SolveContext& context);

/// The vertices breadth first, with the `left_vertices` before all others. Empty if that would gain little: the graph
/// is small, or is numbered well already, or has no locality.
Array<Vertex> local_order(const WeightedAdjacency& graph, Vertex left_vertices, SolveContext& context);

}  // namespace matchstream
