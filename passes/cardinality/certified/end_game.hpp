// The end game, for a graph whose long chains of bottlenecks would take a pass each: a disk can seek.
//
// One pass orders the vertices of the residual graph, and one writes their lists to scratch. The exact solver then
// reads the lists that it asks for, and an ordinary pass proves its result.
#pragma once

#include <cstdint>
#include <optional>

#include "cardinality/certified/incumbent.hpp"
#include "schedule/seek/paged_lists.hpp"
#include "schedule/seek/parked.hpp"

namespace matchstream::certified {

class EndGame {
 public:
  /// With the incumbent's mates, which wait on scratch meanwhile.
  static std::uint64_t least_memory(std::uint64_t vertices);

  EndGame(MatchRun& run, Incumbent& best) : run_(&run), best_(&best) {}

  /// Two passes. If a limit cuts them short, or the scratch disk will not do, which throws ResourceError, the
  /// incumbent is as it was.
  Task write_lists(bool& complete);
  /// Makes the incumbent optimal, or if it is stopped, no worse.
  Task solve();

 private:
  Task write_in_near_order(bool& complete);
  Array<Vertex> search(std::span<Vertex> mate);

  MatchRun* run_;
  Incumbent* best_;
  std::optional<Parked<Vertex>> old_mate_;
  std::optional<Parked<Vertex>> order_;
  std::optional<PagedLists<Vertex>> lists_;
};

}  // namespace matchstream::certified
