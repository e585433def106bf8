// What a vertex looks for in its neighbours: the last solve's dual, as one price per vertex.
//
// Even vertices are cheap and odd ones dear, as in the Gallai-Edmonds dual. That alone shows only the tightest
// bottleneck, and a chain of them would take a pass each. So depth in the search forest refines the price: a shallow
// even vertex and a deep odd one are bargains, because an edge between them is a short cut past some bottleneck that
// is not the tightest yet. A high degree raises the price, as such a vertex has other offers.
#pragma once

#include <cstdint>

#include "cardinality/best_neighbours.hpp"
#include "run.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream {

/// Each vertex's degree, in eighths of a doubling; all 0 if the stream has no degrees.
Array<std::uint8_t> log_degrees(Client& client);

class VertexPrices {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return vertices * sizeof(Entry); }

  /// Without a forest, every vertex counts as free.
  VertexPrices(std::span<const std::uint8_t> log_degree, AlternatingForest* forest, Account& memory);

  [[nodiscard]] bool is_odd(Vertex v) const { return entries_[v].group == kOdd; }
  /// Offers each edge to both its ends; as urgent, if it violates the dual.
  void offer(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample) const;

 private:
  static constexpr Vertex kOdd = kNoVertex;
  static constexpr Vertex kUnreached = kNoVertex - 1;

  struct Entry {
    Vertex group;  // Its blossom, if it is even.
    std::uint32_t price;
  };

  Array<Entry> entries_;
};

}  // namespace matchstream
