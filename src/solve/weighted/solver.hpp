// Edmonds' blossom algorithm: the matching of greatest gain in a general graph, solved again as the graph changes.
//
//     maximise  Σ g(e) x(e)   with x ≥ 0,  Σ x(e) ≤ 1 at each vertex,  Σ x(e) ≤ ⌊|S| / 2⌋ inside each odd set S
//     minimise  Σ p(v) + Σ z(S) ⌊|S| / 2⌋   with p, z ≥ 0,  excess(u, v) = g(u, v) - p(u) - p(v) - Σ z(S ∋ u, v) ≤ 0
//
// Invariant: no edge has a positive excess, and the pairs and the blossoms' cycles are tight: their excess is 0. The
// matching is optimal once there is no root, that is, no free vertex with a positive price. Prices count half steps.
#pragma once

#include <cstdint>
#include <span>

#include "core/bit_set.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/blossom_dual.hpp"
#include "solve/weighted/blossom_forest.hpp"
#include "solve/weighted/jump_starts.hpp"
#include "solve/weighted/search.hpp"

namespace matchstream {

struct Effort {
  bool impatient = false;  ///< Stop as soon as the search turns out to be long.
  /// So many free vertices may keep a price. The last few cost most, and are wasted if more edges are to come.
  std::uint64_t spared_roots = 0;
  /// A largest matching, if the bonus makes the optimum one and the solver has no prices to start from.
  PairList largest;
};

template <class Units>
class BlossomSolver {
  using Search = PrimalDualSearch<Units>;
  using Forest = typename Search::Forest;

 public:
  using Dual = BlossomDual<Units>;

  static constexpr std::uint64_t kRestingBytesPerVertex = Forest::kBytesPerVertex + sizeof(Units) + sizeof(Vertex);
  static constexpr std::uint64_t kSolvingBytesPerVertex = Forest::kBytesPerVertex + Search::kBytesPerVertex;

  /// `left_vertices`, if not 0, are one side of a bipartite graph.
  BlossomSolver(Account& memory, Vertex vertices, const Gains& gains, std::uint64_t left_vertices = 0);

  /// Before the first solve, instead of a cold start: prices that are nearly optimal, and pairs that are nearly tight
  /// at them.
  void start_from(const WeightedAdjacency& graph, Array<Units> prices, Array<Vertex> mates, SolveContext& context);

  /// Starts from the last solution, and reopens it only round the edges that its prices do not cover. The graph must
  /// still hold the edges that are `Needed`. Returns false if it gave up or was stopped; its prices still cover every
  /// edge.
  bool solve(const WeightedAdjacency& graph, SolveContext& context, const Effort& effort = {});

  /// After a solve. kNoVertex for a free vertex.
  [[nodiscard]] std::span<const Vertex> mates() const { return mates_.span(); }
  /// Before any solve, all its prices are 0.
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
  [[nodiscard]] bool invariant_holds(const WeightedAdjacency& graph) const;
  void price_afresh(const WeightedAdjacency& graph, SolveContext& context);
  void balance_prices(const WeightedAdjacency& graph, SolveContext& context);
  void cover_new_edges(const WeightedAdjacency& graph, SolveContext& context);
  void dissolve_blossoms_around(std::span<const Units> lifts);
  void unmatch_slack_edges(const WeightedAdjacency& graph, SolveContext& context);
  bool search(const WeightedAdjacency& graph, std::uint64_t work, std::uint64_t spared_roots,
              const SolveContext& context);
  [[nodiscard]] std::uint64_t roots() const;
  void try_auction(const WeightedAdjacency& graph, AuctionDepth depth, SolveContext& context);
  /// With wide gains the flow solver would need more memory than the search.
  [[nodiscard]] bool can_scale() const { return left_vertices_ != 0 && gains_.are_narrow(); }
  bool scale_costs(const WeightedAdjacency& graph, SolveContext& context);
  [[nodiscard]] Array<Units> prices_without_blossoms() const;
  void match_inside_blossoms();

  Account& memory_;
  Vertex vertices_;
  Gains gains_;
  std::uint64_t left_vertices_;
  Forest forest_;
  Array<Units> prices_;  // Empty before the first solve.
  Array<Vertex> mates_;
  bool has_scaled_ = false;
};

}  // namespace matchstream
