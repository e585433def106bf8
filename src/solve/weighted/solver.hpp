// The heaviest matching of a general graph in memory, solved again and again as the graph changes.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/bit_set.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/blossom_forest.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/jump_starts.hpp"
#include "solve/weighted/search.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

struct Effort {
  bool impatient = false;  ///< Stop as soon as the search turns out to be long.
  /// So many free vertices may keep a price. The last few cost most, and are wasted if more edges are to come.
  std::uint64_t spared_roots = 0;
  /// Set if the answer will be a largest matching, with so many pairs. A first search would then have to go far.
  std::optional<std::uint64_t> largest_size;
};

template <class Scale>
class BlossomSolver {
  using Search = PrimalDualSearch<Scale>;
  using Forest = typename Search::Forest;

 public:
  using Units = typename Scale::Units;
  using Dual = BasicDual<Units>;

  /// Blossoms are numbered after the vertices, in 32 bits.
  static constexpr std::uint64_t kMaxVertices = INT32_MAX;
  static constexpr std::uint64_t kRestingBytesPerVertex = Forest::kBytesPerVertex + sizeof(Units) + sizeof(Vertex);
  static constexpr std::uint64_t kSolvingBytesPerVertex = Forest::kBytesPerVertex + Search::kBytesPerVertex;

  /// `left_vertices`, if not 0, are one side of a bipartite graph.
  BlossomSolver(Account& memory, Vertex vertices, Scale scale, std::uint64_t left_vertices = 0);

  /// Before the first solve: prices that are nearly optimal, and pairs that are nearly tight at them.
  void start_from(const WeightedAdjacency& graph, Array<Units> prices, Array<Vertex> mates, SolveContext& context);

  /// Starts from the last solution, and reopens it only round the edges that its prices do not cover. The graph must
  /// still hold the edges that are `needed`. If the context stops it, it returns false, and leaves a matching and
  /// prices that cover the graph.
  bool solve(const WeightedAdjacency& graph, SolveContext& context, Effort effort = {});

  /// kNoVertex for a free vertex.
  [[nodiscard]] std::span<const Vertex> mates() const { return mates_.span(); }
  [[nodiscard]] Dual dual() const { return {memory_, prices_.span(), forest_}; }

  /// Tells the matched edges and those of the blossoms' cycles, which are at most 1.5 per vertex, from the others.
  class Needed {
   public:
    explicit Needed(const BlossomSolver& solver);
    [[nodiscard]] bool operator()(Vertex u, Vertex v) const;

   private:
    std::span<const Vertex> mates_;
    Array<Edge> cycles_;  // Sorted.
    BitSet in_cycle_;
  };

 private:
  void price_afresh(const WeightedAdjacency& graph, SolveContext& context);
  void cover_new_edges(const WeightedAdjacency& graph, SolveContext& context);
  void dissolve_blossoms_around(std::span<const Units> lifts);
  void unmatch_slack_edges(const WeightedAdjacency& graph, SolveContext& context);
  bool search(const WeightedAdjacency& graph, std::uint64_t patience, std::uint64_t spared_roots,
              const SolveContext& context);
  [[nodiscard]] bool has_many_roots() const;
  void try_auction(const WeightedAdjacency& graph, AuctionDepth depth, SolveContext& context);
  [[nodiscard]] Array<Units> prices_without_blossoms() const;
  void match_inside_blossoms();

  Account& memory_;
  Vertex vertices_;
  Scale scale_;
  std::uint64_t left_vertices_;
  Forest forest_;
  Array<Units> prices_;  // Empty before the first solve.
  Array<Vertex> mates_;
};

using WeightedSolver = BlossomSolver<WeightScale>;

}  // namespace matchstream
