// Insertion into a vertex's slots, through a dealer or from another rank.
#include "common/weighted/best_edges.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

namespace matchstream {

BestEdges::BestEdges(Account& memory, std::uint64_t vertices, unsigned slots)
    : width_(slots), slots_(memory, vertices * slots), bars_(memory, slots == 0 ? 0 : vertices, 1) {}

// A row's bar is at hand when its edges are posted. That of the far end is asked only on delivery, when it is in cache.
template <class RankOf>
Task BestEdges::offer_each(MeteredScanner& scanner, RankOf rank_of, const Units* prices, std::uint64_t room,
                           bool& complete) {
  const auto bar = [bars = bars_.data()](Vertex v) { return std::atomic_ref(bars[v]); };
  const auto take = [&](std::span<const Offer> offers) {
    std::array<const Offer*, kSliceEdges> hopeful;
    for (std::size_t next = 0; next < offers.size();) {
      std::size_t count = 0;
      for (; next < offers.size() && count < hopeful.size(); ++next) {
        hopeful[count] = &offers[next];
        count += offers[next].rank >= bar(offers[next].to).load(std::memory_order_relaxed);
      }
      const auto insert_one = [&](const Offer* offer) {
        bar(offer->to).store(insert(offer->to, {offer->rank, offer->neighbour, offer->weight}),
                             std::memory_order_relaxed);
      };
      const auto last_slot = [&](const Offer* offer) { return &slots_[(std::size_t{offer->to} + 1) * width_ - 1]; };
      for_each_ahead(std::span(hopeful.data(), count), last_slot, insert_one);
    }
  };
  Dealer<Offer> dealer(scanner.memory(), scanner.shape(slots_.size() * sizeof(Slot), room), take);
  const bool sorted = scanner.graph().order == Order::sorted;
  const auto post = [&](const EdgeBlock& edges, Mail<Offer>& mail) {
    constexpr std::size_t kAhead = 16;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (prices != nullptr && i + kAhead < edges.size()) __builtin_prefetch(&prices[edges.v[i + kAhead]]);
      const auto [u, v, weight] = WeightedEdge{edges.u[i], edges.v[i], edges.weight[i]};
      if (weight <= 0) continue;
      const auto [rank, rank_at_v] = rank_of(u, v, weight);
      mail.to_first({u, v, weight, rank}, !sorted || rank >= bar(u).load(std::memory_order_relaxed));
      mail.to_second({v, u, weight, rank_at_v});
    }
  };
  Task pass = scanner.deal(dealer, post, complete, {.weights = true});
  co_await pass;
}

Task BestEdges::scan(MeteredScanner& scanner, Ranking ranking, WeightScale scale, const Dual* prices,
                     std::uint64_t room, bool& complete) {
  const auto rank_of = [=](Vertex u, Vertex v, double weight) {
    const Units units = scale.units(weight);
    const Ranking::Rank rank = ranking.rank(u, v, prices != nullptr ? prices->excess(u, v, units) : units);
    return std::pair(rank, rank);
  };
  return offer_each(scanner, rank_of, prices != nullptr ? prices->prices().data() : nullptr, room, complete);
}

Task BestEdges::scan_at_random(MeteredScanner& scanner, Ranking ranking, std::uint64_t room, bool& complete) {
  const auto rank_of = [=](Vertex u, Vertex v, double) {
    return std::pair(ranking.random_rank(u, v), ranking.random_rank(v, u));
  };
  return offer_each(scanner, rank_of, nullptr, room, complete);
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
