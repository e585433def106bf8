// How many partners each vertex may have.
#pragma once

#include <algorithm>
#include <cstdint>

#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

class Capacities {
 public:
  /// `left` holds for every vertex of a graph without sides.
  explicit Capacities(const GraphInfo& graph, std::uint32_t left = 1, std::uint32_t right = 1)
      : vertices_(graph.vertices),
        left_vertices_(graph.bipartite ? graph.left_vertices : graph.vertices),
        bipartite_(graph.bipartite),
        left_(left),
        right_(graph.bipartite ? right : left) {}

  /// From the first call on, it takes 4 bytes per vertex.
  void set(Vertex v, std::uint32_t capacity, Account& memory) {
    if (each_.empty()) {
      each_ = Array<std::uint32_t>(memory, vertices_, right_);
      std::fill_n(each_.begin(), left_vertices_, left_);
    }
    each_[v] = capacity;
  }

  [[nodiscard]] std::uint32_t operator[](Vertex v) const {
    return !each_.empty() ? each_[v] : v < left_vertices_ ? left_ : right_;
  }
  [[nodiscard]] bool are_all_one() const {
    return each_.empty() ? left_ == 1 && right_ == 1 : std::ranges::all_of(each_, [](auto one) { return one == 1; });
  }

  struct Group {
    Vertex first;
    Vertex last;
    std::uint64_t room;  ///< The sum of their capacities.
  };
  /// Without sides, all vertices are on the left.
  [[nodiscard]] Group left() const { return group(0, left_vertices_); }
  [[nodiscard]] Group right() const { return group(left_vertices_, vertices_); }
  /// The vertices that a perfect matching fills: all, or the side with less room.
  [[nodiscard]] Group to_fill() const { return bipartite_ && right().room < left().room ? right() : left(); }
  /// No matching has more.
  [[nodiscard]] std::uint64_t most_pairs() const { return to_fill().room / (bipartite_ ? 1 : 2); }
  [[nodiscard]] bool are_filled_by(std::uint64_t pairs) const { return pairs * (bipartite_ ? 1 : 2) == to_fill().room; }

 private:
  [[nodiscard]] Group group(Vertex first, Vertex last) const {
    if (each_.empty()) return {first, last, std::uint64_t{last - first} * (*this)[first]};
    Group sum{first, last, 0};
    for (Vertex v = first; v < last; ++v) sum.room += each_[v];
    return sum;
  }

  Vertex vertices_;
  Vertex left_vertices_;
  bool bipartite_;
  std::uint32_t left_;
  std::uint32_t right_;
  Array<std::uint32_t> each_;
};

}  // namespace matchstream
