#include "solve/weighted/jump_starts.hpp"

#include <algorithm>
#include <atomic>

#include "solve/maximum_matching.hpp"
#include "solve/weighted/auction.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kSettledShare = 4;     // It ends when a finer increment would move only one vertex in so many.
constexpr std::uint64_t kStragglerShare = 50;  // A round ends when only one in so many is still bidding,
constexpr unsigned kTurns = 3;                 // or after so many turns.
/// Ties are looked for at one vertex in so many.
constexpr Vertex kTieSampleShare = 16;

class TightLists final : public ListSource<Vertex> {
 public:
  TightLists(const WeightedAdjacency& graph, WeightScale scale, std::span<const Units> prices, Account& memory)
      : graph_(graph), scale_(scale), prices_(prices), tight_(memory, prices.size() + 1) {}

  [[nodiscard]] Vertex vertices() const override { return graph_.vertices(); }
  [[nodiscard]] std::uint64_t edges() const override { return graph_.edges(); }
  void request(std::span<const Vertex> coming) override { graph_.request(coming); }
  std::span<const Vertex> list(Vertex v) override {
    Vertex* end = tight_.data();
    const WeightScale scale = scale_;
    for (const WeightedArc& arc : graph_.arcs(v)) {
      *end = arc.to;
      end += scale.units(arc.weight) - prices_[arc.to] == prices_[v];
    }
    return {tight_.data(), end};
  }

 private:
  const WeightedAdjacency& graph_;
  WeightScale scale_;
  std::span<const Units> prices_;
  Array<Vertex> tight_;
};

struct GraphInUnits : private std::reference_wrapper<const WeightedAdjacency> {
  using Price = Units;

  GraphInUnits(const WeightedAdjacency& graph, WeightScale given) : reference_wrapper(graph), scale(given) {}

  template <class Visit>
  void for_each_arc(Vertex v, const Visit& visit) const {
    for (const WeightedArc& arc : get().arcs(v)) visit(arc.to, scale.units(arc.weight));
  }
  void request(std::span<const Vertex> coming) const { get().request(coming); }
  [[gnu::always_inline]] void prefetch_start(Vertex v) const { get().prefetch_start(v); }
  [[gnu::always_inline]] void prefetch_row(Vertex v) const { get().prefetch_row(v); }
  [[gnu::always_inline]] void prefetch_neighbours(Vertex v, const Units* prices) const {
    get().prefetch_neighbours(v, prices);
  }

  WeightScale scale;
};

}  // namespace

void match_tight_edges(const WeightedAdjacency& graph, WeightScale scale, std::uint64_t left_vertices,
                       std::span<const Units> prices, std::span<Vertex> mates, SolveContext& context) {
  TightLists tight(graph, scale, prices, context.memory);
  std::uint64_t arcs = 0;
  for (Vertex v = 0; v < graph.vertices(); v += kTieSampleShare) arcs += tight.list(v).size();
  if (arcs * kTieSampleShare < 3 * std::uint64_t{graph.vertices()}) return;  // Without ties they form a forest.

  Team alone(1);
  SolveContext one_thread = context.on(alone);
  BitSet settled(context.memory, mates.size());
  solve_matching(
      Adjacency(tight), mates, one_thread,
      {.most_pairs = mates.size() / 2, .left_vertices = left_vertices, .settled = &settled, .wants_forest = false});
}

AuctionedPrices price_by_auction(const WeightedAdjacency& graph, WeightScale scale, std::uint64_t left_vertices,
                                 Array<Units> prices, unsigned thoroughness, SolveContext& context) {
  const Vertex vertices = graph.vertices();
  const GraphInUnits in_units(graph, scale);
  // Vertices by the bit width of their slackest edge. That is about how far off their prices may be, and a coarser
  // increment can tell nothing about them.
  std::array<std::atomic<std::uint64_t>, 64> by_slack{};
  context.for_ranges(vertices, [&](Vertex first, Vertex last) {
    std::array<std::uint64_t, 64> counted{};
    for (Vertex v = first; v < last; ++v) {
      Units slackest = 0;
      in_units.for_each_arc(
          v, [&](Vertex to, Units weight) { slackest = std::max(slackest, prices[v] + prices[to] - weight); });
      ++counted[std::bit_width(static_cast<std::uint64_t>(slackest))];
    }
    for (std::size_t bits = 1; bits < counted.size(); ++bits) by_slack[bits] += counted[bits];
  });
  const std::uint64_t few = vertices / kSettledShare / thoroughness;
  int bits = 60;
  for (std::uint64_t coarser = by_slack[bits]; bits > 0 && coarser <= few / 4;) coarser += by_slack[--bits];

  Auction auction(in_units, left_vertices, std::move(prices), context);
  bool first = true;
  for (bits = std::max(bits - 3, 0); bits >= 0; bits -= 2) {
    const std::uint64_t finer = std::accumulate(by_slack.begin(), by_slack.begin() + bits + 3, std::uint64_t{0});
    if (auction.reopen(Units{1} << bits) + finer <= few && !first) break;
    auction.settle(Units{1} << bits, kStragglerShare * thoroughness, kTurns * thoroughness);
    first = false;
  }

  prices = Array<Units>(context.memory, vertices);
  context.for_vertices(vertices, [&](Vertex v) { prices[v] = auction.twice_the_price(v) / 2; });
  auto partners = std::move(auction).outcome().partners;
  if (!partners[1].empty()) {
    context.for_vertices(vertices, [&](Vertex v) {
      if (partners[0][v] != partners[1][v]) partners[0][v] = kNoVertex;
    });
  }
  // The least price that covers a vertex's edges, given its neighbours'.
  for (Vertex v = 0; v < vertices; ++v) {
    context.poll(8);
    if (v + 8 < vertices) graph.prefetch_neighbours(v + 8, prices.data());
    Units least = 0;
    in_units.for_each_arc(v, [&](Vertex to, Units weight) { least = std::max(least, weight - prices[to]); });
    prices[v] = least;
  }
  return {std::move(prices), std::move(partners[0])};
}

}  // namespace matchstream
