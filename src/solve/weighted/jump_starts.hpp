// Two ways to spare the exact search work that it does badly.
#pragma once

#include <cstdint>
#include <span>

#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

/// Where many edges tie, the search would find their long augmenting paths a few at a time. If many are tight at these
/// `prices`, this matches as many of those as can be. The pairs of `mates` must be tight.
void match_tight_edges(const WeightedAdjacency& graph, WeightScale scale, std::uint64_t left_vertices,
                       std::span<const Units> prices, std::span<Vertex> mates, SolveContext& context);

struct AuctionedPrices {
  Array<Units> prices;  ///< They cover every edge.
  Array<Vertex> mates;  ///< Tight, or nearly.
};

/// An auction from these `prices`, which ends when few vertices still move: `thoroughness` times fewer than usual.
/// It needs less memory than the search.
AuctionedPrices price_by_auction(const WeightedAdjacency& graph, WeightScale scale, std::uint64_t left_vertices,
                                 Array<Units> prices, unsigned thoroughness, SolveContext& context);

}  // namespace matchstream
