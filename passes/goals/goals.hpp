// The goals beyond the plain size and weight: the largest matchings first, and capacities. docs/goals.md explains them.
#pragma once

#include "run.hpp"

namespace matchstream::goals {

/// For a problem that is not plain, in the place of `certified` or `certified-weighted`.
Task pursue(MatchRun& run);

}  // namespace matchstream::goals
