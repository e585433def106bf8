#include "solve/weighted/jump_starts.hpp"

#include <algorithm>
#include <atomic>

#include "solve/flow/solver.hpp"
#include "solve/maximum_matching.hpp"
#include "solve/tuning.hpp"
#include "solve/weighted/auction.hpp"

namespace matchstream {
namespace {

/// The edges that are `wanted(v, arc)`, without their weights.
template <class Wanted>
class SomeLists final : public ListSource<Vertex> {
 public:
  SomeLists(const WeightedAdjacency& graph, Wanted wanted, Account& memory)
      : graph_(graph), wanted_(wanted), list_(memory, graph.vertices() + 1) {}

  [[nodiscard]] Vertex vertices() const override { return graph_.vertices(); }
  [[nodiscard]] std::uint64_t edges() const override { return graph_.edges(); }
  void request(std::span<const Vertex> coming) override { graph_.request(coming); }
  std::span<const Vertex> list(Vertex v) override {
    Vertex* end = list_.data();
    const Wanted wanted = wanted_;
    for (const WeightedArc& arc : graph_.arcs(v)) {
      *end = arc.to;
      end += wanted(v, arc);
    }
    return {list_.data(), end};
  }

 private:
  const WeightedAdjacency& graph_;
  Wanted wanted_;
  Array<Vertex> list_;
};

constexpr auto kAnyEdge = [](Vertex, const WeightedArc&) { return true; };

template <class Wanted>
std::optional<AlternatingForest> solve_size(const WeightedAdjacency& graph, Wanted wanted, std::span<Vertex> mates,
                                            SolveContext& context, const SolveOptions& options) {
  SomeLists lists(graph, wanted, context.memory);
  Team alone(1);
  SolveContext one_thread = context.on(alone);
  return solve_matching(Adjacency(lists), mates, one_thread, options);
}

template <class Units>
struct GraphInUnits : private std::reference_wrapper<const WeightedAdjacency> {
  using Price = Units;

  GraphInUnits(const WeightedAdjacency& graph, const Gains& given) : reference_wrapper(graph), gains(given) {}

  template <class Visit>
  void for_each_arc(Vertex v, const Visit& visit) const {
    for (const WeightedArc& arc : get().arcs(v)) visit(arc.to, gains.halves<Units>(arc.weight));
  }
  void request(std::span<const Vertex> coming) const { get().request(coming); }
  [[gnu::always_inline]] void prefetch_start(Vertex v) const { get().prefetch_start(v); }
  [[gnu::always_inline]] void prefetch_row(Vertex v) const { get().prefetch_row(v); }
  [[gnu::always_inline]] void prefetch_neighbours(Vertex v, const Price* prices) const {
    get().prefetch_neighbours(v, prices);
  }

  Gains gains;
};

}  // namespace

template <class Units>
void match_tight_edges(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                       const Array<Units>& prices, std::span<Vertex> mates, SolveContext& context) {
  const auto is_tight = [gains, price = prices.data()](Vertex v, const WeightedArc& arc) {
    return gains.halves<Units>(arc.weight) - price[arc.to] == price[v];
  };
  std::uint64_t arcs = 0;
  for (Vertex v = 0; v < graph.vertices(); v += tuning::kTieSampleOneIn)
    arcs += std::ranges::count_if(graph.arcs(v), [&](const WeightedArc& arc) { return is_tight(v, arc); });
  if (arcs * tuning::kTieSampleOneIn < 3 * std::uint64_t{graph.vertices()}) return;  // Without ties they form a forest.

  BitSet settled(context.memory, mates.size());
  solve_size(
      graph, is_tight, mates, context,
      {.most_pairs = mates.size() / 2, .left_vertices = left_vertices, .settled = &settled, .wants_forest = false});
}

void augment_to(std::uint64_t size, const WeightedAdjacency& graph, std::span<Vertex> mates, SolveContext& context) {
  solve_size(graph, kAnyEdge, mates, context, {.most_pairs = size});
}

template <class Units>
AuctionedPrices<Units> price_by_auction(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                                        Array<Units> prices, AuctionDepth depth, SolveContext& context) {
  const Vertex vertices = graph.vertices();
  const GraphInUnits<Units> in_units(graph, gains);
  // Vertices by the bit width of their slackest edge. That is about how far off their prices may be, and a coarser
  // increment can tell nothing about them.
  constexpr int kBits = 8 * sizeof(Units);
  std::array<std::atomic<std::uint64_t>, kBits> by_slack{};
  context.for_ranges(vertices, [&](Vertex first, Vertex last) {
    std::array<std::uint64_t, kBits> counted{};
    for (Vertex v = first; v < last; ++v) {
      Units slackest = 0;
      Units heaviest = 0;
      if (depth.is_opening)
        in_units.for_each_arc(v, [&](Vertex, Units weight) { heaviest = std::max(heaviest, weight); });
      in_units.for_each_arc(v, [&](Vertex to, Units weight) {
        slackest = std::max(slackest, (depth.is_opening ? heaviest : prices[v] + prices[to]) - weight);
      });
      ++counted[bits_in(slackest)];
    }
    for (std::size_t bits = 1; bits < counted.size(); ++bits) by_slack[bits] += counted[bits];
  });
  const std::uint64_t few = vertices / depth.settled_one_in;
  int bits = kBits - 4;
  for (std::uint64_t coarser = by_slack[bits]; bits > 0 && coarser <= few / 4;) coarser += by_slack[--bits];

  Auction auction(in_units, left_vertices, std::move(prices), context);
  bool first = true;
  for (bits = std::max(bits - (depth.is_opening ? 1 : 3), 0); bits >= 0; bits -= 2) {
    const std::uint64_t finer = std::accumulate(by_slack.begin(), by_slack.begin() + bits + 3, std::uint64_t{0});
    if (auction.reopen(Units{1} << bits) + finer <= few && !first) break;
    auction.settle(Units{1} << bits, depth.stragglers_one_in, depth.turns);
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

template <class Units>
bool solve_by_scaling(const WeightedAdjacency& graph, const Gains& gains, std::uint64_t left_vertices,
                      Array<Units>& prices, Array<Vertex>& mates, SolveContext& context) {
  const GraphInfo sides{.vertices = graph.vertices(), .left_vertices = left_vertices, .bipartite = true};
  flow::Solver<Units> solver({sides, gains, [](Vertex) { return Load{.most = 1}; }}, context.memory);
  for (Vertex v = 0; v < graph.vertices(); ++v)
    prices[v] = (prices[v] + (v < left_vertices ? 1 : 0)) / 2;  // In whole steps.
  solver.start_from(std::move(prices), std::exchange(mates, {}).span(), context.memory);
  const bool solved = solver.solve(graph, context, [](const PairList&) {});

  prices = Array<Units>(context.memory, graph.vertices());
  mates = Array<Vertex>(context.memory, graph.vertices(), kNoVertex);
  std::ranges::transform(solver.prices(), prices.begin(), [](Units price) { return 2 * price; });
  for (const auto [u, v] : solver.taken()) std::tie(mates[u], mates[v]) = std::pair(v, u);
  return solved;
}

template bool solve_by_scaling(const WeightedAdjacency&, const Gains&, std::uint64_t, Array<std::int64_t>&,
                               Array<Vertex>&, SolveContext&);
template bool solve_by_scaling(const WeightedAdjacency&, const Gains&, std::uint64_t, Array<Int128>&, Array<Vertex>&,
                               SolveContext&);
template void match_tight_edges(const WeightedAdjacency&, const Gains&, std::uint64_t, const Array<std::int64_t>&,
                                std::span<Vertex>, SolveContext&);
template AuctionedPrices<std::int64_t> price_by_auction(const WeightedAdjacency&, const Gains&, std::uint64_t,
                                                        Array<std::int64_t>, AuctionDepth, SolveContext&);
template void match_tight_edges(const WeightedAdjacency&, const Gains&, std::uint64_t, const Array<Int128>&,
                                std::span<Vertex>, SolveContext&);
template AuctionedPrices<Int128> price_by_auction(const WeightedAdjacency&, const Gains&, std::uint64_t, Array<Int128>,
                                                  AuctionDepth, SolveContext&);

}  // namespace matchstream
