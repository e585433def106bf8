// Graphs with long chains of bottlenecks.
#pragma once

#include <numeric>
#include <set>

#include "core/random.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {

/// A triangular band matrix with shuffled labels. Each of the `twists` adds an edge between two near rows, which closes
/// odd cycles, and takes away a diagonal entry. With `noise`, weights are 10^9 plus up to that.
inline TestGraph band(std::uint64_t seed, Vertex rows, Vertex width, unsigned twists, std::uint64_t noise = 0) {
  Random random(seed);
  std::vector<Vertex> id(2 * std::size_t{rows});
  std::iota(id.begin(), id.end(), 0);
  for (Vertex v = 1; v < id.size(); ++v) std::swap(id[v], id[random.below(v + 1)]);
  const auto edge = [&](Vertex a, Vertex b) { return Edge{std::min(id[a], id[b]), std::max(id[a], id[b])}; };
  std::set<Edge> edges;
  for (Vertex row = 0; row < rows; ++row) {
    for (Vertex column = row; column < std::min(rows, row + width); ++column) edges.insert(edge(row, rows + column));
  }
  for (; twists > 0; --twists) {
    const auto row = static_cast<Vertex>(random.below(rows - 2));
    edges.insert(edge(row, row + 1 + random.below(2)));
    const auto other = static_cast<Vertex>(rows - 1 - random.below(random.below(rows) + 1));
    edges.erase(edge(other, rows + other));
  }
  TestGraph graph{.vertices = 2 * rows, .weighted = noise != 0};
  for (const auto [u, v] : edges)
    graph.edges.push_back({u, v, noise == 0 ? 1 : 1e9 + static_cast<double>(random.below(noise))});
  return graph;
}

}  // namespace matchstream::testing
