// The case in which every edge is in memory.
#pragma once

#include <span>

#include "common/cardinality/tutte_berge.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {

/// Grows `mate` to a maximum matching of `whole`, and returns the components that prove it, ready to `conclude`.
inline TutteBerge solve_and_prove(const GraphInfo& graph, const Adjacency& whole, std::span<Vertex> mate,
                                  Account& memory, Interruption& interruption) {
  const AlternatingForest forest = solve_matching(whole, mate, memory, interruption);
  TutteBerge components(graph, memory);
  components.reset([&](Vertex v) { return forest.parity(v) == Parity::odd; });
  for (Vertex u = 0; u < whole.vertices(); ++u) {
    interruption.poll();
    for (const Vertex v : whole[u]) {
      if (u < v) components.join(u, v);
    }
  }
  return components;
}

}  // namespace matchstream
