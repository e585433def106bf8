// Exact maximum matching of a general graph in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream {

/// Grows `mate`, whose pairs are edges of `graph` or have none in it, to a maximum matching. The forest that it returns
/// holds the Gallai-Edmonds labels, with breadth-first depths. Charges at most `AlternatingForest::bytes_for`.
AlternatingForest solve_matching(const Adjacency& graph, std::span<Vertex> mate, Account& memory,
                                 Interruption& interruption);

/// Calls `add(u, v)` for each pair.
template <class Add>
void list_pairs(std::span<const Vertex> mate, const Add& add) {
  for (Vertex v = 0; v < mate.size(); ++v) {
    if (mate[v] != kNoVertex && v < mate[v]) add(v, mate[v]);
  }
}

/// What `maximise_matching` charges, on top of the caller's `edges` and `mate`.
std::uint64_t matching_solver_bytes(std::uint64_t vertices, std::uint64_t edges);

/// Grows `mate` (one entry per vertex, kNoVertex if free) to a maximum matching of `edges` plus its own pairs.
/// Edges may repeat. Returns false if `stop` cut it short; `mate` is then still a matching, and no smaller.
bool maximise_matching(std::span<const Edge> edges, std::span<Vertex> mate, Account& memory,
                       const std::function<bool()>& stop = {});

}  // namespace matchstream
