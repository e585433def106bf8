// What a vertex looks for in its neighbours: the duals of the solves so far, as one price per vertex.
//
// Even vertices are cheap and odd ones dear, as in the Gallai-Edmonds dual. That alone shows only the tightest
// bottleneck, and a chain of them would take a pass each. So depth in the search forest grades the price: a shallow
// even vertex and a deep odd one are bargains, because an edge between them is a short cut past a bottleneck that is
// not the tightest yet. Prices add up over the solves, which guides the vertices that the last search did not reach.
// A high degree raises the price, as such a vertex has other offers.
#pragma once

#include <cstdint>

#include "cardinality/best_neighbours.hpp"
#include "run.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream {

/// Prices are logarithms, in quarters of a doubling: a neighbour that is dearer by 4 is half as likely to be chosen.
class VertexPrices {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return 3 * vertices; }

  explicit VertexPrices(Client& client);
  void learn(AlternatingForest& forest);
  [[nodiscard]] int operator[](Vertex v) const { return 2 * log_degree_[v] + from_duals_[v]; }
  [[nodiscard]] Vertex vertices() const { return log_degree_.size(); }

 private:
  Array<std::uint8_t> log_degree_;  // All 0 if the stream has no degrees.
  Array<std::int16_t> from_duals_;
};

/// One pass's view of the prices and of the last dual, packed so that an edge costs one cache line per end.
class Market {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return vertices * sizeof(Entry); }

  /// Without a forest, every vertex counts as free.
  Market(const VertexPrices& prices, AlternatingForest* forest, Account& memory);

  [[nodiscard]] bool is_odd(Vertex v) const { return entries_[v].group == kOdd; }
  /// Offers each edge to both its ends; as urgent, if it violates the dual. Any number of threads may call it at once.
  void offer(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample);

 private:
  static constexpr Vertex kOdd = kNoVertex;
  static constexpr Vertex kUnreached = kNoVertex - 1;

  struct Entry {
    Vertex group;  // Its blossom, if it is even.
    std::uint16_t price;
    std::uint16_t cutoff;  // The upper half of a key that its sample has already bettered throughout.
  };
  struct Offer {
    Vertex to;
    Vertex neighbour;
    std::uint32_t key;
  };

  std::size_t shortlist(std::span<const Vertex> us, std::span<const Vertex> vs, std::uint64_t seed, Offer* offers);

  Array<Entry> entries_;
};

}  // namespace matchstream
