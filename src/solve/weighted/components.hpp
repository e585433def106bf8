// Starting prices from the structure of the largest matchings of a bipartite graph, after Dulmage and Mendelsohn.
//
// Take one largest matching, and point from each pair to the pairs that its left end has an edge to. Only the edges
// inside a strongly connected component can be in another largest matching. Let the left prices fall steeply along the
// arcs between components, and the right prices rise. Those edges are then too slack to be looked at, and each
// component is in effect solved on its own.
#pragma once

#include <span>

#include "solve/weighted/adjacency.hpp"

namespace matchstream {

/// `prices` are half of each vertex's greatest gain, and afterwards cover every edge as they did before.
template <class Units>
void price_by_components(const WeightedAdjacency& graph, Vertex left_vertices, const PairList& largest,
                         std::span<Units> prices, SolveContext& context);

}  // namespace matchstream
