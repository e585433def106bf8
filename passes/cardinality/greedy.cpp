// The greedy maximal matching: take every edge whose ends are both free. One pass, one bit per vertex.
//
// The matched vertices touch every edge, so no matching has more than twice as many pairs.
#include "cardinality/tutte_berge.hpp"
#include "core/bit_set.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kChunk = 16;

/// Nearly every edge is refused, so chunks are ruled out without a branch per edge.
bool has_free_edge(const BitSet& matched, const Vertex* u, const Vertex* v) {
  Vertex other_rows = 0;
  for (std::size_t i = 0; i < kChunk; ++i) other_rows |= u[i] ^ u[0];
  if (other_rows == 0 && matched[u[0]]) return false;

  bool all_blocked = true;
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kChunk; ++i) all_blocked &= matched[u[i]] | static_cast<int>(matched[v[i]]);
  return !all_blocked;
}

Task greedy(MatchRun& run) {
  BitSet matched(run.memory(), run.graph().vertices);
  std::uint64_t size = 0;
  const auto take_free_edges = [&](const EdgeBlock& block) {
    for (std::size_t first = 0; first < block.size(); first += kChunk) {
      const std::size_t end = std::min(first + kChunk, block.size());
      if (end - first == kChunk && !has_free_edge(matched, &block.u[first], &block.v[first])) continue;
      for (std::size_t i = first; i < end; ++i) {
        if (matched[block.u[i]] || matched[block.v[i]]) continue;
        matched.set(block.u[i]);
        matched.set(block.v[i]);
        run.emit({block.u[i], block.v[i]});
        ++size;
      }
    }
  };
  const bool complete = co_await run.scan(take_free_edges);
  if (!complete) co_return run.conclude({});
  run.conclude({.guarantee_holds = true,
                .upper_bound = 2.0 * size,
                .certificate = cover_certificate(std::move(matched), run.graph().vertices)});
}

}  // namespace

extern const Algorithm kGreedy{
    .name = "greedy",
    .summary = "at least half the maximum size, in one pass and one bit per vertex",
    .least_memory = [](const GraphInfo& graph, const Parameters&) { return BitSet::bytes_for(graph.vertices); },
    .match = greedy,
};

}  // namespace matchstream
