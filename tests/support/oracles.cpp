// Answers that owe nothing to the library.

// LEMON's array map uses allocator members that C++20 removed; its vector map does the same job.
#define LEMON_BITS_ARRAY_MAP_H
#include <lemon/bits/vector_map.h>
namespace lemon {
template <class G, class I, class V>
using ArrayMap = VectorMap<G, I, V>;
}
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <bit>

#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

void copy_into(lemon::SmartGraph& copy, const TestGraph& graph) {
  for (Vertex v = 0; v < graph.vertices; ++v) copy.addNode();
  for (const WeightedEdge& edge : graph.edges) copy.addEdge(copy.nodeFromId(edge.u), copy.nodeFromId(edge.v));
}

using Weights = lemon::SmartGraph::EdgeMap<std::int64_t>;

struct WeightedCopy {
  explicit WeightedCopy(const TestGraph& original) {
    copy_into(graph, original);
    for (std::size_t i = 0; i < original.edges.size(); ++i) {
      weights[graph.edgeFromId(static_cast<int>(i))] = static_cast<std::int64_t>(original.edges[i].weight);
    }
  }

  lemon::SmartGraph graph;
  Weights weights{graph};
};

}  // namespace

double brute_force_optimum(const TestGraph& graph) {
  std::vector<std::vector<WeightedEdge>> from(graph.vertices);
  for (const WeightedEdge& edge : graph.edges) from[edge.u].push_back(edge);
  std::vector<double> best(std::size_t{1} << graph.vertices);  // By set of vertices.
  for (std::size_t set = 1; set < best.size(); ++set) {
    const std::size_t rest = set & (set - 1);
    best[set] = best[rest];
    for (const WeightedEdge& edge : from[std::countr_zero(set)]) {
      const std::size_t partner = std::size_t{1} << edge.v;
      if ((rest & partner) != 0) best[set] = std::max(best[set], edge.weight + best[rest ^ partner]);
    }
  }
  return best.back();
}

std::uint64_t lemon_maximum_size(const TestGraph& graph) {
  lemon::SmartGraph copy;
  copy_into(copy, graph);
  lemon::MaxMatching<lemon::SmartGraph> solver(copy);
  solver.run();
  return solver.matchingSize();
}

std::int64_t lemon_maximum_weight(const TestGraph& graph) {
  const WeightedCopy copy(graph);
  lemon::MaxWeightedMatching<lemon::SmartGraph, Weights> solver(copy.graph, copy.weights);
  solver.run();
  return solver.matchingWeight();
}

std::optional<std::int64_t> lemon_perfect_weight(const TestGraph& graph) {
  const WeightedCopy copy(graph);
  lemon::MaxWeightedPerfectMatching<lemon::SmartGraph, Weights> solver(copy.graph, copy.weights);
  return solver.run() ? std::optional(solver.matchingWeight()) : std::nullopt;
}

}  // namespace matchstream::testing
