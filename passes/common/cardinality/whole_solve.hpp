// The case in which every edge is in memory.
#pragma once

#include <cstdint>
#include <span>

#include "run.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

/// Grows `mate` to a maximum matching of the run's graph, which `whole` holds. `bound` is proven already.
/// Returns the proof for a matching that stays below it, if the run wants one.
Certificate solve_whole(const MatchRun& run, Adjacency whole, std::span<Vertex> mate, std::uint64_t bound,
                        SolveContext& context);

}  // namespace matchstream
