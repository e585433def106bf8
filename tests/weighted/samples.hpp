// Weighted graphs that are hard in different ways, and a match whose certificate is checked.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "core/random.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {

/// By seed: wide or tied weights, weights near p(u) + p(v), or nearly equal ones, which make the most blossoms.
inline TestGraph varied_graph(std::uint64_t seed, Vertex vertices, std::size_t edges) {
  TestGraph graph = random_graph(seed, vertices, edges, 1'000'000);
  Random random(~seed);
  const auto p = [&](Vertex v) { return hash(seed, v) % 100'000; };
  for (WeightedEdge& edge : graph.edges) {
    if (seed % 5 == 1) edge.weight = static_cast<double>(1 + random.below(3));
    if (seed % 5 == 2) edge.weight = static_cast<double>(1 + p(edge.u) + p(edge.v) + random.below(100));
    if (seed % 5 == 3) edge.weight = static_cast<double>(1000 + random.below(30));
    if (seed % 5 == 4) edge.weight = static_cast<double>(random.below(40)) - 8;
  }
  return graph;
}

/// Layer i adds two vertices, whose blossom holds all the earlier layers and has a price of its own.
inline TestGraph nested_blossoms(Vertex layers) {
  TestGraph graph{.vertices = 2 * layers + 1, .weighted = true};
  for (Vertex i = 0; i < layers; ++i) {
    const double weight = 4.0 * layers - i;
    graph.edges.push_back({2 * i + 1, 2 * i + 2, weight});
    graph.edges.push_back({i == 0 ? 0 : 2 * i - 1, 2 * i + 1, weight});
    graph.edges.push_back({2 * i, 2 * i + 2, weight});
  }
  return graph;
}

/// Triangles that light edges join, so that only odd sets can prove the optimum.
inline TestGraph triangles(std::uint64_t seed, Vertex count) {
  TestGraph graph = random_graph(seed, 3 * count, 20 * std::size_t{count}, 10);
  std::erase_if(graph.edges, [](const WeightedEdge& edge) { return edge.u / 3 == edge.v / 3; });
  for (Vertex v = 0; v < graph.vertices; v += 3) {
    graph.edges.insert(graph.edges.end(), {{v, v + 1, 1000}, {v, v + 2, 1001}, {v + 1, v + 2, 1002}});
  }
  return graph;
}

inline TestGraph two_sided(TestGraph graph) {
  const Vertex left = graph.vertices * 2 / 5;
  graph.left_vertices = left;
  std::erase_if(graph.edges, [&](const WeightedEdge& edge) { return edge.u >= left || edge.v < left; });
  return graph;
}

inline TestGraph lightest_first(TestGraph graph) {
  std::ranges::sort(graph.edges, {}, [](const WeightedEdge& edge) { return std::tuple(edge.weight, edge.u, edge.v); });
  return graph;
}

/// Fails the test unless `verify` accepts the pairs and the certificate, and finds the same figures.
inline MatchResult verified_match(const TestGraph& graph, MatchOptions options) {
  const TempDir folder;
  options.pairs_file = folder / "pairs";
  options.certificate_file = folder / "certificate";
  options.weighted = true;
  const Graph stream = stream_of(graph, Order::input, 1024);
  MatchResult result = match(stream, options);
  const VerifyResult check =
      verify(stream, options.pairs_file, {.weighted = true, .certificate_file = options.certificate_file});
  EXPECT_TRUE(check.valid) << ::testing::PrintToString(check.problems);
  EXPECT_DOUBLE_EQ(check.weight, result.weight);
  EXPECT_EQ(check.exact_weight, result.exact_weight);
  EXPECT_DOUBLE_EQ(check.upper_bound.value_or(-1), result.upper_bound);
  EXPECT_EQ(check.optimal, result.optimal);
  return result;
}

}  // namespace matchstream::testing
