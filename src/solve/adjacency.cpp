// Counts the degrees, then fills the lists. Both steps go through a dealer.
#include "solve/adjacency.hpp"

#include <array>

#include "matchstream/error.hpp"

namespace matchstream {
namespace {

struct Tally {
  Vertex to;
};

/// Sends `make(end, other end)` to both ends of every edge.
template <class Make, class Deliver>
void tell_both_ends(std::span<const EdgeList> lists, std::uint64_t vertices, std::uint64_t state_bytes,
                    SolveContext& context, const Make& make, const Deliver& deliver) {
  using Message = decltype(make(0, 0));
  std::uint64_t items = 0;
  for (const EdgeList& list : lists) items += list.items;
  Dealer<Message> dealer(context.memory, context.shape(vertices, state_bytes, items), deliver);
  for (const EdgeList& list : lists) {
    context.deal(dealer, list.items, [&](std::uint64_t first, std::size_t count, Mail<Message>& mail) {
      std::array<Edge, kSliceEdges> edges;
      for (const Edge& edge : std::span(edges.data(), list.write(first, count, edges.data()))) {
        mail.to_first(make(edge.u, edge.v));
        mail.to_second(make(edge.v, edge.u));
      }
    });
  }
}

}  // namespace

EdgeList list_of(std::span<const Edge> edges) {
  return {edges.size(), [edges](std::uint64_t first, std::size_t count, Edge* out) {
            return std::copy_n(&edges[first], count, out);
          }};
}

EdgeList list_of_pairs(std::span<const Vertex> mate) {
  return {mate.size(), [mate](Vertex first, std::size_t count, Edge* out) {
            for (Vertex v = first; v < first + count; ++v) {
              *out = {v, mate[v]};
              out += mate[v] < v;
            }
            return out;
          }};
}

Adjacency::Adjacency(std::uint64_t vertices, std::span<const EdgeList> lists, SolveContext& context,
                     std::uint64_t most_edges)
    : start_(context.memory, vertices + 1) {
  std::uint32_t* const start = start_.data();
  tell_both_ends(
      lists, vertices, vertices * sizeof(std::uint32_t), context, [](Vertex end, Vertex) { return Tally{end}; },
      [start](std::span<const Tally> tallies) {
        for (const Tally& tally : tallies) ++start[tally.to];
      });
  std::uint64_t arcs = 0;
  for (std::uint32_t& end : start_) end = arcs += end;
  if (arcs > 2 * most_edges) throw ResourceError("at most 2^31 edges can be kept in memory; lower `edges_per_vertex`");

  neighbours_ = Array<Vertex>(context.memory, arcs);
  Vertex* const neighbours = neighbours_.data();
  tell_both_ends(
      lists, vertices, bytes_for(vertices, arcs / 2), context, [](Vertex end, Vertex other) { return Arc{end, other}; },
      [=](std::span<const Arc> delivered) {
        for_each_ahead(
            delivered, [=](const Arc& arc) { return neighbours + start[arc.to] - 1; },
            [=](const Arc& arc) { neighbours[--start[arc.to]] = arc.neighbour; });
      });
}

}  // namespace matchstream
