// The two ways to solve every edge at once: in memory, or from lists on scratch.
#pragma once

#include <cstdint>

#include "common/kept/every_edge.hpp"
#include "common/weighted/best_so_far.hpp"

namespace matchstream::certified_weighted {

inline std::uint64_t usable_edges(const GraphInfo& graph) { return graph.edges - graph.nonpositive_edges; }

/// With the best pairs and proof. UINT64_MAX if no memory will do.
std::uint64_t whole_graph_memory(const GraphInfo& graph);
/// One pass. It makes `best` optimal, unless a limit cuts it short.
Task solve_whole_graph(MatchRun& run, BestSoFar& best, SolveContext& context);

/// One pass orders the vertices, and one writes their lists to scratch. The solver then reads the lists that it asks
/// for, and an ordinary pass proves its result.
class EndGame {
 public:
  /// With the best pairs and proof.
  static std::uint64_t least_memory(std::uint64_t vertices);

  /// `budget` is the whole account.
  EndGame(MatchRun& run, BestSoFar& best, std::uint64_t budget) : run_(run), best_(best), budget_(budget) {}

  /// Two passes. Throws ResourceError if the scratch disk will not do.
  Task write_lists(bool& complete) { return edges_.write(run_, false, complete); }
  /// Makes `best` optimal, unless a limit cuts it short.
  Task solve();

 private:
  Task prove(Dual prices);

  MatchRun& run_;
  BestSoFar& best_;
  std::uint64_t budget_;
  EdgesOnScratch edges_;
};

}  // namespace matchstream::certified_weighted
