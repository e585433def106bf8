// The goals beyond the plain size and weight: the largest matchings first, and capacities. docs/goals.md explains them.
#pragma once

#include "run.hpp"

namespace matchstream::goals {

/// In the place of `certified` or `certified-weighted`, which it runs as its stages.
Task pursue(MatchRun& run);

}  // namespace matchstream::goals
