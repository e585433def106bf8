// The solver's graph: each vertex's neighbours side by side, in memory or in pages on scratch.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"
#include "schedule/seek/paged_lists.hpp"
#include "solve/context.hpp"

namespace matchstream {

/// Edges that any thread can list a part of. Each item gives at most one.
struct EdgeList {
  std::uint64_t items = 0;
  /// Writes the edges of `count` items from `first` on, and returns their end. `out` has room for `count`.
  std::function<Edge*(std::uint64_t first, std::size_t count, Edge* out)> write;
};

EdgeList list_of(std::span<const Edge> edges);
/// The pairs of a matching that is held as each vertex's mate.
EdgeList list_of_pairs(std::span<const Vertex> mate);

/// One direction of an edge, as a message to the vertex whose list it belongs in.
struct Arc {
  Vertex to;
  Vertex neighbour;
};

class Adjacency {
 public:
  static constexpr std::uint64_t kMaxEdges = INT32_MAX;  // Offsets take 32 bits.
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t edges) {
    return (vertices + 1) * sizeof(std::uint32_t) + 2 * edges * sizeof(Vertex);
  }

  /// The same lists on any number of threads.
  Adjacency(std::uint64_t vertices, std::span<const EdgeList> lists, SolveContext& context);
  /// From finished lists: that of v runs from `start[v]` to `start[v + 1]`.
  Adjacency(Array<std::uint32_t> start, Array<Vertex> neighbours)
      : start_(std::move(start)), neighbours_(std::move(neighbours)) {}
  /// Such lists are for one thread, and each is valid only until the next is asked for.
  explicit Adjacency(PagedLists<Vertex>& paged) : paged_(&paged) {}

  [[nodiscard]] Vertex vertices() const { return paged_ != nullptr ? paged_->vertices() : start_.size() - 1; }
  [[nodiscard]] std::uint64_t edges() const { return paged_ != nullptr ? paged_->edges() : neighbours_.size() / 2; }
  std::span<const Vertex> operator[](Vertex v) const {
    if (paged_ != nullptr) return (*paged_)[v];
    return {neighbours_.data() + start_[v], neighbours_.data() + start_[v + 1]};
  }

  /// For a frontier whose order does not matter. In pages, that of the lists reads each page once.
  void arrange(std::span<Vertex> frontier) const {
    if (paged_ != nullptr && frontier.size() > kSmallFrontier) std::ranges::sort(frontier);
  }
  /// Before a whole frontier's lists are read: a disk serves them faster together.
  void request(std::span<const Vertex> frontier) const {
    if (paged_ != nullptr) paged_->request(frontier);
  }
  /// For a loop that takes `upcoming` in turn. Two dependent loads lead to a list, so each is started a few vertices
  /// ahead of the next. GCC drops calls to a function that only prefetches, unless it is inlined.
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> upcoming) const {
    if (paged_ != nullptr) return;
    if (upcoming.size() > 16) __builtin_prefetch(&start_[upcoming[16]]);
    if (upcoming.size() > 8) prefetch_list(upcoming[8]);
  }
  /// The same, and a third load: each neighbour's `state`.
  template <class State>
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> upcoming, const State* state) const {
    prefetch(upcoming);
    if (upcoming.size() <= 3 || paged_ != nullptr) return;
    for (const Vertex v : (*this)[upcoming[3]]) __builtin_prefetch(state + v);
  }
  /// Before such a loop: what it will not have asked for in time.
  [[gnu::always_inline]] void prefetch_first(std::span<const Vertex> upcoming) const {
    if (paged_ != nullptr) return request(upcoming);
    for (const Vertex v : upcoming.first(std::min<std::size_t>(upcoming.size(), 16))) __builtin_prefetch(&start_[v]);
    for (const Vertex v : upcoming.first(std::min<std::size_t>(upcoming.size(), 8))) prefetch_list(v);
  }

 private:
  static constexpr std::size_t kSmallFrontier = 256;

  [[gnu::always_inline]] void prefetch_list(Vertex v) const {
    __builtin_prefetch(neighbours_.data() + start_[v]);
    __builtin_prefetch(neighbours_.data() + (std::max(start_[v + 1], 1U) - 1));
  }

  Array<std::uint32_t> start_;
  Array<Vertex> neighbours_;
  PagedLists<Vertex>* paged_ = nullptr;
};

}  // namespace matchstream
