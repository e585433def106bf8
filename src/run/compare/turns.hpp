// Runs trials on one stream, together as far as the memory allows, so that each gives what it would give alone.
//
// Each gets the whole account that it would have alone, and all charge the one cap. A trial that the others crowd out
// is thrown away, and has another turn. The last one left in a turn has the cap to itself, so every turn ends some.
#pragma once

#include <functional>
#include <span>

#include "run/compare/trial.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

/// Gives each its outcome or its refusal, and tells `on_outcome` at once. Adds the scans to `costs`, and returns the
/// number of turns. The workspace has the largest budget.
std::size_t run_in_turns(std::span<Trial* const> trials, const StreamFile& stream, Workspace& workspace, Costs& costs,
                         const std::function<void(const Trial&)>& on_outcome);

}  // namespace matchstream
