// Small graphs for tests, and independent answers for them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/edge.hpp"
#include "matchstream/matchstream.hpp"

namespace matchstream::testing {

/// A simple graph; `edges` are in stream order, each with u < v.
struct TestGraph {
  Vertex vertices = 0;
  std::vector<WeightedEdge> edges;
  bool weighted = false;
  std::optional<std::uint64_t> left_vertices;  ///< Set for a bipartite graph.
  std::vector<std::uint32_t> stored_degrees;   ///< If not empty, a stream stores these and not the true ones.
};

/// Up to `edges` distinct edges in random order; with `max_weight`, integer weights from 1 to it.
TestGraph random_graph(std::uint64_t seed, Vertex vertices, std::size_t edges, std::uint64_t max_weight = 0);

/// A scratch stream with the edges in their given order and labels equal to ids. `order` is what it claims.
Graph stream_of(const TestGraph& graph, Order order = Order::input, std::uint32_t block_edges = 64);
void write_stream(const TestGraph& graph, const std::filesystem::path& path, Order order = Order::input,
                  std::uint32_t block_edges = 64);
/// The edges of any stream, by id, read through the scheduler.
TestGraph edges_of(const Graph& graph);

/// The heaviest matching by exhaustive search, for at most 20 vertices.
double brute_force_optimum(const TestGraph& graph);
std::uint64_t lemon_maximum_size(const TestGraph& graph);
/// For integer weights.
std::int64_t lemon_maximum_weight(const TestGraph& graph);
/// Of the perfect matchings, if there is one.
std::optional<std::int64_t> lemon_perfect_weight(const TestGraph& graph);

/// Runs `match`, and fails the test unless its pairs are disjoint edges that add up to the reported value.
MatchResult checked_match(const TestGraph& graph, MatchOptions options, Order order = Order::input);

}  // namespace matchstream::testing
