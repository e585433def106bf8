// The passes that only look at weights: the first, which finds their range, and the one that weighs a matching.
#pragma once

#include "goals/answer.hpp"

namespace matchstream::goals {

/// Tells the answer the range of the weights, and offers it a greedy matching.
Task survey(MatchRun& run, Answer& answer);

/// Offers these pairs to the answer, with the weights that they have in the graph.
Task weigh(MatchRun& run, const EdgeSpool& pairs, Answer& answer);

}  // namespace matchstream::goals
