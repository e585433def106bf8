// The greedy maximal matching: take every edge whose ends are both free. One pass, one bit per vertex.
//
// The matched vertices touch every edge, so no matching has more than twice as many pairs.
#include "common/cardinality/mates.hpp"
#include "core/bit_set.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

Task greedy(MatchRun& run) {
  BitSet matched(run.memory(), run.graph().vertices);
  std::uint64_t size = 0;
  const auto visit = [&](const EdgeBlock& block) {
    take_free_edges(block, matched, [&](Vertex u, Vertex v) {
      run.emit({u, v});
      ++size;
    });
  };
  const bool complete = co_await run.scan(visit);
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
