#include "solve/weighted/local_order.hpp"

#include <algorithm>

#include "core/bit_set.hpp"
#include "solve/tuning.hpp"

namespace matchstream {
namespace {

/// Whether most vertices have neighbours close to those of the next one.
bool is_numbered_well(const WeightedAdjacency& graph) {
  const Vertex close = graph.vertices() / tuning::kWidestFrontierOneIn;
  constexpr Vertex kSamples = 256;
  std::int64_t votes = 0;
  for (Vertex v = 0; v + 1 < graph.vertices(); v += graph.vertices() / kSamples) {
    if (graph.arcs(v).empty() || graph.arcs(v + 1).empty()) continue;
    const auto [low, high] =
        std::minmax({graph.arcs(v)[graph.arcs(v).size() / 2].to, graph.arcs(v + 1)[graph.arcs(v + 1).size() / 2].to});
    votes += high - low < close ? 1 : -1;
  }
  return votes > 0;
}

/// With one more entry at the end. Empty if the graph has no locality.
Array<Vertex> breadth_first(const WeightedAdjacency& graph, SolveContext& context) {
  const Vertex widest = graph.vertices() / tuning::kWidestFrontierOneIn;
  Array<Vertex> queue(context.memory, graph.vertices() + 1);
  BitSet seen(context.memory, graph.vertices());
  for (Vertex head = 0, tail = 0, root = 0; head < graph.vertices(); ++head) {
    if (head == tail) {
      while (seen[root]) ++root;
      seen.set(queue[tail++] = root);
    }
    if (tail - head > widest) return {};
    if (head + 16 < tail) graph.prefetch_start(queue[head + 16]);
    if (head + 8 < tail) graph.prefetch_row(queue[head + 8]);
    context.poll(8);
    for (const WeightedArc& arc : graph.arcs(queue[head])) {
      queue[tail] = arc.to;
      tail += seen[arc.to] ? 0 : 1;
      seen.set(arc.to);
    }
  }
  return queue;
}

}  // namespace

bool has_locality(const WeightedAdjacency& graph, SolveContext& context) {
  return !breadth_first(graph, context).empty();
}

Array<Vertex> local_order(const WeightedAdjacency& graph, Vertex left_vertices, SolveContext& context) {
  if (graph.vertices() < tuning::kVerticesToRenumber || is_numbered_well(graph)) return {};
  const Array<Vertex> queue = breadth_first(graph, context);
  if (queue.empty()) return {};
  Array<Vertex> order(context.memory, graph.vertices());
  std::ranges::partition_copy(queue.span().first(order.size()), order.begin(), order.begin() + left_vertices,
                              [&](Vertex v) { return v < left_vertices; });
  return order;
}

}  // namespace matchstream
