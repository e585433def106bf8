// The greedy maximal matching: take every edge whose ends are both free. One pass, one bit per vertex.
//
// The matched vertices touch every edge, so no matching has more than twice as many pairs.
#include "common/cardinality/tutte_berge.hpp"
#include "core/bit_set.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kChunk = 16;

/// In a sorted stream most edges lie in long rows whose vertex is already matched.
bool is_in_matched_row(const BitSet& matched, const Vertex* u) {
  Vertex other_rows = 0;
  for (std::size_t i = 0; i < kChunk; ++i) other_rows |= u[i] ^ u[0];
  return other_rows == 0 && matched[u[0]];
}

Task greedy(MatchRun& run) {
  BitSet matched(run.memory(), run.graph().vertices);
  std::uint64_t size = 0;
  const auto take_free_edges = [&](const EdgeBlock& block) {
    const Vertex* u = block.u.data();
    const Vertex* v = block.v.data();
    const auto take = [&](std::size_t i) {
      if (matched[u[i]] || matched[v[i]]) [[likely]]
        return;
      matched.set(u[i]);
      matched.set(v[i]);
      run.emit({u[i], v[i]});
      ++size;
    };
    std::size_t first = 0;
    for (; first + kChunk <= block.size(); first += kChunk) {
      if (is_in_matched_row(matched, u + first)) continue;
      for (std::size_t i = first; i < first + kChunk; ++i) take(i);
    }
    for (; first < block.size(); ++first) take(first);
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
