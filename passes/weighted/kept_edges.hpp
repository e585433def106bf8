// The edges that certified-weighted carries from one solve to the next, or from one rank to the others.
#pragma once

#include <cstdint>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/solver.hpp"
#include "weighted/best_edges.hpp"

namespace matchstream {

/// Given this rank's `own` edges at the front of `edges`, fills it with those of all ranks, and returns them.
std::span<const WeightedEdge> gather_edges(Peers& peers, std::span<WeightedEdge> edges, std::size_t own);

/// The edges that the solver needs, and as many of the others as `room` allows, those nearest to tight first.
Array<WeightedEdge> edges_worth_keeping(Account& memory, const Adjacency& graph, const WeightedSolver& solver,
                                        const Dual& dual, WeightScale scale, Ranking ranking, std::uint64_t room);

}  // namespace matchstream
