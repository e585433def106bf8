// An upper bound on the matching size from any set of vertices, at the cost of one scan.
//
// Take the set (the barrier) out of the graph. A matched edge either uses a barrier vertex or lies inside one of the
// remaining components, so no matching exceeds |barrier| + the sum of floor(|component| / 2). In a bipartite graph a
// component's smaller side takes the place of its half, which makes the certificate a vertex cover.
#pragma once

#include <cstdint>

#include "core/bit_set.hpp"
#include "run.hpp"
#include "solve/context.hpp"

namespace matchstream {

class TutteBerge {
 public:
  /// The most that one holds; between calls it is 4 bytes per vertex.
  static std::uint64_t memory_for(const GraphInfo& graph) {
    return graph.vertices * sizeof(Vertex) + (graph.bipartite ? graph.left_vertices * 4 : 0) +
           BitSet::bytes_for(graph.vertices);
  }

  /// `groups` has kNoVertex for the barrier. Any other vertex names the one that stands for its group: itself, or one
  /// that it is already joined to.
  TutteBerge(const GraphInfo& graph, Array<Vertex> groups) : graph_(graph), parent_(std::move(groups)) {}
  TutteBerge(const GraphInfo& graph, std::span<const Vertex> groups, SolveContext& context);

  /// Every edge between two groups must be shown to one of these two. Any number of threads may call them at once.
  void visit(const EdgeBlock& block);
  void join(Vertex u, Vertex v);

  /// After a whole scan: adds what the other ranks saw.
  void merge(Peers& peers);
  /// The bound.
  std::uint64_t conclude(SolveContext& context);
  /// Its proof, after `conclude`. It takes the components along, so this object is of no further use.
  Certificate certificate() &&;

 private:
  Vertex find(Vertex v);
  std::uint64_t cover_smaller_sides(SolveContext& context);

  GraphInfo graph_;
  Array<Vertex> parent_;  // kNoVertex in the barrier; else another vertex of the same component, or itself.
};

/// The proof that no matching exceeds the size of `cover`, which touches every edge.
Certificate cover_certificate(BitSet cover, std::uint64_t vertices);

}  // namespace matchstream
