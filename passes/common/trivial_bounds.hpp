// The bounds that a stream's header proves before any pass.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "run.hpp"

namespace matchstream {

/// No matching has more pairs than half the vertices, or than the smaller side.
inline std::uint64_t most_pairs(const GraphInfo& graph) {
  if (graph.edges == 0) return 0;
  return graph.bipartite ? std::min(graph.left_vertices, graph.vertices - graph.left_vertices) : graph.vertices / 2;
}

/// That, or if `weighted`, that times the heaviest weight.
inline double header_bound(const GraphInfo& graph, bool weighted) {
  const auto pairs = static_cast<double>(most_pairs(graph));
  if (!weighted) return pairs;
  const double product = pairs * graph.max_weight;
  const bool rounded_down = std::fma(pairs, graph.max_weight, -product) > 0;
  return rounded_down ? std::nextafter(product, HUGE_VAL) : product;
}

/// Proves `most_pairs`.
Certificate trivial_tutte_berge(const GraphInfo& graph);

}  // namespace matchstream
