// Ways to spare the exact search work that it does badly.
#pragma once

#include <cstdint>
#include <span>

#include "solve/gains.hpp"
#include "solve/weighted/adjacency.hpp"

namespace matchstream {

/// Where many edges tie, the search would find their long augmenting paths a few at a time. If many are tight at these
/// `prices`, this matches as many of those as can be. The pairs of `mates` must be tight.
template <class Units>
void match_tight_edges(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                       const Array<Units>& prices, std::span<Vertex> mates, SolveContext& context);

/// Augments `mates` along short paths of any edges until it has `size` pairs, or no more can be had.
void augment_to(std::uint64_t size, const WeightedAdjacency& graph, std::span<Vertex> mates, SolveContext& context);

template <class Units>
struct AuctionedPrices {
  Array<Units> prices;  ///< They cover every edge.
  Array<Vertex> mates;  ///< Tight, or nearly.
};

struct AuctionDepth {
  bool is_opening;                  ///< The prices tell nothing yet, so the first increment follows the weights.
  std::uint64_t settled_one_in;     ///< It ends when a finer increment would move only one vertex in so many.
  std::uint64_t stragglers_one_in;  ///< A round ends when only one in so many is still bidding,
  unsigned turns;                   ///< or after so many turns.
};

/// An auction from these `prices`. It needs less memory than the search.
template <class Units>
AuctionedPrices<Units> price_by_auction(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                                        Array<Units> prices, AuctionDepth depth, SolveContext& context);

/// For a bipartite graph: turns any prices and pairs into optimal ones, by the flow solver. Returns false if it was
/// stopped; the prices still cover every edge then.
template <class Units>
bool solve_by_scaling(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                      Array<Units>& prices, Array<Vertex>& mates, SolveContext& context);

}  // namespace matchstream
