// certified-weighted: the heaviest matching of a general graph, with a proof. passes/engine/ does the work; or, where
// memory holds only a few bytes per vertex, external/.
#include <algorithm>

#include "engine/engine.hpp"
#include "engine/lean_stage.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "weighted/certified_weighted/external/external.hpp"

namespace matchstream::certified_weighted {
namespace {

std::uint64_t least_memory(const GraphInfo& graph, const Parameters& parameters) {
  const std::uint64_t lean = engine::LeanStage::least_memory(graph);
  if (!parameters.edges_per_vertex) return lean;
  const engine::Footprint footprint(graph);
  const std::uint64_t exact = footprint.in_rounds(footprint.room_for(*parameters.edges_per_vertex * graph.vertices));
  if (exact == UINT64_MAX) throw UsageError("certified-weighted cannot keep so many edges; lower `edges_per_vertex`");
  return std::max(lean, exact);
}

std::uint64_t least_external_memory(const GraphInfo& graph, const Parameters& parameters) {
  return parameters.edges_per_vertex ? UINT64_MAX : external::least_memory(graph);
}

Task match_in_memory(MatchRun& run) {
  Incumbent best(run);
  engine::Outcome outcome;
  const Gains gains = Gains::of_weights(run.graph());
  Task solving = engine::optimise(run, best, gains, gains, outcome);
  co_await solving;
  const bool is_close = best.is_close_enough();
  best.conclude(is_close ? StopReason::epsilon : outcome.stop_reason, is_close);
}

Task match_on_scratch(MatchRun& run) {
  const std::uint64_t budget = run.memory().available();
  bool needs_memory = false;
  Task matching = external::match(run, needs_memory);
  co_await matching;
  if (needs_memory) engine::name_budget_for_optimum(run, engine::Footprint(run.graph()).least(), budget);
}

Task match(MatchRun& run) {
  return least_memory(run.graph(), run.parameters) <= run.memory().available() ? match_in_memory(run)
                                                                               : match_on_scratch(run);
}

}  // namespace
}  // namespace matchstream::certified_weighted

namespace matchstream {

extern const Algorithm kCertifiedWeighted{
    .name = "certified-weighted",
    .summary = "the heaviest matching (not always the largest) with a proof, in a few passes",
    .goal = Goal::weight,
    .epsilon = 0.0,
    .randomised = true,
    .resumable = true,
    .distributed = true,
    .tuning = "edges_per_vertex",
    .every_goal = true,
    .least_memory = certified_weighted::least_memory,
    .least_external_memory = certified_weighted::least_external_memory,
    .match = certified_weighted::match,
};

}  // namespace matchstream
