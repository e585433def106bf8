// Bertsekas's forward and reverse auction with a shrinking increment, on the bipartite double cover.
//
// Every vertex appears on both sides, and its price is the mean of its two. That ignores odd cycles and rounds are
// left unfinished, but prices that are far from their optimum get there in a few large steps, where the exact search
// would take one small step per augmentation.
#include "solve/weighted/auction.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace matchstream {
namespace {

constexpr Vertex kSettledShare = 4;     // It ends when a finer increment would move only one vertex in so many.
constexpr Vertex kStragglerShare = 50;  // A round ends when only one in so many is still bidding.
constexpr std::uint64_t kBidsPerVertex = 32;
constexpr std::uint64_t kBidsBetweenPolls = 1 << 14;

class Auction {
 public:
  Auction(Account& memory, const WeightedAdjacency& graph, WeightScale scale, unsigned thoroughness,
          const std::function<bool()>& stop)
      : graph_(graph), scale_(scale), thoroughness_(thoroughness), stop_(stop), bidders_(memory, graph.vertices()) {
    for (auto& side : sides_) side = Array<Party>(memory, graph.vertices(), {0, kNoVertex});
  }

  void run(Units heaviest) {
    for (Units increment = heaviest / 8; increment > 0 && !stopped_; increment /= 4) {
      if (reopen(increment) <= graph_.vertices() / kSettledShare / thoroughness_) return;
      bid_until_settled(0, increment);
      bid_until_settled(1, increment);
    }
  }

  [[nodiscard]] Units price(Vertex v) const { return (sides_[0][v].price + sides_[1][v].price) / 2; }

 private:
  struct [[gnu::packed, gnu::aligned(4)]] Party {
    Units price;
    Vertex partner;
  };

  /// What is left of an edge's weight once the other end is paid. Staying alone is worth 0.
  struct Options {
    Units best = 0;
    Units second = 0;
    Vertex partner = kNoVertex;
  };

  bool keep_going() {
    if (++steps_ % kBidsBetweenPolls == 0 && stop_ && stop_()) stopped_ = true;
    return !stopped_;
  }

  [[nodiscard]] Options options(Vertex v, const Array<Party>& others) const {
    Options found;
    for (const auto& arc : graph_.arcs(v)) {
      const Units worth = scale_.units(arc.weight) - others[arc.to].price;
      found.second = std::max(found.second, std::min(found.best, worth));
      found.partner = worth > found.best ? arc.to : found.partner;
      found.best = std::max(found.best, worth);
    }
    return found;
  }

  // Parts the pairs whose first party could gain more than the new increment elsewhere. Counts those who could, and
  // those whose edges are so light that the increment is still too coarse to tell.
  std::size_t reopen(Units increment) {
    std::size_t reopened = 0;
    for (Vertex v = 0; v < graph_.vertices() && keep_going(); ++v) {
      Party& party = sides_[0][v];
      const Units best = options(v, sides_[1]).best;
      if (party.price >= best - increment) {
        const auto light = [&](const auto& arc) { return scale_.units(arc.weight) / 8 < increment; };
        reopened += std::ranges::all_of(graph_.arcs(v), light) && !graph_.arcs(v).empty() ? 1 : 0;
        continue;
      }
      if (party.partner != kNoVertex) sides_[1][party.partner].partner = kNoVertex;
      party = {best, kNoVertex};
      ++reopened;
    }
    return reopened;
  }

  // Inlined by force, or GCC drops the call as having no effect.
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> coming, const Array<Party>& own,
                                       const Array<Party>& others) const {
    if (coming.size() <= 12) return;
    graph_.prefetch_start(coming[12]);
    __builtin_prefetch(&own[coming[12]]);
    graph_.prefetch_row(coming[6]);
    for (const auto& arc : graph_.arcs(coming[2])) __builtin_prefetch(&others[arc.to]);
  }

  // Lone parties with a price bid in waves. The last few would take long, and move few prices.
  void bid_until_settled(std::size_t side, Units increment) {
    Array<Party>& own = sides_[side];
    Array<Party>& others = sides_[1 - side];
    std::size_t waiting = 0;
    for (Vertex v = 0; v < graph_.vertices(); ++v) {
      if (own[v].partner == kNoVertex && own[v].price > 0) bidders_[waiting++] = v;
    }
    const std::size_t few = graph_.vertices() / kStragglerShare / thoroughness_;
    const std::uint64_t last_step = steps_ + kBidsPerVertex * graph_.vertices();
    while (waiting > few && steps_ < last_step) {
      const std::size_t wave = std::exchange(waiting, 0);
      for (std::size_t i = 0; i < wave && keep_going(); ++i) {
        prefetch(bidders_.span().subspan(i, wave - i), own, others);
        const Vertex v = bidders_[i];
        if (own[v].price == 0) continue;
        const auto [best, second, partner] = options(v, others);
        if (partner == kNoVertex) {
          own[v].price = 0;
          continue;
        }
        // Half of the margin leaves both parties content, so that later rounds reopen fewer pairs.
        const Units bid = std::min(best, std::max(increment, (best - second) / 2));
        own[v] = {best - bid, partner};
        const Vertex outbid = others[partner].partner;
        others[partner] = {others[partner].price + bid, v};
        if (outbid == kNoVertex) continue;
        own[outbid].partner = kNoVertex;
        bidders_[waiting++] = outbid;
      }
    }
  }

  const WeightedAdjacency& graph_;
  WeightScale scale_;
  unsigned thoroughness_;
  const std::function<bool()>& stop_;
  std::array<Array<Party>, 2> sides_;
  Array<Vertex> bidders_;
  std::uint64_t steps_ = 0;
  bool stopped_ = false;
};

}  // namespace

void price_by_auction(Account& memory, const WeightedAdjacency& graph, WeightScale scale, unsigned thoroughness,
                      std::span<Units> prices, const std::function<bool()>& stop) {
  Auction auction(memory, graph, scale, thoroughness, stop);
  auction.run(scale.units(graph.heaviest()));
  for (Vertex v = 0; v < graph.vertices(); ++v) prices[v] = auction.price(v);
  // The least price that covers a vertex's edges, given its neighbours'.
  for (Vertex v = 0; v < graph.vertices(); ++v) {
    prices[v] = 0;
    for (const auto& arc : graph.arcs(v)) prices[v] = std::max(prices[v], scale.units(arc.weight) - prices[arc.to]);
  }
}

}  // namespace matchstream
