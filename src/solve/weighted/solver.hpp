// The heaviest matching of a general graph in memory, solved again and again as the graph changes.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/blossom_forest.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/search.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

class WeightedSolver {
 public:
  /// Blossoms are numbered after the vertices, in 32 bits.
  static constexpr std::uint64_t kMaxVertices = INT32_MAX;
  static constexpr std::uint64_t kRestingBytesPerVertex =
      BlossomForest::kBytesPerVertex + sizeof(Units) + sizeof(Vertex);
  static constexpr std::uint64_t kSolvingBytesPerVertex =
      BlossomForest::kBytesPerVertex + PrimalDualSearch::kBytesPerVertex;

  WeightedSolver(Account& memory, Vertex vertices, WeightScale scale);

  /// Starts from the last solution, and reopens it only round the edges that its prices do not cover. The graph must
  /// still hold the edges of `for_each_needed_edge`. If `stop` cuts it short it returns false, and leaves a matching
  /// and prices that cover the graph.
  bool solve(const WeightedAdjacency& graph, const std::function<bool()>& stop = {});

  /// kNoVertex for a free vertex.
  [[nodiscard]] std::span<const Vertex> mates() const { return mates_.span(); }
  [[nodiscard]] Dual dual() const { return {memory_, prices_.span(), forest_}; }

  /// The matched edges and the blossoms' cycles, some of them twice: at most 1.5 distinct edges per vertex.
  void for_each_needed_edge(const std::function<void(Vertex, Vertex)>& visit) const;

 private:
  void price_afresh(const WeightedAdjacency& graph);
  void cover_new_edges(const WeightedAdjacency& graph);
  void dissolve_blossoms_around(std::span<const Units> lifts);
  void unmatch_slack_edges(const WeightedAdjacency& graph);
  bool search(const WeightedAdjacency& graph, bool may_give_up, const std::function<bool()>& stop);
  void match_inside_blossoms();

  Account& memory_;
  Vertex vertices_;
  WeightScale scale_;
  BlossomForest forest_;
  Array<Units> prices_;
  Array<Vertex> mates_;
  unsigned thoroughness_ = 1;  // Of auctions. It rises when one leaves too much to the search.
  bool fresh_ = true;
};

}  // namespace matchstream
