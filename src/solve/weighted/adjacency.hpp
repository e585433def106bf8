// The weighted solver's graph: sorted rows in memory, which change in place, or lists from a source such as pages.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "core/edge.hpp"
#include "core/list_source.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

using WeightedEdgeList = ListOf<WeightedEdge>;
WeightedEdgeList list_of(std::span<const WeightedEdge> edges);
std::uint64_t count_listed(const WeightedEdgeList& list, SolveContext& context);

class WeightedAdjacency {
 public:
  static constexpr std::uint64_t kMaxEdges = kMostEdgesInMemory;
  static constexpr std::uint64_t kBytesPerVertex = sizeof(std::uint32_t);
  static constexpr std::uint64_t kBytesPerEdge = 2 * sizeof(WeightedArc);

  /// Without edges, but with room for `capacity`.
  WeightedAdjacency(Account& memory, std::uint64_t vertices, std::uint64_t capacity)
      : starts_(memory, vertices + 1), arcs_(memory, 2 * capacity) {}
  explicit WeightedAdjacency(ListSource<WeightedArc>& source) : source_(&source) {}

  /// The edges must be new, and fit. Their order leaves no trace. Meanwhile it charges 4 bytes per vertex more.
  void add(const WeightedEdgeList& list, SolveContext& context);
  /// Drops the edges without `wanted(u, arc)`, which must be the same from both ends. Any thread may ask.
  void retain(const std::function<bool(Vertex, const WeightedArc&)>& wanted, SolveContext& context);
  void clear() { starts_.fill(0); }
  /// Meanwhile it holds the edges twice.
  void reserve(std::uint64_t capacity, Account& memory);

  [[nodiscard]] Vertex vertices() const { return source_ != nullptr ? source_->vertices() : starts_.size() - 1; }
  [[nodiscard]] std::uint64_t edges() const { return source_ != nullptr ? source_->edges() : starts_[vertices()] / 2; }
  [[nodiscard]] std::uint64_t capacity() const { return arcs_.size() / 2; }
  [[nodiscard]] std::span<const WeightedArc> arcs(Vertex v) const {
    if (source_ != nullptr) return source_->list(v);
    return {arcs_.data() + starts_[v], arcs_.data() + starts_[v + 1]};
  }
  [[nodiscard]] bool is_paged() const { return source_ != nullptr; }
  /// In memory: how many arcs come before this vertex's.
  [[nodiscard]] std::uint64_t first_arc(Vertex v) const { return starts_[v]; }
  /// The arc from u to v, or null.
  [[nodiscard]] const WeightedArc* find(Vertex u, Vertex v) const;

  void request(std::span<const Vertex> coming) const {
    if (source_ != nullptr) source_->request(coming);
  }
  /// Hints, for a vertex that comes up soon: each well before the next.
  [[gnu::always_inline]] void prefetch_start(Vertex v) const {
    if (source_ == nullptr) __builtin_prefetch(&starts_[v]);
  }
  [[gnu::always_inline]] void prefetch_row(Vertex v) const {
    if (source_ != nullptr) return;
    __builtin_prefetch(arcs_.data() + starts_[v]);
    __builtin_prefetch(arcs_.data() + (std::uint64_t{starts_[v]} + starts_[v + 1]) / 2);
    __builtin_prefetch(arcs_.data() + starts_[v + 1]);
  }
  template <class State>
  [[gnu::always_inline]] void prefetch_neighbours(Vertex v, const State* state) const {
    if (source_ != nullptr) return;
    for (const WeightedArc& arc : arcs(v)) __builtin_prefetch(state + arc.to);
  }

  /// Calls `visit(u, arc)` once per edge, from its smaller end.
  template <class Visit>
  void for_each_edge(const Visit& visit) const {
    for (Vertex u = 0; u < vertices(); ++u) {
      for (const WeightedArc& arc : arcs(u)) {
        if (u < arc.to) visit(u, arc);
      }
    }
  }

 private:
  Array<std::uint32_t> starts_;
  Array<WeightedArc> arcs_;
  ListSource<WeightedArc>* source_ = nullptr;
};

}  // namespace matchstream
