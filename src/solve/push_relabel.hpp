// Push-relabel, for when many long augmenting paths run side by side.
//
// A forest finds few such paths in a phase, because a handful of trees crowd out the rest. Here every free vertex of
// one colour takes the neighbour that is nearest to a free vertex of the other, whose old mate then does the same. That
// keeps a valid matching in any graph, and reaches a maximum one in a bipartite graph. It ignores blossoms, so the
// forest has the last word.
#pragma once

#include <span>

#include "solve/adjacency.hpp"

namespace matchstream {

/// Never shrinks the matching. Charges at most 13 bytes per vertex while it runs.
void push_relabel(const Adjacency& graph, std::span<Vertex> mate, Account& memory, Interruption& interruption);

}  // namespace matchstream
