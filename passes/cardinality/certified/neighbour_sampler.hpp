// One pass of the certified algorithm: every vertex samples a few neighbours, those of low bias first.
#pragma once

#include <cstdint>

#include "cardinality/certified/best_neighbours.hpp"
#include "cardinality/certified/sampling_bias.hpp"
#include "common/cardinality/tutte_berge.hpp"

namespace matchstream::certified {

class NeighbourSampler {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * sizeof(Entry) + vertices / 4 + 1;
  }

  /// Without a forest, the hubs count as odd and choose nothing, and all others count as free.
  NeighbourSampler(const SamplingBias& bias, const BitSet& settled, AlternatingForest* forest, Account& memory);

  /// Settled vertices count as odd.
  [[nodiscard]] bool is_odd(Vertex v) const { return role(v) != 0; }
  /// Offers each edge to both its ends, as urgent if it violates the dual, and joins its ends in `components`.
  /// Any number of threads may call it at once.
  void visit(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample, TutteBerge& components);

 private:
  static constexpr Vertex kOdd = kNoVertex;
  static constexpr Vertex kUnreached = kNoVertex - 1;

  struct Entry {
    Vertex group;  // Its blossom, if it is even.
    std::uint16_t bias;
    std::uint16_t cutoff;  // The upper half of a key that its sample has already bettered throughout.
  };
  struct Offer {
    Vertex to;
    Vertex neighbour;
    std::uint32_t key;
  };

  [[nodiscard]] unsigned role(Vertex v) const { return (roles_[v / 4] >> (v % 4 * 2)) & 3; }
  void offer(const EdgeBlock& batch, std::uint64_t seed, BestNeighbours& sample);

  Array<Entry> entries_;       // One cache line serves an edge's end.
  Array<std::uint8_t> roles_;  // Two bits each: 1 if odd, 2 if settled.
  bool any_odd_ = false;
};

}  // namespace matchstream::certified
