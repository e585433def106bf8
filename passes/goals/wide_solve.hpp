// The blossom solver in 128 bits, on every edge at once, for gains that a double cannot hold.
#pragma once

#include "goals/answer.hpp"

namespace matchstream::goals {

/// Whether the whole graph fits in memory for it.
bool wide_solve_fits(MatchRun& run);

/// It works in memory, or else on scratch. `solved` stays false if a limit cuts it short, or if neither way is open,
/// which a note then says.
Task wide_solve(MatchRun& run, const Gains& gains, Answer& answer, bool& solved);

}  // namespace matchstream::goals
