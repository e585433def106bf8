#include "solve/maximum_matching.hpp"

#include <array>

#include "solve/karp_sipser.hpp"
#include "solve/push_relabel.hpp"

namespace matchstream {
namespace {

/// An impatient solve gives up on a deep search with a path still missing for one vertex in this many.
constexpr std::uint64_t kManyPathsShare = 1024;
constexpr std::uint64_t kFarShare = 64;
/// Push-relabel pays only for at least so many paths.
constexpr std::uint64_t kSeveralPaths = 8;

/// A mesh or a matrix with a full diagonal is often matched perfectly by taking each vertex's first free neighbour.
/// On other graphs this fails early, and leaves `mate` as it was.
bool matches_in_order(const Adjacency& graph, std::span<Vertex> mate, std::uint64_t most_pairs, SolveContext& context) {
  if (most_pairs != mate.size() / 2) return false;
  BitSet taken(context.memory, mate.size());
  const auto match_all = [&](const auto& pair) {
    std::uint64_t spare = mate.size() % 2;
    for (Vertex u = 0; u < mate.size(); ++u) {
      if (taken[u]) continue;
      Vertex first = kNoVertex;
      for (const Vertex v : graph[u]) first = std::min(first, taken[v] ? kNoVertex : v);
      taken.set(u);
      if (first == kNoVertex && spare-- == 0) return false;
      if (first != kNoVertex) taken.set(first);
      pair(u, first);
    }
    return true;
  };
  if (!match_all([&](Vertex, Vertex) { context.poll(); })) return false;
  taken.clear();
  return match_all([&](Vertex u, Vertex v) {
    mate[u] = v;
    if (v != kNoVertex) mate[v] = u;
  });
}

}  // namespace

std::optional<AlternatingForest> solve_matching(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context,
                                                const SolveOptions& options) {
  if (options.settled != nullptr && matches_in_order(graph, mate, options.most_pairs, context)) return std::nullopt;
  std::uint64_t pairs = karp_sipser(graph, mate, context, options.settled);
  if (options.settled != nullptr && options.settled->count() == pairs) return std::nullopt;
  // Far from the bound, a forest would cover much of the graph, phase after phase. On two sides pushing alone is exact.
  if (options.settled != nullptr && options.left_vertices != 0 &&
      options.most_pairs - pairs > mate.size() / kFarShare) {
    pairs += push_relabel(graph, mate, context, options.left_vertices, options.settled);
    if (!options.wants_forest) return std::nullopt;
  }
  // Most graphs need a few phases. Where they drag on, push-relabel gets a turn, ever more rarely.
  for (std::uint64_t patience = mate.size() / 4 + 1; pairs < options.most_pairs; patience *= 4) {
    {
      AlternatingForest forest(mate, context, options.settled);
      for (std::uint64_t before = UINT64_MAX;;) {
        const std::uint64_t found = forest.phase(graph, options.most_pairs - pairs);
        pairs += found;
        if (pairs >= options.most_pairs) return std::nullopt;
        if (found == 0) {
          if (before != UINT64_MAX && options.settled == nullptr) {
            forest.replant();
            forest.phase(graph);
          }
          return forest;
        }
        const std::uint64_t missing = options.most_pairs - pairs;
        if (options.impatient && forest.is_deep() && missing > mate.size() / kManyPathsShare) return std::nullopt;
        // The bound, or how slowly the yield falls, shows that several paths are left.
        const bool several_left = (missing >= kSeveralPaths && missing <= found) ||
                                  (found >= kSeveralPaths && found > before / kSeveralPaths * 2);
        if (forest.work() > (several_left ? patience : 6 * patience)) break;
        before = found;
      }
    }
    pairs += push_relabel(graph, mate, context, options.left_vertices, options.settled);
  }
  return std::nullopt;
}

std::uint64_t matching_solver_bytes(std::uint64_t vertices, std::uint64_t edges) {
  return Adjacency::bytes_for(vertices, edges + vertices / 2) + AlternatingForest::bytes_for(vertices);
}

bool maximise_matching(std::span<const Edge> edges, std::span<Vertex> mate, SolveContext& context) {
  try {
    const std::array lists{list_of(edges), list_of_pairs(mate)};
    solve_matching(Adjacency(mate.size(), lists, context), mate, context, {.most_pairs = mate.size() / 2});
    return true;
  } catch (const SolveContext::Stopped&) {
    return false;
  }
}

}  // namespace matchstream
