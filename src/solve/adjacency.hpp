// The solver's graph: each vertex's neighbours side by side, in memory or from a source such as pages.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "core/edge.hpp"
#include "core/list_source.hpp"
#include "matchstream/memory.hpp"
#include "solve/context.hpp"

namespace matchstream {

/// Edges that any thread can list a part of. Each item gives at most one.
template <class Item>
struct ListOf {
  std::uint64_t items = 0;
  /// Writes the edges of `count` items from `first` on, and returns their end. `out` has room for `count`.
  std::function<Item*(std::uint64_t first, std::size_t count, Item* out)> write;
};
using EdgeList = ListOf<Edge>;

/// Visits the edges in order, as long as `keep_going()`.
template <class Item, class KeepGoing, class Visit>
void for_each_listed(const ListOf<Item>& list, const KeepGoing& keep_going, const Visit& visit) {
  std::array<Item, kSliceEdges> some;
  for (std::uint64_t at = 0; at < list.items && keep_going(); at += some.size()) {
    std::for_each(some.data(), list.write(at, std::min<std::uint64_t>(some.size(), list.items - at), some.data()),
                  std::cref(visit));
  }
}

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
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t edges) {
    return (vertices + 1) * sizeof(std::uint32_t) + 2 * edges * sizeof(Vertex);
  }

  /// The same lists on any number of threads. Over `most_edges` are a ResourceError.
  Adjacency(std::uint64_t vertices, std::span<const EdgeList> lists, SolveContext& context,
            std::uint64_t most_edges = kMostEdgesInMemory);
  /// From finished lists: that of v runs from `start[v]` to `start[v + 1]`.
  Adjacency(Array<std::uint32_t> start, Array<Vertex> neighbours)
      : start_(std::move(start)), neighbours_(std::move(neighbours)) {}
  explicit Adjacency(ListSource<Vertex>& source) : source_(&source) {}

  [[nodiscard]] Vertex vertices() const { return source_ != nullptr ? source_->vertices() : start_.size() - 1; }
  [[nodiscard]] std::uint64_t edges() const { return source_ != nullptr ? source_->edges() : neighbours_.size() / 2; }
  std::span<const Vertex> operator[](Vertex v) const {
    if (source_ != nullptr) return source_->list(v);
    return {neighbours_.data() + start_[v], neighbours_.data() + start_[v + 1]};
  }

  /// For a frontier whose order does not matter. In pages, that of the lists reads each page once.
  void arrange(std::span<Vertex> frontier) const {
    if (source_ != nullptr && frontier.size() > kSmallFrontier) std::ranges::sort(frontier);
  }
  void request(std::span<const Vertex> frontier) const {
    if (source_ != nullptr) source_->request(frontier);
  }
  /// For a loop that takes `upcoming` in turn. Two dependent loads lead to a list, so each is started a few vertices
  /// ahead of the next. GCC drops calls to a function that only prefetches, unless it is inlined.
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> upcoming) const {
    if (source_ != nullptr) return;
    if (upcoming.size() > 16) __builtin_prefetch(&start_[upcoming[16]]);
    if (upcoming.size() > 8) prefetch_list(upcoming[8]);
  }
  /// The same, and a third load: each neighbour's `state`.
  template <class State>
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> upcoming, const State* state) const {
    prefetch(upcoming);
    if (upcoming.size() <= 3 || source_ != nullptr) return;
    for (const Vertex v : (*this)[upcoming[3]]) __builtin_prefetch(state + v);
  }
  /// Before such a loop: what it will not have asked for in time.
  [[gnu::always_inline]] void prefetch_first(std::span<const Vertex> upcoming) const {
    if (source_ != nullptr) return request(upcoming);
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
  ListSource<Vertex>* source_ = nullptr;
};

}  // namespace matchstream
