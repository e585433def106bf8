// The checkers' own filter of edges, so that a fault in the algorithms' sieve cannot hide an edge from both.
#pragma once

#include <bit>
#include <cstdint>

#include "core/bit_set.hpp"
#include "matchstream/algorithm.hpp"

namespace matchstream {

/// Calls `visit(i)` for each edge that has no end in `vertices`.
template <class Visit>
void for_each_edge_outside(const EdgeBlock& edges, const BitSet& vertices, const Visit& visit) {
  constexpr std::size_t kChunk = 16;
  std::size_t first = 0;
  for (; first + kChunk <= edges.size(); first += kChunk) {
    const Vertex* const u = &edges.u[first];
    const Vertex* const v = &edges.v[first];
    Vertex other_rows = 0;
    for (std::size_t i = 0; i < kChunk; ++i) other_rows |= u[i] ^ u[0];
    if (other_rows == 0 && vertices[u[0]]) continue;
    std::uint32_t touching = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kChunk; ++i) touching |= (std::uint32_t{vertices[u[i]]} | vertices[v[i]]) << i;
    for (auto outside = static_cast<std::uint16_t>(~touching); outside != 0; outside &= outside - 1)
      visit(first + std::countr_zero(outside));
  }
  for (; first < edges.size(); ++first) {
    if (!vertices[edges.u[first]] && !vertices[edges.v[first]]) visit(first);
  }
}

}  // namespace matchstream
