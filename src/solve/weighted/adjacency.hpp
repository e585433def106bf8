// A weighted graph in memory, as sorted adjacency rows.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

class WeightedAdjacency {
 public:
  struct [[gnu::packed, gnu::aligned(4)]] Arc {
    Vertex to;
    double weight;
  };

  static constexpr std::uint64_t kMaxEdges = INT32_MAX;
  static constexpr std::uint64_t kBytesPerVertex = sizeof(std::uint32_t);
  static constexpr std::uint64_t kBytesPerEdge = 2 * sizeof(Arc);

  WeightedAdjacency() = default;

  /// `list(add)` calls `add(edge)` for the same positive edges each time. Their order and repeats leave no trace.
  template <class List>
    requires std::invocable<const List&, void (*)(const WeightedEdge&)>
  WeightedAdjacency(Account& memory, std::uint64_t vertices, const List& list) : starts_(memory, vertices + 1) {
    list([&](const WeightedEdge& edge) {
      ++starts_[edge.u];
      ++starts_[edge.v];
      heaviest_ = std::max(heaviest_, edge.weight);
    });
    for (std::uint64_t v = 0; v < vertices; ++v) starts_[v + 1] += starts_[v];
    arcs_ = Array<Arc>(memory, starts_[vertices]);
    list([&](const WeightedEdge& edge) {
      arcs_[--starts_[edge.u]] = {edge.v, edge.weight};
      arcs_[--starts_[edge.v]] = {edge.u, edge.weight};
    });
    sort_rows();
  }

  WeightedAdjacency(Account& memory, std::uint64_t vertices, std::span<const WeightedEdge> edges)
      : WeightedAdjacency(memory, vertices, [&](const auto& add) { std::ranges::for_each(edges, add); }) {}

  [[nodiscard]] Vertex vertices() const { return static_cast<Vertex>(starts_.size() - 1); }
  [[nodiscard]] std::uint64_t edges() const { return starts_[vertices()] / 2; }
  [[nodiscard]] double heaviest() const { return heaviest_; }
  [[nodiscard]] std::span<const Arc> arcs(Vertex v) const {
    return {arcs_.data() + starts_[v], arcs_.data() + starts_[v + 1]};
  }

  /// Hints, for a vertex that comes up soon: the first well before the second.
  [[gnu::always_inline]] void prefetch_start(Vertex v) const { __builtin_prefetch(&starts_[v]); }
  [[gnu::always_inline]] void prefetch_row(Vertex v) const {
    __builtin_prefetch(arcs_.data() + starts_[v]);
    __builtin_prefetch(arcs_.data() + (starts_[v] + starts_[v + 1]) / 2);
    __builtin_prefetch(arcs_.data() + starts_[v + 1]);
  }

  /// The arc from u to v, or null.
  [[nodiscard]] const Arc* find(Vertex u, Vertex v) const;
  /// An arc's number, below twice the edge count.
  [[nodiscard]] std::uint64_t index(const Arc& arc) const { return static_cast<std::uint64_t>(&arc - arcs_.data()); }

  /// Calls `visit(u, arc)` once per edge, from its smaller end.
  template <class Visit>
  void for_each_edge(const Visit& visit) const {
    for (Vertex u = 0; u < vertices(); ++u) {
      for (const Arc& arc : arcs(u)) {
        if (u < arc.to) visit(u, arc);
      }
    }
  }

 private:
  void sort_rows();

  Array<std::uint32_t> starts_;
  Array<Arc> arcs_;
  double heaviest_ = 0;
};

}  // namespace matchstream
