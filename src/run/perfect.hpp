// After a run that was to find a perfect matching: whether it did, and if not, why.
#pragma once

#include "run/goal.hpp"
#include "run/match_recorder.hpp"

namespace matchstream {

/// Sets `perfect` in the result, and adds a note if that is false. It may take a few passes to find an example.
Task judge_perfection(MatchRecorder& recorder, const MatchGoal& goal, const OpenedInput& opened, Workspace& workspace);

}  // namespace matchstream
