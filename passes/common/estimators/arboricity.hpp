// Proves an upper bound on a graph's arboricity: the number of forests that its edges split into.
#pragma once

#include <cstdint>

#include "run.hpp"

namespace matchstream {

/// A forest has fewer edges than vertices.
constexpr std::uint64_t least_arboricity(std::uint64_t vertices, std::uint64_t edges) {
  return vertices < 2 || edges == 0 ? 1 : (edges - 1) / (vertices - 1) + 1;
}

std::uint64_t least_arboricity_memory(const GraphInfo& graph);

/// Sets `run.result.arboricity`, also if a pass is cut short. It is 1 only for a forest. Frees all that it used.
Task bound_arboricity(EstimateRun& run);

}  // namespace matchstream
