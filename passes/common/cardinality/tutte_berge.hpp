// An upper bound on the matching size from any set of vertices, at the cost of one scan.
//
// Take the set (the barrier) out of the graph. A matched edge either uses a barrier vertex or lies inside one of the
// remaining components, so no matching exceeds |barrier| + the sum of floor(|component| / 2). In a bipartite graph a
// component's smaller side takes the place of its half, which makes the certificate a vertex cover.
#pragma once

#include <cstdint>

#include "core/bit_set.hpp"
#include "run.hpp"

namespace matchstream {

class TutteBerge {
 public:
  /// The most that one holds; between calls it is 4 bytes per vertex.
  static std::uint64_t memory_for(const GraphInfo& graph) {
    return graph.vertices * sizeof(Vertex) + (graph.bipartite ? graph.left_vertices * 4 : 0) +
           BitSet::bytes_for(graph.vertices);
  }

  TutteBerge(const GraphInfo& graph, Account& memory)
      : graph_(&graph), memory_(&memory), parent_(memory, graph.vertices) {}

  /// Starts over, with the vertices for which `in_barrier` holds.
  template <class Predicate>
  void reset(Predicate in_barrier) {
    for (Vertex v = 0; v < parent_.size(); ++v) parent_[v] = in_barrier(v) ? kNoVertex : v;
  }

  /// Every edge must be shown to one of these two. Any number of threads may call them at once.
  void visit(const EdgeBlock& block);
  void join(Vertex u, Vertex v);

  /// The bound, after a whole scan.
  std::uint64_t conclude(Peers& peers);
  /// Its proof, after `conclude`. It takes the components along, so this object is of no further use.
  Certificate certificate() &&;

 private:
  Vertex find(Vertex v);
  std::uint64_t cover_smaller_sides();

  const GraphInfo* graph_;
  Account* memory_;
  Array<Vertex> parent_;  // kNoVertex in the barrier; else a lower vertex of the same component, or itself.
};

/// The proof that no matching exceeds the size of `cover`, which touches every edge.
Certificate cover_certificate(BitSet cover, std::uint64_t vertices);

}  // namespace matchstream
