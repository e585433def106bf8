// The heaviest matching with capacities, from passes.
//
// A subgraph is kept and solved exactly. A pass then compares every edge with the prices of its ends. What the edges
// have above their prices, added to the prices of all places, bounds every matching. If only pairs have anything above,
// the matching meets that bound. If not, each vertex takes in its edges of greatest excess, and the solver goes on.
#pragma once

#include <cstdint>

#include "goals/answer.hpp"

namespace matchstream::goals {

/// Before any pass. Throws ResourceError, naming the budget that would do.
void require_room_for_capacities(MatchRun& run);

struct CapacityOutcome {
  bool solved = false;
  std::uint64_t size = 0;  ///< Of its last matching, before any rounding.
};

/// Equal gains bound the size, and others the weight. It may throw `SolveContext::Stopped`.
Task capacity_stage(MatchRun& run, const Gains& gains, Answer& answer, CapacityOutcome& outcome);

}  // namespace matchstream::goals
