// Where the budget holds no sample, the search forest grows straight from the scans. That needs no edge in memory, but
// a pass may advance the search by only one step.
#pragma once

#include <functional>
#include <optional>

#include "cardinality/certified/incumbent.hpp"
#include "common/cardinality/dual_groups.hpp"
#include "common/seek/pace.hpp"

namespace matchstream::certified {

/// Until the incumbent is optimal, or the run is cut short or has stalled, or `rather_seek()`.
inline Task grow_forest_in_passes(MatchRun& run, Incumbent& best, Pace& pace, SolveContext& context,
                                  std::function<bool()> rather_seek) {
  std::optional<AlternatingForest> forest(std::in_place, best.mate.span(), context);
  const auto visit = [&](const EdgeBlock& block) {
    best.residual.for_each_slice(block, [&](const EdgeBlock& edges) { forest->offer(edges); });
  };
  bool changed = true;
  while (changed && !pace.has_stalled()) {
    if (rather_seek()) co_return;
    const bool complete = co_await run.scan(visit);
    best.count_pairs();
    if (!complete || best.close_enough()) co_return;
    changed = forest->end_offers();
    pace.note(static_cast<double>(best.gap()));
    best.save();
  }
  // There is no room for a bound beside the forest.
  Array<Vertex> groups = dual_groups(*forest, context);
  forest.reset();
  if (!changed) co_return best.tighten({best.residual.graph(), std::move(groups)}, context);
  Task proof = best.prove(std::move(groups));
  co_await proof;
}

}  // namespace matchstream::certified
