// Nearly optimal vertex prices, as a start for the exact search.
#pragma once

#include <functional>
#include <span>

#include "matchstream/memory.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

/// Ends a round, and the auction, when few vertices are still bidding; `thoroughness` times fewer than usual.
/// Sets prices that cover every edge, also if `stop` cuts it short. It needs less memory than the search.
void price_by_auction(Account& memory, const WeightedAdjacency& graph, WeightScale scale, unsigned thoroughness,
                      std::span<Units> prices, const std::function<bool()>& stop);

}  // namespace matchstream
