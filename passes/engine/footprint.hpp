// What each of the engine's three ways takes of the memory. It is UINT64_MAX if no memory will do.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "common/weighted/incumbent.hpp"
#include "engine/pricer.hpp"
#include "solve/tuning.hpp"

namespace matchstream::engine {

class Footprint {
 public:
  /// For the plain weight.
  explicit Footprint(const GraphInfo& graph)
      : vertices_(graph.vertices), edges_(graph.edges - graph.nonpositive_edges), needs_(blossom_needs(graph, true)) {}
  Footprint(MatchRun& run, bool narrow)
      : vertices_(run.graph().vertices),
        edges_(run.graph().edges - (run.problem.seeks_count() ? 0 : run.graph().nonpositive_edges)),
        needs_(run.problem.capacities.are_default() ? blossom_needs(run.graph(), narrow) : flow_needs(run, narrow)),
        is_plain_(run.problem.is_plain()) {}

  /// The most that can be of use.
  [[nodiscard]] std::uint64_t edges() const { return edges_; }
  [[nodiscard]] std::uint64_t rows() const { return std::max<std::uint64_t>(needs_.rows, 1); }
  /// A room of about so many kept edges. The least holds those that the master needs, and a new one for each row.
  [[nodiscard]] std::uint64_t room_for(double wanted) const {
    const auto least = static_cast<double>(needs_.needed_edges + needs_.rows);
    return static_cast<std::uint64_t>(std::min(std::ceil(std::max(wanted, least)), static_cast<double>(edges_)));
  }
  /// How many new edges a row may bring into such a room.
  [[nodiscard]] unsigned row_width(std::uint64_t room) const {
    return std::clamp<std::uint64_t>(room / rows() / tuning::kNewEdgesOneIn, 1, tuning::kWidestRow);
  }

  /// A room for every edge needs no rounds.
  [[nodiscard]] std::uint64_t in_rounds(std::uint64_t room) const {
    if (room == edges_) return in_memory();
    const std::uint64_t slots = needs_.rows * SlotShape{.best = row_width(room), .weights = true}.bytes_per_row();
    return holding(room, (is_plain_ ? 0 : needs_.dual_bytes) + std::max(solving(room), needs_.resting_bytes + slots));
  }
  [[nodiscard]] std::uint64_t in_memory() const {
    return holding(edges_,
                   std::max(solving(edges_), edges_ * sizeof(WeightedEdge) + vertices_ * sizeof(std::uint32_t)));
  }
  [[nodiscard]] std::uint64_t on_scratch() const {
    if (vertices_ > kMostVertices) return UINT64_MAX;
    return incumbent() + solving(edges_) + needs_.paging_bytes + ListsOnScratch::least_memory(vertices_) + kSpareBytes;
  }
  /// Without a seek.
  [[nodiscard]] std::uint64_t least() const { return std::min(in_rounds(room_for(0)), in_memory()); }

  /// The largest room up to `wanted` that fits, or 0 if none does.
  [[nodiscard]] std::uint64_t affordable(std::uint64_t wanted, std::uint64_t budget) const {
    for (std::uint64_t room = wanted;; room = std::max(room_for(0), room - room / 32 - 1)) {
      if (in_rounds(room) <= budget) return room;
      if (room <= room_for(0)) return 0;
    }
  }

 private:
  /// Blossoms, and the nodes of a double cover, are numbered after the vertices in 32 bits.
  static constexpr std::uint64_t kMostVertices = INT32_MAX;
  static constexpr std::uint64_t kSpareBytes = 256;

  /// Only that of a plain problem is never parked.
  [[nodiscard]] std::uint64_t incumbent() const {
    return is_plain_ ? vertices_ * Incumbent::kPlainBytesPerVertex + needs_.dual_bytes : 0;
  }
  [[nodiscard]] std::uint64_t solving(std::uint64_t edges) const {
    return needs_.solving_bytes + edges * needs_.solving_bits_per_edge / 8;
  }
  [[nodiscard]] std::uint64_t holding(std::uint64_t edges, std::uint64_t beside) const {
    if (edges > WeightedAdjacency::kMaxEdges || vertices_ > kMostVertices) return UINT64_MAX;
    return incumbent() + vertices_ * WeightedAdjacency::kBytesPerVertex + edges * WeightedAdjacency::kBytesPerEdge +
           beside + kSpareBytes;
  }

  std::uint64_t vertices_;
  std::uint64_t edges_;
  Needs needs_;
  bool is_plain_ = true;
};

}  // namespace matchstream::engine
