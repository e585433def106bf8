// Karp and Sipser's start: a vertex with one neighbour left loses nothing by taking it.
#pragma once

#include <span>

#include "solve/adjacency.hpp"

namespace matchstream {

/// Extends `mate` to a maximal matching. Charges at most 9 bytes per vertex while it runs.
void karp_sipser(const Adjacency& graph, std::span<Vertex> mate, Account& memory, Interruption& interruption);

}  // namespace matchstream
