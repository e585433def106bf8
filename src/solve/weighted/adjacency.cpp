#include "solve/weighted/adjacency.hpp"

#include <array>
#include <cstring>

namespace matchstream {
namespace {

struct NewArc {
  Vertex to;
  WeightedArc arc;
};

struct NewEnd {
  Vertex to;
};

/// Sends `make(end, arc)` to both ends of every edge.
template <class Make, class Deliver>
void post_arcs(const WeightedEdgeList& list, DealShape shape, SolveContext& context, const Make& make,
               const Deliver& deliver) {
  using Message = decltype(make(0, WeightedArc()));
  Dealer<Message> dealer(context.memory, shape, deliver);
  context.deal(dealer, list.items, [&](std::uint64_t first, std::size_t count, Mail<Message>& mail) {
    std::array<WeightedEdge, kSliceEdges> edges;
    for (const WeightedEdge& edge : std::span(edges.data(), list.write(first, count, edges.data()))) {
      mail.to_first(make(edge.u, {edge.v, edge.weight}));
      mail.to_second(make(edge.v, {edge.u, edge.weight}));
    }
  });
}

}  // namespace

WeightedEdgeList list_of(std::span<const WeightedEdge> edges) {
  return {edges.size(), [edges](std::uint64_t first, std::size_t count, WeightedEdge* out) {
            return std::copy_n(&edges[first], count, out);
          }};
}

std::uint64_t count_listed(const WeightedEdgeList& list, SolveContext& context) {
  return context.sum((list.items + kSliceEdges - 1) / kSliceEdges, [&](std::uint64_t slice) {
    std::array<WeightedEdge, kSliceEdges> edges;
    const std::uint64_t first = slice * kSliceEdges;
    return list.write(first, std::min(kSliceEdges, list.items - first), edges.data()) - edges.data();
  });
}

void WeightedAdjacency::add(const WeightedEdgeList& list, SolveContext& context) {
  const Vertex count = vertices();
  Array<std::uint32_t> fresh(context.memory, count);  // How many arcs a row gains; then where the next goes.
  std::uint32_t* const next = fresh.data();
  post_arcs(
      list, context.shape(count, fresh.span().size_bytes(), list.items), context,
      [](Vertex end, WeightedArc) { return NewEnd{end}; },
      [next](std::span<const NewEnd> ends) {
        for (const NewEnd& end : ends) ++next[end.to];
      });

  // From the back, each stretch of rows moves up by what the rows before it gain.
  std::uint32_t shift = context.sum(count, [&](Vertex v) { return fresh[v]; });
  std::uint32_t stretch_end = starts_[count];
  for (Vertex v = count; v-- > 0;) {
    const std::uint32_t old_end = starts_[v + 1];
    starts_[v + 1] += shift;
    if (fresh[v] == 0) {
      fresh[v] = UINT32_MAX;
      continue;
    }
    if (stretch_end != old_end) {
      std::memmove(&arcs_[old_end + shift], &arcs_[old_end], (stretch_end - old_end) * sizeof(WeightedArc));
    }
    stretch_end = old_end;
    shift -= fresh[v];
    fresh[v] = old_end + shift;
  }

  WeightedArc* const arcs = arcs_.data();
  post_arcs(
      list, context.shape(count, edges() * kBytesPerEdge, list.items), context,
      [](Vertex end, WeightedArc arc) { return NewArc{end, arc}; },
      [=](std::span<const NewArc> delivered) {
        for_each_ahead(
            delivered, [=](const NewArc& one) { return arcs + next[one.to]; },
            [=](const NewArc& one) { arcs[next[one.to]++] = one.arc; });
      });
  context.for_vertices(count, [&](Vertex v) {
    if (fresh[v] == UINT32_MAX) return;
    std::sort(arcs + starts_[v], arcs + starts_[v + 1], [](const auto& a, const auto& b) { return a.to < b.to; });
  });
}

void WeightedAdjacency::retain(const std::function<bool(Vertex, const WeightedArc&)>& wanted, SolveContext& context) {
  context.for_vertices(vertices(), [&](Vertex u) {
    for (WeightedArc& arc : std::span(arcs_.data() + starts_[u], arcs_.data() + starts_[u + 1])) {
      if (!wanted(u, arc)) arc.to = kNoVertex;
    }
  });
  std::uint32_t kept = 0;
  for (Vertex v = 0; v < vertices(); ++v) {
    for (std::uint32_t i = std::exchange(starts_[v], kept); i < starts_[v + 1]; ++i) {
      arcs_[kept] = arcs_[i];
      kept += arcs_[i].to != kNoVertex;
    }
  }
  starts_[vertices()] = kept;
}

void WeightedAdjacency::reserve(std::uint64_t capacity, Account& memory) {
  Array<WeightedArc> larger(memory, 2 * capacity);
  std::copy_n(arcs_.begin(), 2 * edges(), larger.begin());
  arcs_ = std::move(larger);
}

const WeightedArc* WeightedAdjacency::find(Vertex u, Vertex v) const {
  constexpr std::size_t kShortRow = 16;
  auto row = arcs(u);
  // Rows in memory are sorted. A search that starts from a guess touches few cache lines of a long one.
  if (source_ == nullptr && row.size() > kShortRow) {
    if (v < row.front().to || v > row.back().to) return nullptr;
    std::size_t low = std::uint64_t{v - row.front().to} * (row.size() - 1) / (row.back().to - row.front().to);
    std::size_t high = low;
    for (std::size_t step = kShortRow / 2; row[low].to > v; step *= 2)
      high = std::exchange(low, low - std::min(low, step));
    for (std::size_t step = kShortRow / 2; row[high].to < v; step *= 2)
      low = std::exchange(high, std::min(high + step, row.size() - 1));
    row = row.subspan(low, high - low + 1);
    while (row.size() > kShortRow)
      row = row[row.size() / 2].to <= v ? row.subspan(row.size() / 2) : row.first(row.size() / 2);
  }
  const auto found = std::ranges::find_if(row, [v](const WeightedArc& arc) { return arc.to == v; });
  return found != row.end() ? &*found : nullptr;
}

}  // namespace matchstream
