// Nearly optimal vertex prices, as a start for the exact search.
#pragma once

#include <functional>
#include <span>

#include "matchstream/memory.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

/// Sets prices that cover every edge, also if `stop` cuts it short. It needs less memory than the search.
void price_by_auction(Account& memory, const Adjacency& graph, WeightScale scale, std::span<Units> prices,
                      const std::function<bool()>& stop);

}  // namespace matchstream
