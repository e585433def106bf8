// A matching held as each vertex's mate, or kNoVertex.
#pragma once

#include <cstdint>
#include <span>

#include "common/cardinality/tutte_berge.hpp"
#include "run.hpp"
#include "schedule/rows.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {

inline Array<Vertex> no_mates(std::uint64_t vertices, Account& memory, Team& team) {
  Array<Vertex> mate(memory, vertices);
  SolveContext(memory, team).for_vertices(vertices, [&](Vertex v) { mate[v] = kNoVertex; });
  return mate;
}

/// Calls `take(u, v)` for each edge whose ends are both free, and marks them as `matched`.
template <class Take>
void take_free_edges(const EdgeBlock& block, BitSet& matched, const Take& take) {
  const auto try_edge = [&, u = block.u.data(), v = block.v.data()](std::size_t i) {
    if (matched[u[i]] || matched[v[i]]) [[likely]]
      return;
    matched.set(u[i]);
    matched.set(v[i]);
    take(u[i], v[i]);
  };
  for_each_edge_unless_row(block, [&](Vertex row) { return matched[row]; }, try_edge);
}

/// The same into `mate`, and returns how many they were.
inline std::uint64_t match_greedily(const EdgeBlock& block, std::span<Vertex> mate, BitSet& matched) {
  std::uint64_t taken = 0;
  take_free_edges(block, matched, [&](Vertex u, Vertex v) {
    mate[u] = v;
    mate[v] = u;
    ++taken;
  });
  return taken;
}

inline void for_each_pair(std::span<const Vertex> mate, const EdgeCallback& visit) {
  list_pairs(mate, [&](Vertex u, Vertex v) { visit({u, v}); });
}

}  // namespace matchstream
