// The edges that certified-weighted carries from one solve to the next, or from one rank to the others.
#pragma once

#include <cstdint>
#include <span>

#include "common/weighted/best_edges.hpp"
#include "core/edge.hpp"
#include "matchstream/memory.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::certified_weighted {

/// Given this rank's `own` edges at the front of `edges`, fills it with those of all ranks, and returns them.
std::span<const WeightedEdge> gather_edges(Peers& peers, std::span<WeightedEdge> edges, std::size_t own);

struct KeptEdges {
  Array<WeightedEdge> edges;
  std::size_t firm = 0;  ///< The first so many stay in any case; the others if the new edges leave room.
};

/// The edges that the solver needs, then those nearest to tight: up to `firm_room` firmly, and `room` in all.
KeptEdges edges_worth_keeping(Account& memory, const WeightedAdjacency& graph, const WeightedSolver& solver,
                              const Dual& dual, WeightScale scale, Ranking ranking, std::uint64_t firm_room,
                              std::uint64_t room);

/// The next subgraph: the firm edges, the new ones, and as many of the other kept ones as `capacity` allows.
Array<WeightedEdge> renew(Account& memory, KeptEdges kept, BestEdges gainful, BestEdges random, std::uint64_t capacity);

}  // namespace matchstream::certified_weighted
