// The passes that only look at weights: the first, which finds their range, and the one that weighs a matching.
#pragma once

#include <cmath>

#include "common/weighted/incumbent.hpp"

namespace matchstream::goals {

/// It is empty until a whole pass has seen an edge.
struct WeightRange {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  int finest_step = 1023;  ///< Every weight is a multiple of 2^finest_step.
};

/// Also offers a greedy matching.
Task survey(MatchRun& run, Incumbent& best, WeightRange& range);

/// Offers these pairs with the weights that they have in the graph.
Task weigh(MatchRun& run, const EdgeSpool& pairs, Incumbent& best);

}  // namespace matchstream::goals
