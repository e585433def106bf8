// A matching held as each vertex's mate, or kNoVertex.
#pragma once

#include <cstdint>
#include <span>

#include "common/cardinality/tutte_berge.hpp"
#include "run.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {

/// Takes every edge whose ends are both free, and returns how many that were.
inline std::uint64_t match_greedily(const EdgeBlock& block, std::span<Vertex> mate) {
  std::uint64_t taken = 0;
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (mate[block.u[i]] != kNoVertex || mate[block.v[i]] != kNoVertex) continue;
    mate[block.u[i]] = block.v[i];
    mate[block.v[i]] = block.u[i];
    ++taken;
  }
  return taken;
}

inline void for_each_pair(std::span<const Vertex> mate, const EdgeCallback& visit) {
  list_pairs(mate, [&](Vertex u, Vertex v) { visit({u, v}); });
}

/// Proves that no matching has more than twice the pairs of this maximal one. It holds a bit per vertex.
inline Certificate maximal_matching_certificate(std::span<const Vertex> mate, Account& memory) {
  BitSet matched(memory, mate.size());
  for (Vertex v = 0; v < mate.size(); ++v) {
    if (mate[v] != kNoVertex) matched.set(v);
  }
  return cover_certificate(std::move(matched), mate.size());
}

}  // namespace matchstream
