// Chooses the edges to keep by their slack, with lots for ties.
#include "weighted/certified_weighted/kept_edges.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "core/bit_set.hpp"
#include "matchstream/error.hpp"

namespace matchstream::certified_weighted {

std::span<const WeightedEdge> gather_edges(Peers& peers, std::span<WeightedEdge> edges, std::size_t own) {
  std::vector<std::size_t> starts(peers.size() + 1);
  starts[peers.rank() + 1] = own;
  peers.merge(std::span(starts), std::plus<>());
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (starts.back() > edges.size()) throw InputError("the shards hold more edges than their headers say; split again");
  std::shift_right(edges.begin(), edges.begin() + starts[peers.rank() + 1], starts[peers.rank()]);
  for (unsigned rank = 0; rank < peers.size(); ++rank) {
    peers.broadcast(std::as_writable_bytes(edges.subspan(starts[rank], starts[rank + 1] - starts[rank])), rank);
  }
  return edges.first(starts.back());
}

KeptEdges edges_worth_keeping(Account& memory, const WeightedAdjacency& graph, const WeightedSolver& solver,
                              const Dual& dual, WeightScale scale, Ranking ranking, std::uint64_t firm_room,
                              std::uint64_t room) {
  const bool all_fit = graph.edges() <= firm_room;
  BitSet needed(memory, 2 * graph.edges());
  if (!all_fit) {
    solver.for_each_needed_edge(
        [&](Vertex u, Vertex v) { needed.set(graph.index(*graph.find(std::min(u, v), std::max(u, v)))); });
  }
  constexpr Ranking::Rank kTop = UINT32_MAX;
  const auto for_each_ranked = [&](const auto& visit) {
    graph.for_each_edge([&](Vertex u, const WeightedAdjacency::Arc& arc) {
      const bool top = all_fit || needed[graph.index(arc)];
      visit(WeightedEdge{u, arc.to, arc.weight},
            top ? kTop : ranking.rank(u, arc.to, dual.excess(u, arc.to, scale.units(arc.weight))));
    });
  };

  struct Cut {
    Ranking::Rank bar = 0;  // Edges must rank above it.
    std::size_t count = 0;
  };
  Cut firm{.count = graph.edges()};
  Cut all = firm;
  if (!all_fit) {
    Array<Ranking::Rank> ranks(memory, graph.edges());
    Ranking::Rank* next = ranks.begin();
    for_each_ranked([&](const WeightedEdge&, Ranking::Rank rank) { *next++ = rank; });
    const auto cut_at = [&](std::uint64_t most) -> Cut {
      if (most >= ranks.size()) return {0, ranks.size()};
      std::ranges::nth_element(ranks, ranks.begin() + most, std::greater());
      const Ranking::Rank bar = std::min(ranks[most], kTop - 1);
      return {bar, static_cast<std::size_t>(std::ranges::count_if(ranks, [&](auto rank) { return rank > bar; }))};
    };
    firm = cut_at(firm_room);
    all = cut_at(room);
  }

  KeptEdges kept{Array<WeightedEdge>(memory, all.count), firm.count};
  WeightedEdge* next_firm = kept.edges.begin();
  WeightedEdge* next_other = next_firm + firm.count;
  for_each_ranked([&](const WeightedEdge& edge, Ranking::Rank rank) {
    if (rank > all.bar) *(rank > firm.bar ? next_firm : next_other)++ = edge;
  });
  return kept;
}

Array<WeightedEdge> renew(Account& memory, KeptEdges kept, BestEdges gainful, BestEdges random,
                          std::uint64_t capacity) {
  const auto for_each_certain = [&](const auto& visit) {
    std::ranges::for_each(kept.edges.span().first(kept.firm), visit);
    gainful.for_each(visit);
    random.for_each(visit);
  };
  const auto count_certain = [&] {
    std::uint64_t count = 0;
    for_each_certain([&](const WeightedEdge&) { ++count; });
    return count;
  };
  const std::span others = kept.edges.span().subspan(kept.firm);
  if (count_certain() + others.size() > capacity) gainful.remove_repeats(kept.edges.span().first(kept.firm));
  const std::uint64_t certain = count_certain();
  const std::uint64_t taken = std::min<std::uint64_t>(others.size(), capacity - std::min(capacity, certain));

  Array<WeightedEdge> edges(memory, certain + taken);
  WeightedEdge* next = edges.begin();
  for_each_certain([&](const WeightedEdge& edge) { *next++ = edge; });
  for (std::uint64_t i = 0; i < taken; ++i) *next++ = others[i * others.size() / taken];
  return edges;
}

}  // namespace matchstream::certified_weighted
