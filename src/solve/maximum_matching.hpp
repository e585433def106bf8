// Exact maximum matching of a general graph in memory.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream {

struct SolveOptions {
  std::uint64_t most_pairs = UINT64_MAX;  ///< A known bound. Reaching it ends the solve.
  std::uint64_t left_vertices = 0;        ///< If not 0, the graph is known to be bipartite, with these on one side.
  /// For a caller that needs no depths. It starts empty, and gets the vertices that leaves take before any guess.
  BitSet* settled = nullptr;
  bool wants_forest = true;  ///< If not, there may be none even though the matching is maximum.
  /// Give up where many long augmenting paths remain: the caller has a better way.
  bool impatient = false;
};

/// Grows `mate`, whose pairs are edges of `graph` or have none in it, to a maximum matching. The forest that it returns
/// holds the Gallai-Edmonds labels, with breadth-first depths. There is none if it reached `most_pairs`, settled every
/// pair, or gave up. Charges at most `AlternatingForest::bytes_for`.
std::optional<AlternatingForest> solve_matching(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context,
                                                const SolveOptions& options = {});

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
/// Edges may repeat. Returns false if it was stopped; `mate` is then still a matching, and no smaller.
bool maximise_matching(std::span<const Edge> edges, std::span<Vertex> mate, SolveContext& context);

}  // namespace matchstream
