// The dual of a finished solve, as a partition of the vertices that `TutteBerge` can start from.
#pragma once

#include "core/bit_set.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream {

/// Each vertex's group, named by one of its vertices, or kNoVertex if it is odd. A blossom is a group, a settled leaf
/// is one, and all other unreached vertices are one. No edge that was solved joins two groups.
///
/// `complete` marks the vertices of which every edge was solved. If it is given, a blossom with any other vertex joins
/// the unreached ones, and then no edge of the whole graph joins two groups: a bound that needs no scan.
Array<Vertex> dual_groups(const AlternatingForest& forest, SolveContext& context, const BitSet* complete = nullptr);

}  // namespace matchstream
