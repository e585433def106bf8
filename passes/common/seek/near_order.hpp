// An order of the vertices in which neighbours lie close together, so that a search finds its next lists on the pages
// that it has just read: that of a breadth-first search over two random edges per vertex.
#pragma once

#include <cstdint>

#include "core/bit_set.hpp"
#include "schedule/seek/paged_lists.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

/// Each vertex's place in an order.
Array<Vertex> places_in(std::span<const Vertex> order, Account& memory);

struct NearOrder {
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return 2 * vertices * sizeof(Vertex) + Adjacency::bytes_for(vertices, 2 * vertices) + BitSet::bytes_for(vertices);
  }

  /// One pass. `vertices` stays empty if a limit cuts it short.
  Task find(MeteredScanner& scanner, const Subgraph& part);
  [[nodiscard]] Array<Vertex> places(Account& memory) const { return places_in(vertices.span(), memory); }

  Array<Vertex> vertices;  ///< A left side stays before the right one.
  std::uint64_t edges = 0;
};

}  // namespace matchstream
