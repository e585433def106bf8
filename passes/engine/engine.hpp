// Column generation, for every goal that has weights or capacities. docs/weighted.md explains the method.
#pragma once

#include <cstdint>

#include "engine/footprint.hpp"

namespace matchstream::engine {

struct Outcome {
  StopReason stop_reason = StopReason::finished;  ///< That, if it is solved or as close as `epsilon` asks.
  std::uint64_t count = 0;                        ///< The master's, if it is solved.
};

/// Seeks the matching of greatest gain, and offers `best` all that it finds on the way. If it comes to solve every edge
/// in memory, it takes the gains `for_whole` instead.
Task optimise(MatchRun& run, Incumbent& best, Gains gains, Gains for_whole, Outcome& outcome);

/// Adds the note that names the budget for the exact answer.
void name_budget_for_optimum(MatchRun& run, std::uint64_t needed, std::uint64_t budget);

}  // namespace matchstream::engine
