// A graph in memory: each vertex's neighbours, side by side.
#pragma once

#include <cstdint>
#include <span>

#include "matchstream/error.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"
#include "solve/interruption.hpp"

namespace matchstream {

class Adjacency {
 public:
  static constexpr std::uint64_t kMaxEdges = INT32_MAX;  // Offsets take 32 bits.
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t edges) {
    return (vertices + 1) * sizeof(std::uint32_t) + 2 * edges * sizeof(Vertex);
  }

  /// `list(add)` calls `add(u, v)` for every edge. It is called twice: to count, then to fill.
  template <class List>
  Adjacency(std::uint64_t vertices, const List& list, Account& memory, Interruption& interruption)
      : start_(memory, vertices + 1) {
    std::uint64_t edges = 0;
    list([&](Vertex u, Vertex v) {
      interruption.poll();
      ++start_[u];
      ++start_[v];
      ++edges;
    });
    if (edges > kMaxEdges) throw ResourceError("at most 2^31 edges can be kept in memory; lower --edges-per-vertex");
    for (std::uint64_t v = 1; v <= vertices; ++v) start_[v] += start_[v - 1];
    neighbours_ = Array<Vertex>(memory, 2 * edges);
    list([&](Vertex u, Vertex v) {
      interruption.poll();
      neighbours_[--start_[u]] = v;
      neighbours_[--start_[v]] = u;
    });
  }

  [[nodiscard]] Vertex vertices() const { return start_.size() - 1; }
  [[nodiscard]] std::uint64_t edges() const { return neighbours_.size() / 2; }
  std::span<const Vertex> operator[](Vertex v) const {
    return {neighbours_.data() + start_[v], neighbours_.data() + start_[v + 1]};
  }

  /// For a search that takes `upcoming` in turn. Three dependent loads lead to a neighbour's `state`, so each is
  /// started a few vertices ahead of the next. GCC drops calls to a function that only prefetches, unless it is
  /// inlined.
  template <class State>
  [[gnu::always_inline]] void prefetch(std::span<const Vertex> upcoming, const State* state) const {
    if (upcoming.size() <= 12) return;
    __builtin_prefetch(&start_[upcoming[12]]);
    __builtin_prefetch(neighbours_.data() + start_[upcoming[7]]);
    for (const Vertex v : (*this)[upcoming[3]]) __builtin_prefetch(state + v);
  }

 private:
  Array<std::uint32_t> start_;
  Array<Vertex> neighbours_;
};

}  // namespace matchstream
