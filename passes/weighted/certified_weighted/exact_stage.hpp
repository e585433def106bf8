// The exact stage: it keeps the edges of small slack and solves them exactly. A pass compares every edge with its
// price. If the prices cover them all, the matching is optimal and they prove it. If not, each vertex takes in the
// edges that exceed their price most, and the solver carries on from where it was. Raising each vertex by half its
// largest excess covers everything, so every pass also proves a bound.
#pragma once

#include <cstdint>
#include <optional>

#include "solve/weighted/solver.hpp"
#include "weighted/certified_weighted/lean_stage.hpp"

namespace matchstream::certified_weighted {

class ExactStage {
 public:
  /// For a subgraph of up to `edges` edges, with the best pairs and proof.
  static std::uint64_t memory_for(std::uint64_t vertices, std::uint64_t edges);

  /// `capacity` is at least 2.5 edges per vertex: what the solver may need, and a new one each.
  ExactStage(MatchRun& run, BestSoFar& best, SolveContext& context, std::uint64_t capacity);

  /// One of these two comes first. They and `round` may throw `SolveContext::Stopped`.
  /// An `impatient` start gives up, and returns false, if the search turns out to be long.
  bool take_over(LeanStage& lean, bool impatient);
  void resume();
  /// A pass, and unless its bound is good enough, a solve.
  Task round();

  [[nodiscard]] const WeightedAdjacency& graph() const { return graph_; }
  /// By how much the last pass had to raise the prices.
  [[nodiscard]] double shortfall() const { return shortfall_; }
  /// Whether it has had to drop edges to make room.
  [[nodiscard]] bool is_full() const { return is_full_; }
  void grow(std::uint64_t capacity) { graph_.reserve(capacity, run_.memory()); }

 private:
  Task find_uncovered_edges(const Dual& prices, EdgeSlots& found, bool& complete);
  void make_room(std::uint64_t edges);
  bool solve(Effort effort = {});

  MatchRun& run_;
  BestSoFar& best_;
  SolveContext& context_;
  Vertex vertices_;
  WeightScale scale_;
  WeightedAdjacency graph_;
  std::optional<WeightedSolver> solver_;
  double shortfall_ = HUGE_VAL;
  bool is_full_ = false;
};

}  // namespace matchstream::certified_weighted
