// Every edge solved at once: in memory, or as the end game, from lists on scratch.
#pragma once

#include <cstdint>
#include <optional>

#include "common/seek/pace.hpp"
#include "common/weighted/incumbent.hpp"
#include "engine/pricer.hpp"

namespace matchstream::engine {

/// Each way may throw `SolveContext::Stopped`.
class WholeGraph {
 public:
  WholeGraph(MatchRun& run, Incumbent& best, const Gains& gains, Pricer& pricer)
      : run_(run), best_(best), gains_(gains), pricer_(pricer) {}

  static constexpr std::uint64_t kRenumberingBytesPerVertex = 3 * sizeof(Vertex);

  Task solve_in_memory(std::uint64_t most_edges, bool may_renumber);
  /// Tells `pace` if the scratch disk will not do.
  Task solve_on_scratch(std::uint64_t cache_bytes, Pace& pace);

  std::optional<std::uint64_t> count;  ///< The master's, once it is solved.

 private:
  /// `order`, unless it is empty, has each vertex's number in the graph.
  void solve(const WeightedAdjacency& graph, Team& team, Array<Vertex> order);

  MatchRun& run_;
  Incumbent& best_;
  const Gains& gains_;
  Pricer& pricer_;
};

}  // namespace matchstream::engine
