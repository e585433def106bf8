// Chooses the edges to keep by their slack, with lots for ties.
#include "weighted/kept_edges.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "core/bit_set.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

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

Array<WeightedEdge> edges_worth_keeping(Account& memory, const Adjacency& graph, const WeightedSolver& solver,
                                        const Dual& dual, WeightScale scale, Ranking ranking, std::uint64_t room) {
  BitSet chosen(memory, 2 * graph.edges());
  std::uint64_t count = 0;
  const auto choose = [&](const Adjacency::Arc& arc) {
    count += chosen[graph.index(arc)] ? 0 : 1;
    chosen.set(graph.index(arc));
  };
  const auto for_each_other = [&](const auto& visit) {
    graph.for_each_edge([&](Vertex u, const Adjacency::Arc& arc) {
      if (!chosen[graph.index(arc)])
        visit(arc, ranking.rank(u, arc.to, dual.excess(u, arc.to, scale.units(arc.weight))));
    });
  };

  if (graph.edges() <= room) {
    graph.for_each_edge([&](Vertex, const Adjacency::Arc& arc) { choose(arc); });
  } else {
    solver.for_each_needed_edge([&](Vertex u, Vertex v) { choose(*graph.find(std::min(u, v), std::max(u, v))); });
  }
  if (count < room && room < graph.edges()) {
    Array<Ranking::Rank> ranks(memory, graph.edges() - count);
    Ranking::Rank* next = ranks.begin();
    for_each_other([&](const Adjacency::Arc&, Ranking::Rank rank) { *next++ = rank; });
    std::ranges::nth_element(ranks, ranks.begin() + (room - count), std::greater());
    const Ranking::Rank first_left_out = ranks[room - count];
    for_each_other([&](const Adjacency::Arc& arc, Ranking::Rank rank) {
      if (rank > first_left_out) choose(arc);
    });
  }

  Array<WeightedEdge> kept(memory, count);
  WeightedEdge* next = kept.begin();
  graph.for_each_edge([&](Vertex u, const Adjacency::Arc& arc) {
    if (chosen[graph.index(arc)]) *next++ = {u, arc.to, arc.weight};
  });
  return kept;
}

}  // namespace matchstream
