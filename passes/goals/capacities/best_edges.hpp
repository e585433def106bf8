// Each vertex's best edges of a scan, where every vertex has a number of slots of its own. Ties go by lot, so what it
// holds depends on no order of offers or threads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "common/lots.hpp"
#include "common/weighted/edge_slots.hpp"
#include "solve/weighted/adjacency.hpp"

namespace matchstream::goals {

class BestEdges {
  struct Slot {
    std::uint64_t key;  // The rank, then the lot; 0 if it is empty.
    double weight;
  };

 public:
  using Offer = EdgeSlots::WeightedOffer;

  static std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t slots) {
    return (vertices + 1) * sizeof(std::uint32_t) + slots * sizeof(Slot);
  }

  /// `slots_of(v)` is at least 1 for a vertex that gets offers.
  template <class SlotsOf>
  BestEdges(Account& memory, Vertex vertices, const SlotsOf& slots_of, std::uint32_t seed)
      : starts_(memory, std::size_t{vertices} + 1), seed_(seed) {
    for (Vertex v = 0; v < vertices; ++v) starts_[v + 1] = starts_[v] + slots_of(v);
    slots_ = Array<Slot>(memory, starts_[vertices]);
  }

  [[nodiscard]] std::uint64_t bytes() const { return slots_.span().size_bytes(); }

  /// A vertex's slots are a heap, with the worst on top. Both ends of an edge must give it the same rank.
  void take(std::span<const Offer> offers) {
    const auto address = [this](const Offer& offer) { return slots_.data() + starts_[offer.to]; };
    for_each_ahead(offers, address, [this](const Offer& offer) {
      const std::span heap = row(offer.to);
      const Slot slot{key_of(offer.to, offer.neighbour, offer.rank), offer.weight};
      if (slot.key <= heap[0].key) return;
      std::size_t at = 0;
      for (std::size_t child = 1; child < heap.size(); child = 2 * at + 1) {
        if (child + 1 < heap.size() && heap[child + 1].key < heap[child].key) ++child;
        if (heap[child].key >= slot.key) break;
        heap[std::exchange(at, child)] = heap[child];
      }
      heap[at] = slot;
    });
  }

  /// Ends the offers, and lists each edge once.
  WeightedEdgeList finish() {
    return {slots_.size(), [this](std::uint64_t first, std::size_t count, WeightedEdge* out) {
              auto u = static_cast<Vertex>(std::ranges::upper_bound(starts_, first) - starts_.begin() - 1);
              for (std::uint64_t i = first; i < first + count; ++i) {
                while (starts_[u + 1] == i) ++u;
                const auto [key, weight] = slots_[i];
                if (key == 0) continue;
                const Vertex v = Lots(u, seed_).neighbour(static_cast<std::uint32_t>(key));
                // The other end was offered it too, and so has it unless it has only better ones.
                if (u < v || key_of(v, u, key >> 32) < row(v)[0].key) *out++ = {u, v, weight};
              }
              return out;
            }};
  }

 private:
  [[nodiscard]] std::span<Slot> row(Vertex v) { return slots_.span().subspan(starts_[v], starts_[v + 1] - starts_[v]); }
  [[nodiscard]] std::uint64_t key_of(Vertex v, Vertex neighbour, std::uint32_t rank) const {
    return std::uint64_t{rank} << 32 | Lots(v, seed_).of(neighbour);
  }

  Array<std::uint32_t> starts_;
  Array<Slot> slots_;
  std::uint32_t seed_;
};

}  // namespace matchstream::goals
