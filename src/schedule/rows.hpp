// In a sorted stream most edges lie in long rows: runs with the same first end. Often that end alone rules them out.
#pragma once

#include <cstddef>

#include "matchstream/algorithm.hpp"

namespace matchstream {

/// Calls `visit(i)` for each edge in turn, but may leave out those whose first end has `skip(u)`. Any order is fine.
template <class Skip, class Visit>
[[gnu::always_inline]] inline void for_each_edge_unless_row(const EdgeBlock& block, const Skip& skip,
                                                            const Visit& visit) {
  constexpr std::size_t kChunk = 16;
  const Vertex* const u = block.u.data();
  const std::size_t size = block.size();
  std::size_t first = 0;
  for (; first + kChunk <= size; first += kChunk) {
    Vertex other_rows = 0;
    for (std::size_t i = 0; i < kChunk; ++i) other_rows |= u[first + i] ^ u[first];
    if (other_rows == 0 && skip(u[first])) continue;
    for (std::size_t i = first; i < first + kChunk; ++i) visit(i);
  }
  for (; first < size; ++first) visit(first);
}

}  // namespace matchstream
