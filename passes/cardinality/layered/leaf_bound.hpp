// An upper bound on the matching size that improves with every scan that it rides on.
//
// Some maximum matching uses the edge of each leaf, so a leaf's neighbour can join the Tutte–Berge barrier at no loss.
// That makes new leaves. On most sparse graphs the bound is nearly exact after a few scans. Once the leaves run out,
// one more scan finds the components of what is left.
#pragma once

#include <cstdint>

#include "common/cardinality/tutte_berge.hpp"
#include "run.hpp"

namespace matchstream::layered {

class LeafBound {
 public:
  /// It holds the components of the best bound while it finds the next.
  static std::uint64_t memory_for(const GraphInfo& graph) {
    return TutteBerge::memory_for(graph) + graph.vertices * sizeof(Vertex) + 2 * BitSet::bytes_for(graph.vertices);
  }

  explicit LeafBound(MatchRun& run);

  /// Awaits one scan, and costs nothing once the bound has settled. `complete` is that scan's outcome.
  Task improve(bool& complete);
  /// Takes a bound that was proven in another way, if it is lower.
  void offer(std::uint64_t bound, Certificate certificate);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] Certificate certificate() const { return certificate_; }

 private:
  enum class Stage : std::uint8_t { peeling, joining, done };

  Task peel(bool& complete);
  Task join_components(bool& complete);
  void conclude(TutteBerge components);

  MatchRun* run_;
  SolveContext context_;
  BitSet barrier_;
  double value_;
  Certificate certificate_;
  Stage stage_ = Stage::peeling;
};

}  // namespace matchstream::layered
