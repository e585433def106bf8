// Where the engine's edges come from. It asks for those that its prices do not cover, or in the end for all.
#pragma once

#include <memory>
#include <optional>

#include "engine/master.hpp"
#include "schedule/seek/paged_lists.hpp"

namespace matchstream::engine {

/// Every edge as lists on scratch. The vertices are numbered afresh, so that neighbours lie close.
struct ListsOnScratch {
  using Lists = PagedLists<WeightedArc>;
  static std::uint64_t least_memory(std::uint64_t vertices) {
    return vertices * sizeof(Vertex) + Lists::bytes_for(vertices) + Lists::least_writing_bytes(0);
  }

  std::optional<Lists> lists;
  Array<Vertex> order;  ///< Each vertex's number in the graph.
};

/// Each of its tasks sets `complete` to false if a limit cut it short.
class Pricer {
 public:
  virtual ~Pricer() = default;
  /// Has the master appraise every edge that may have a positive excess.
  virtual Task find_violated(const Master& master, const WeightedAdjacency& kept, Violations& found,
                             bool& complete) = 0;
  /// Fills the start of `room` with the edges that the gains can use, and shrinks it to those.
  virtual Task read_all(const Gains& gains, std::span<WeightedEdge>& room, bool& complete) = 0;
  /// Throws ResourceError if the scratch disk will not do.
  virtual Task write_all(ListsOnScratch& all, bool& complete) = 0;
};

/// Each call is a pass, and `write_all` two.
std::unique_ptr<Pricer> make_stream_pricer(MatchRun& run);

}  // namespace matchstream::engine
