// Why a largest matching is not perfect, as an example that a user can look up.
//
// The partners of an unmatched vertex are taken by others, each of which could be the one that is left out. So could
// those who take their partners, and so on. A pass follows each step.
#pragma once

#include <cstdint>
#include <set>

#include "run.hpp"

namespace matchstream::goals {

struct Rivals {
  std::set<Vertex> vertices;  ///< A few that cannot all be filled.
  std::set<Vertex> partners;  ///< What they compete for, apart from each other.
  bool closed = false;        ///< They have no edge to anyone else.
};

/// The matching leaves room in `Capacities::to_fill`.
Task find_rivals(MatchRun& run, const PairList& pairs, Rivals& found);

}  // namespace matchstream::goals
