// Insertion into a vertex's slots, under its lock or from another rank.
#include "common/weighted/best_edges.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <thread>
#include <utility>

namespace matchstream {
namespace {

std::pair<Ranking::Rank, Ranking::Rank> at_both_ends(Ranking::Rank rank) { return {rank, rank}; }

}  // namespace

BestEdges::BestEdges(Account& memory, std::uint64_t vertices, unsigned slots)
    : width_(slots), slots_(memory, vertices * slots), bars_(memory, slots == 0 ? 0 : vertices, 1) {}

// In batches. The first loop has no branch on the bars, and the second finds its slots on their way into the cache.
template <class RankOf>
void BestEdges::offer_each(const EdgeBlock& block, const RankOf& rank_of) {
  constexpr std::size_t kBatch = 128;
  constexpr std::size_t kLookAhead = 6;
  struct Offer {
    Vertex at;
    Slot slot;
  };
  std::array<Offer, 2 * kBatch + 1> offers;
  const auto bar = [&](Vertex v) { return std::atomic_ref(bars_[v]).load(std::memory_order_relaxed); };
  for (std::size_t first = 0; first < block.size(); first += kBatch) {
    std::size_t count = 0;
    for (std::size_t i = first; i < std::min(first + kBatch, block.size()); ++i) {
      const auto [u, v, weight] = WeightedEdge{block.u[i], block.v[i], block.weight[i]};
      if (weight <= 0) continue;
      const auto [rank, rank_at_v] = rank_of(u, v, weight);
      offers[count] = {u, {rank, v, weight}};
      count += rank >= bar(u) ? 1 : 0;
      offers[count] = {v, {rank_at_v, u, weight}};
      count += rank_at_v >= bar(v) ? 1 : 0;
    }
    for (std::size_t i = 0; i < count + kLookAhead; ++i) {
      if (i < count) {
        __builtin_prefetch(&slots_[std::size_t{offers[i].at} * width_]);
        __builtin_prefetch(&slots_[(std::size_t{offers[i].at} + 1) * width_ - 1]);
      }
      if (i < kLookAhead) continue;
      const auto& [at, slot] = offers[i - kLookAhead];
      if (slot.rank >= bar(at)) insert_locked(at, slot);
    }
  }
}

void BestEdges::offer(const EdgeBlock& block, Ranking ranking, WeightScale scale) {
  offer_each(block,
             [=](Vertex u, Vertex v, double weight) { return at_both_ends(ranking.rank(u, v, scale.units(weight))); });
}

void BestEdges::offer(const EdgeBlock& block, Ranking ranking, WeightScale scale, const Dual& prices) {
  offer_each(block, [=, &prices](Vertex u, Vertex v, double weight) {
    return at_both_ends(ranking.rank(u, v, prices.excess(u, v, scale.units(weight))));
  });
}

void BestEdges::offer_at_random(const EdgeBlock& block, Ranking ranking) {
  offer_each(block, [=](Vertex u, Vertex v, double) {
    return std::pair(ranking.random_rank(u, v), ranking.random_rank(v, u));
  });
}

void BestEdges::merge(Peers& peers) {
  if (width_ == 0) return;
  peers.merge_rows(slots_.span(), width_, [&](std::size_t v, std::span<const Slot> theirs) {
    for (const Slot& slot : theirs) {
      if (slot.rank != 0) insert(static_cast<Vertex>(v), slot);
    }
  });
}

void BestEdges::remove_repeats(std::span<const WeightedEdge> known) {
  for (const WeightedEdge& edge : known) {
    remove(edge.u, edge.v);
    remove(edge.v, edge.u);
  }
  for_each([&](const WeightedEdge& edge) {
    if (edge.u < edge.v) remove(edge.v, edge.u);
  });
}

void BestEdges::remove(Vertex v, Vertex to) {
  for (Slot& slot : slots_.span().subspan(std::size_t{v} * width_, width_)) {
    if (slot.to == to) slot.rank = 0;
  }
}

void BestEdges::insert_locked(Vertex v, const Slot& slot) {
  const std::atomic_ref lock(bars_[v]);
  while (lock.exchange(kLocked, std::memory_order_acquire) == kLocked) std::this_thread::yield();
  lock.store(insert(v, slot), std::memory_order_release);
}

// Returns the vertex's new bar.
Ranking::Rank BestEdges::insert(Vertex v, const Slot& slot) {
  const std::span row = slots_.span().subspan(std::size_t{v} * width_, width_);
  const auto key = [](const Slot& item) { return std::uint64_t{item.rank} << 32 | item.to; };
  if (key(slot) > key(row.back())) {
    std::size_t place = row.size() - 1;
    for (; place > 0 && key(slot) > key(row[place - 1]); --place) row[place] = row[place - 1];
    row[place] = slot;
  }
  return std::max<Ranking::Rank>(row.back().rank, 1);
}

}  // namespace matchstream
