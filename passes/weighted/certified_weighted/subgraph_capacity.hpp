// How many edges certified-weighted may hold, given its parameters and its memory.
#pragma once

#include <cstdint>

#include "matchstream/graph.hpp"
#include "matchstream/options.hpp"

namespace matchstream::certified_weighted {

class SubgraphCapacity {
 public:
  static std::uint64_t least_memory(const GraphInfo& graph, const Parameters& parameters);

  SubgraphCapacity(const GraphInfo& graph, const Parameters& parameters, std::uint64_t bytes);

  /// Every usable edge, or at least 2.5 per vertex: what the solver may need, and a new one each.
  [[nodiscard]] std::uint64_t edges() const { return edges_; }
  [[nodiscard]] bool holds_whole_graph() const { return edges_ == usable_; }
  [[nodiscard]] bool fills_budget() const { return edges_ == affordable_; }
  /// Doubles it, as far as the budget allows and unless the caller fixed it. Returns whether it grew.
  bool grow();

  /// How many new edges each vertex takes in during a pass, by gain and by lot.
  struct Slots {
    unsigned gainful = 0;
    unsigned random = 0;
  };
  /// Beside this many old edges.
  [[nodiscard]] Slots slots(std::uint64_t old_edges) const;
  /// Before there are prices or a solver.
  [[nodiscard]] Slots first_slots(std::uint64_t old_edges) const;
  [[nodiscard]] std::uint64_t room_for_old_edges() const;

 private:
  std::uint64_t vertices_;
  std::uint64_t usable_;
  std::uint64_t affordable_;
  std::uint64_t edges_;
  bool fixed_;
};

}  // namespace matchstream::certified_weighted
