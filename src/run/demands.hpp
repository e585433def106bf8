// After a run: whether the matching is perfect and meets the minimums, and if not, a note with examples.
#pragma once

#include "run/goal.hpp"
#include "run/match_recorder.hpp"

namespace matchstream {

/// Both need the recorder's pairs. The first may take a few passes.
Task judge_perfection(MatchRecorder& recorder, const LoneLoads& lone, const StreamFile& stream, Workspace& workspace);
void judge_minimums(MatchRecorder& recorder, const LoneLoads& lone, const StreamFile& stream, Workspace& workspace);

}  // namespace matchstream
