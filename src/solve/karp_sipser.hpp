// Karp and Sipser's start: a vertex with one neighbour left loses nothing by taking it.
#pragma once

#include <span>

#include "core/bit_set.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

/// Extends `mate` to a maximal matching, and returns its size. Charges at most 17 bytes per vertex while it runs.
/// If `mate` starts empty, `settled` gains each vertex that a leaf took before the first guess. Some maximum matching
/// has all those pairs.
std::uint64_t karp_sipser(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context,
                          BitSet* settled = nullptr);

}  // namespace matchstream
