// An upper bound on the matching size that improves with every scan that it rides on.
//
// Some maximum matching uses the edge of each leaf, so a leaf's neighbour can join the Tutte–Berge barrier at no loss.
// That makes new leaves. On most sparse graphs the bound is nearly exact after a few scans.
#pragma once

#include <cstdint>

#include "common/cardinality/tutte_berge.hpp"
#include "run.hpp"

namespace matchstream::layered {

class LeafBound {
 public:
  /// It holds the components of the best bound while it finds the next.
  static std::uint64_t memory_for(const GraphInfo& graph) {
    return TutteBerge::memory_for(graph) + graph.vertices * (sizeof(Vertex) + sizeof(State));
  }

  explicit LeafBound(MatchRun& run);

  /// Awaits one scan, and costs nothing once the bound has settled. `complete` is that scan's outcome.
  Task improve(bool& complete);
  /// Takes a bound that was proven in another way, if it is lower.
  void offer(std::uint64_t bound, Certificate certificate);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] Certificate certificate() const { return certificate_; }

 private:
  // The first three count the edges that this scan has shown outside the barrier.
  enum State : std::uint8_t { kNoEdge, kOneEdge, kMoreEdges, kLeaf, kBarrier };

  void peel(const EdgeBlock& block);

  MatchRun* run_;
  Array<State> state_;
  double value_;
  Certificate certificate_;
  std::uint64_t last_bound_ = UINT64_MAX;
  unsigned idle_scans_ = 0;
};

}  // namespace matchstream::layered
