// Single edges, as algorithms keep and report them.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>

#include "matchstream/graph.hpp"

namespace matchstream {

/// The offsets of adjacency lists take 32 bits.
inline constexpr std::uint64_t kMostEdgesInMemory = INT32_MAX;

struct Edge {
  Vertex u = 0;
  Vertex v = 0;
  friend auto operator<=>(const Edge&, const Edge&) = default;
};

struct WeightedEdge {
  Vertex u = 0;
  Vertex v = 0;
  double weight = 1;
  friend bool operator==(const WeightedEdge&, const WeightedEdge&) = default;
};

using EdgeCallback = std::function<void(const WeightedEdge&)>;
/// Shows a matching pair by pair, as often as it is called.
using PairList = std::function<void(const EdgeCallback&)>;

/// An entry of a vertex's list.
struct [[gnu::packed, gnu::aligned(4)]] WeightedArc {
  Vertex to;
  double weight;
};

}  // namespace matchstream
