#include "solve/karp_sipser.hpp"

#include "core/bit_set.hpp"

namespace matchstream {

void karp_sipser(const Adjacency& graph, std::span<Vertex> mate, Account& memory, Interruption& interruption) {
  Array<std::uint32_t> choices(memory, graph.vertices());  // Free neighbours; 0 once the vertex is matched.
  Array<Vertex> forced(memory, graph.vertices());
  BitSet matched(memory, graph.vertices());
  for (Vertex v = 0; v < graph.vertices(); ++v) {
    if (mate[v] != kNoVertex) matched.set(v);
  }
  std::size_t taken = 0;
  std::size_t found = 0;
  for (Vertex v = 0; v < graph.vertices(); ++v) {
    if (mate[v] != kNoVertex) continue;
    for (const Vertex neighbour : graph[v]) choices[v] += !matched[neighbour];
    if (choices[v] == 1) forced[found++] = v;
  }
  const auto withdraw = [&](Vertex taken_vertex) {
    for (const Vertex v : graph[taken_vertex]) {
      if (choices[v] == 2) forced[found++] = v;
      choices[v] -= choices[v] != 0;
    }
  };
  const auto match_with_poorest = [&](Vertex u) {
    interruption.poll();
    if (choices[u] == 0) return;
    Vertex poorest = kNoVertex;
    std::uint32_t fewest = UINT32_MAX;
    for (const Vertex v : graph[u]) {
      const std::uint32_t others = choices[v] - 1;  // Wraps round for a matched vertex.
      poorest = others < fewest ? v : poorest;
      fewest = std::min(fewest, others);
    }
    mate[u] = poorest;
    mate[poorest] = u;
    choices[u] = choices[poorest] = 0;
    withdraw(u);
    withdraw(poorest);
  };
  for (Vertex next = 0; next < graph.vertices(); ++next) {
    for (; taken < found; ++taken) {
      graph.prefetch({&forced[taken], found - taken}, choices.data());
      match_with_poorest(forced[taken]);
    }
    match_with_poorest(next);
  }
}

}  // namespace matchstream
