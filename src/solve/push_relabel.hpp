// Push-relabel, for when many long augmenting paths run side by side.
//
// A forest finds few such paths in a phase, because a handful of trees crowd out the rest. Here every free vertex of
// one colour takes the neighbour that is nearest to a free vertex of the other, whose old mate then does the same. That
// keeps a valid matching in any graph, and reaches a maximum one in a bipartite graph. It ignores blossoms, so the
// forest has the last word.
#pragma once

#include <span>

#include "core/bit_set.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

/// Returns the pairs gained. `left_vertices`, if not 0, are one side of a bipartite graph. `settled` vertices keep
/// their mates. Charges at most 13 bytes per vertex while it runs.
std::uint64_t push_relabel(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context,
                           std::uint64_t left_vertices = 0, const BitSet* settled = nullptr);

}  // namespace matchstream
