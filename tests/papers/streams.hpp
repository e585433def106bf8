// Graph families, edge orders and update streams for the tests of the papers' algorithms.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/output_file.hpp"
#include "core/random.hpp"
#include "stream/writer.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {

inline void join(TestGraph& graph, std::uint64_t a, std::uint64_t b) {
  const auto [u, v] = std::minmax({static_cast<Vertex>(a), static_cast<Vertex>(b)});
  graph.edges.push_back({u, v});
  graph.vertices = std::max(graph.vertices, v + 1);
}

inline TestGraph shuffled(TestGraph graph, std::uint64_t seed) {
  Random random(seed);
  for (std::size_t i = graph.edges.size(); i > 1; --i) std::swap(graph.edges[i - 1], graph.edges[random.below(i)]);
  return graph;
}

inline TestGraph in_rows(TestGraph graph) {
  std::ranges::sort(graph.edges, {}, [](const WeightedEdge& edge) { return std::uint64_t{edge.u} << 32 | edge.v; });
  return graph;
}

inline TestGraph random_tree(Vertex vertices, std::uint64_t seed) {
  TestGraph graph;
  Random random(seed);
  for (Vertex v = 1; v < vertices; ++v) join(graph, random.below(v), v);
  return graph;
}

inline TestGraph square_grid(Vertex side) {
  TestGraph graph;
  for (Vertex v = 0; v < side * side; ++v) {
    if (v % side + 1 < side) join(graph, v, v + 1);
    if (v / side + 1 < side) join(graph, v, v + side);
  }
  return graph;
}

/// The centres have the lowest ids.
inline TestGraph star_forest(Vertex stars, Vertex leaves_each) {
  TestGraph graph;
  for (Vertex leaf = 0; leaf < stars * leaves_each; ++leaf) join(graph, leaf / leaves_each, stars + leaf);
  return graph;
}

/// Each vertex of a dense core has a pendant vertex. In rows, greedy spends the core on itself and gets half.
inline TestGraph dense_core(Vertex core, Vertex neighbours) {
  TestGraph graph;
  for (Vertex v = 0; v < core; ++v) {
    for (Vertex step = 1; step <= neighbours; ++step) join(graph, v, (v + step) % core);
    join(graph, v, core + v);
  }
  return graph;
}

/// Left vertex i meets the right vertices from i on: one perfect matching, which greedy misses.
inline TestGraph triangular(Vertex side) {
  TestGraph graph;
  for (Vertex i = 0; i < side; ++i) {
    for (Vertex j = i; j < side; ++j) join(graph, i, side + j);
  }
  return graph;
}

/// Inserts the decoys, then the graph's edges, and then deletes the decoys, none of which is in the graph.
inline Graph with_decoys(const TempDir& folder, const TestGraph& graph, const TestGraph& decoys) {
  Workspace workspace({});
  OutputFile out(folder / "updates.mes", true);
  StreamWriter writer(out.file(), {.order = Order::input, .updates = true}, workspace);
  for (const WeightedEdge& edge : decoys.edges) writer.add(edge.u, edge.v);
  for (const WeightedEdge& edge : graph.edges) writer.add(edge.u, edge.v);
  for (const WeightedEdge& edge : decoys.edges) writer.add(edge.u, edge.v, 1, true);
  writer.finish(std::max(graph.vertices, decoys.vertices));
  out.commit();
  return open(folder / "updates.mes");
}

}  // namespace matchstream::testing
