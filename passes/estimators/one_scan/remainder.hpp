// What one pass has kept of a graph, and the bounds that follow.
//
// Some largest matching pairs any leaf with its neighbour (Karp and Sipser). A thin vertex is seen to become a leaf,
// since all its edges are known, so such forced pairs are removed first. In what remains, the greedy pairs are
// completed and improved along paths of three edges. No matching there exceeds a vertex cover, nor half of each
// component, where the vertices that are not thin count as one component.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/bit_set.hpp"
#include "core/edge.hpp"

namespace matchstream::one_scan {

class EdgeList {
 public:
  EdgeList() = default;
  EdgeList(Account& memory, std::size_t room) : edges_(memory, room) {}

  void add(Edge edge) { edges_[size_++] = edge; }
  /// `test` sees the edges in order.
  template <class Test>
  void keep_if(Test test) {
    std::size_t kept = 0;
    for (const Edge edge : span()) {
      edges_[kept] = edge;
      kept += test(edge) ? 1 : 0;
    }
    size_ = kept;
  }
  [[nodiscard]] std::span<Edge> span() { return edges_.span().first(size_); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool full() const { return size_ == edges_.size(); }

 private:
  Array<Edge> edges_;
  std::size_t size_ = 0;
};

struct Sketch {
  Array<std::uint8_t> degrees;  ///< Exact for a thin vertex, and above 1 for any other that has an edge.
  BitSet thin;
  EdgeList kept;   ///< Every edge with a thin end.
  EdgeList pairs;  ///< A matching of the others, which is maximal but for the neighbours of leaves.
};

struct Bounds {
  std::uint64_t forced = 0;
  std::uint64_t lower = 0;
  std::uint64_t upper = 0;
};

class Remainder {
 public:
  /// With the sketch's degrees.
  static std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (1 + sizeof(Vertex)) + 3 * BitSet::bytes_for(vertices);
  }

  Remainder(Sketch sketch, const GraphInfo& graph, Account& memory);

  /// Call it once. `poll` is called between sweeps, and may throw.
  Bounds bounds(const std::function<void()>& poll);

 private:
  std::uint64_t force_leaves();
  std::uint64_t complete_and_cover();
  std::uint64_t cover_without_thin();
  std::uint64_t halves_of_components();
  std::uint64_t augment();
  void take_free_edges();

  Sketch sketch_;
  const GraphInfo& graph_;
  Account& memory_;
  BitSet present_;
  BitSet matched_;
  Array<Vertex> links_;  // To the root of a component; later, from a matched vertex to a free one. One higher, or 0.
};

}  // namespace matchstream::one_scan
