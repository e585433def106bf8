// Bertsekas's forward and reverse auction, on a bipartite graph or on the bipartite double cover of any other.
//
// In the cover every vertex appears on both sides, and its price is the mean of its two. That ignores odd cycles, but
// prices that are far from their optimum get there in a few large steps as the increment shrinks, where the exact
// search would take one small step per augmentation.
//
// Invariant: a pair's two prices add up to its gain, and no edge gains more than its prices plus the increment.
//
// Bids go in batches: all threads work out what each bidder wants, and one then places the bids in order. So the
// outcome is the same on any number of threads.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solve/context.hpp"

namespace matchstream {

/// A `Graph` has a type `Price`, `vertices()`, `for_each_arc(v, visit(to, weight))`, and the hints of
/// `WeightedAdjacency`. An edge need be listed at only one of its ends.
template <class Graph>
class Auction {
 public:
  using Price = typename Graph::Price;
  static constexpr std::uint64_t kBytesPerVertex = 2 * (sizeof(Price) + sizeof(Vertex));

  /// Starts from `prices`, with nobody paired. `left_vertices`, if not 0, are one side of a bipartite graph.
  Auction(const Graph& graph, std::uint64_t left_vertices, Array<Price> prices, SolveContext& context)
      : graph_(graph), context_(context) {
    const Vertex count = prices.size();
    prices_[0] = std::move(prices);
    partners_[0] = Array<Vertex>(context.memory, count);
    sides_.fill({0, count, prices_[0].data(), partners_[0].data()});
    if (left_vertices != 0) {
      sides_[0].last = sides_[1].first = left_vertices;
    } else {
      prices_[1] = Array<Price>(context.memory, count);
      partners_[1] = Array<Vertex>(context.memory, count);
      sides_[1] = {0, count, prices_[1].data(), partners_[1].data()};
    }
    context.for_vertices(count, [&](Vertex v) {
      sides_[1].price[v] = sides_[0].price[v];
      sides_[1].partner[v] = sides_[0].partner[v] = kNoVertex;
    });
  }

  /// Parts the pairs whose bidder could gain more than the increment elsewhere, and returns how many they are. Lone
  /// bidders that could, count too.
  std::uint64_t reopen(Price increment) {
    const Side& own = sides_[0];
    const Side& others = sides_[1];
    return context_.sum(own.last, [&](Vertex v) {
      if (v + kAhead < own.last) graph_.prefetch_neighbours(v + kAhead, others.price);
      const Price best = options(v, others.price).best;
      if (own.price[v] >= best - increment) return false;
      if (own.partner[v] != kNoVertex) others.partner[std::exchange(own.partner[v], kNoVertex)] = kNoVertex;
      own.price[v] = best;
      return true;
    });
  }

  /// The lone vertices with a price bid, on each side in turn, until only `one_in` so many is left or for so many
  /// `turns`: the last few would take long, and move few prices. Short turns keep one side from a price war that the
  /// other could end at once.
  void settle(Price increment, std::uint64_t one_in, unsigned turns) {
    for (std::uint64_t left_over = UINT64_MAX; left_over > sides_[1].last / one_in && turns != 0; --turns) {
      left_over = take_turn(sides_[0], sides_[1], increment);
      left_over += take_turn(sides_[1], sides_[0], increment);
    }
  }

  [[nodiscard]] auto twice_the_price(Vertex v) const {
    return std::int64_t{0} + sides_[0].price[v] + sides_[1].price[v];
  }

  /// What is left at the end. In the cover a vertex has a partner on each side; else those of side 1 are empty.
  /// A pair weighs as much as its first vertex's price on side 0 and its second's on side 1.
  struct Outcome {
    std::array<Array<Price>, 2> prices;
    std::array<Array<Vertex>, 2> partners;
  };
  Outcome outcome() && { return {std::move(prices_), std::move(partners_)}; }

 private:
  static constexpr std::size_t kAhead = 8;
  static constexpr std::uint8_t kLongestChain = 6;
  static constexpr std::size_t kPiece = 256;
  static constexpr std::size_t kBatch = 16 * kPiece;

  struct Side {
    Vertex first;
    Vertex last;
    Price* price;
    Vertex* partner;
  };
  /// What is left of an edge's weight once the other end is paid. Staying alone is worth 0.
  struct Options {
    Price best = 0;
    Price second = 0;
    Vertex partner = kNoVertex;
  };
  struct Bid {
    Vertex partner;
    Price seen;  // The partner's price, when the bid was worked out.
    Price raise;
    Price kept;
  };

  [[nodiscard]] Options options(Vertex v, const Price* prices) const {
    Options found;
    graph_.for_each_arc(v, [&](Vertex to, Price weight) {
      const Price worth = weight - prices[to];
      found.second = std::max(found.second, std::min(found.best, worth));
      found.partner ^= (found.partner ^ to) & -Vertex{worth > found.best};
      found.best = std::max(found.best, worth);
    });
    return found;
  }

  /// One that is outbid bids again, up to a short chain of bids. Returns how many were left lone at the end of one.
  std::uint64_t take_turn(const Side& own, const Side& others, Price increment) {
    // Bidders of one batch cannot see each other's bids, so they are few beside the others.
    const std::size_t batch = std::clamp<std::size_t>((others.last - others.first) / 32, 1, kBatch);
    std::uint64_t left_over = 0;
    std::size_t waiting = 0;
    for (Vertex next = own.first;;) {
      for (; waiting < batch && next < own.last; ++next) {
        bidders_[waiting] = next;
        chains_[waiting] = 0;
        waiting += (own.partner[next] == kNoVertex) & (own.price[next] > 0);
      }
      if (waiting == 0) return left_over;
      const std::span bidders(bidders_.data(), std::exchange(waiting, 0));
      work_out_bids(bidders, others.price, increment);
      for (std::size_t i = 0; i < bidders.size(); ++i) {
        if (const std::size_t later = i + 2 * kAhead; later < bidders.size() && bids_[later].partner != kNoVertex) {
          __builtin_prefetch(&others.price[bids_[later].partner]);
          __builtin_prefetch(&others.partner[bids_[later].partner]);
          __builtin_prefetch(&own.price[bidders[later]]);
          __builtin_prefetch(&own.partner[bidders[later]]);
        }
        const Vertex lone = place(bidders[i], bids_[i], own, others, increment);
        if (lone >= next) continue;  // Nobody, or one whose turn is still to come.
        bidders_[waiting] = lone;
        chains_[waiting] = chains_[i] + 1;
        ++(chains_[waiting] < kLongestChain ? waiting : left_over);
      }
    }
  }

  void work_out_bids(std::span<const Vertex> bidders, const Price* prices, Price increment) {
    context_.poll(8 * bidders.size());
    const auto work_out = [&](std::size_t piece, unsigned) {
      const std::size_t end = std::min(bidders.size(), (piece + 1) * kPiece);
      graph_.request(bidders.subspan(piece * kPiece, end - piece * kPiece));
      for (std::size_t i = piece * kPiece; i < end; ++i) {
        if (i + 3 * kAhead < bidders.size()) graph_.prefetch_start(bidders[i + 3 * kAhead]);
        if (i + 2 * kAhead < bidders.size()) graph_.prefetch_row(bidders[i + 2 * kAhead]);
        if (i + kAhead < end) graph_.prefetch_neighbours(bidders[i + kAhead], prices);
        const auto [best, second, partner] = options(bidders[i], prices);
        // Half of the margin leaves both parties content, so that later rounds reopen fewer pairs.
        const Price raise = std::min(best, std::max<Price>(increment, (best - second) / 2));
        bids_[i] = {partner, partner == kNoVertex ? 0 : prices[partner], raise, static_cast<Price>(best - raise)};
      }
    };
    context_.team.for_each((bidders.size() + kPiece - 1) / kPiece, std::ref(work_out));
  }

  /// Returns who is lone now: the one that was outbid, or the bidder, if the price has risen past its bid.
  static Vertex place(Vertex bidder, const Bid& bid, const Side& own, const Side& others, Price increment) {
    if (bid.partner == kNoVertex) {
      own.price[bidder] = 0;
      return kNoVertex;
    }
    Price& price = others.price[bid.partner];
    if (price != bid.seen && bid.seen + bid.raise - price < increment) return bidder;
    price = bid.seen + bid.raise;
    own.price[bidder] = bid.kept;
    own.partner[bidder] = bid.partner;
    const Vertex outbid = std::exchange(others.partner[bid.partner], bidder);
    if (outbid != kNoVertex) own.partner[outbid] = kNoVertex;
    return outbid;
  }

  const Graph& graph_;
  SolveContext& context_;
  std::array<Array<Price>, 2> prices_;
  std::array<Array<Vertex>, 2> partners_;
  std::array<Side, 2> sides_{};
  // One batch.
  std::vector<Vertex> bidders_ = std::vector<Vertex>(kBatch);
  std::vector<std::uint8_t> chains_ = std::vector<std::uint8_t>(kBatch);
  std::vector<Bid> bids_ = std::vector<Bid>(kBatch);
};

}  // namespace matchstream
