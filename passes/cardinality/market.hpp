// One pass of the certified algorithm: every vertex shops for its cheapest neighbours.
#pragma once

#include <cstdint>

#include "cardinality/best_neighbours.hpp"
#include "cardinality/tutte_berge.hpp"
#include "cardinality/vertex_prices.hpp"

namespace matchstream {

class Market {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * sizeof(Entry) + BitSet::bytes_for(vertices);
  }

  /// Without a forest, every vertex counts as free.
  Market(const VertexPrices& prices, AlternatingForest* forest, Account& memory);

  [[nodiscard]] bool is_odd(Vertex v) const { return odd_[v]; }
  /// Offers each edge to both its ends, as urgent if it violates the dual, and joins its ends in `components`.
  /// Any number of threads may call it at once.
  void visit(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample, TutteBerge& components);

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

  void offer(const EdgeBlock& batch, std::uint64_t seed, BestNeighbours& sample);

  Array<Entry> entries_;  // One cache line serves an edge's end.
  BitSet odd_;
};

}  // namespace matchstream
