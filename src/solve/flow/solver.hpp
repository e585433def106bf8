// The matching of greatest gain in which each vertex v has up to b(v) partners, and earns the reward R for each of its
// first a(v). It is solved again as the graph changes.
//
//     maximise  Σ g(e) x(e) + R Σ min(load(v), a(v))   with 0 ≤ x ≤ 1,  load(v) = Σ x(e at v) ≤ b(v)
//     minimise  Σ a(v) (p(v) + R) + Σ (b(v) - a(v)) max(p(v), 0) + Σ max(excess(e), 0)   with p ≥ -R
//
// where excess(u, v) = g(u, v) - p(u) - p(v). The last sum is the surplus. A place has a floor: -R for each of a
// vertex's first a(v), and 0 for the others.
//
// Invariant: no taken edge has a negative excess, no free edge has more than the auction's increment, and no price is
// below the floor of a filled place. The matching is optimal once the increment is 0 and no vertex is hungry, that is,
// none has an empty place whose floor is below its price.
//
// That is exact on a bipartite graph. Any other is solved in its double cover and rounded, which keeps 2/3 of the
// bound.
#pragma once

#include <cstdint>
#include <functional>

#include "core/problem.hpp"
#include "solve/gains.hpp"
#include "solve/weighted/adjacency.hpp"

namespace matchstream::flow {

/// The problem, without its edges.
struct Network {
  const GraphInfo& graph;
  Gains gains;
  std::function<Load(Vertex)> load;
};

/// `Units` has 64 bits for narrow gains, and else 128.
template <class Units>
class Solver {
 public:
  /// What it holds between solves, and at most, where so many `pairs` can be. Each edge takes up to 4 bits more, and
  /// each vertex `kPagingBytesPerVertex` if the lists are on pages.
  static std::uint64_t resting_bytes(const GraphInfo& graph, std::uint64_t pairs);
  static std::uint64_t solving_bytes(const GraphInfo& graph, std::uint64_t pairs, const Problem& problem);
  static constexpr std::uint64_t kPagingBytesPerVertex = sizeof(std::uint64_t) + sizeof(WeightedArc);

  using Offer = std::function<void(const PairList&)>;

  Solver(Network network, Account& memory);
  /// For one partner each, before the first solve: prices that are nearly optimal, and pairs that are nearly tight.
  void start_from(Array<Units> prices, std::span<const Vertex> mates, Account& memory);

  /// Starts from the last solution, and shows the matching to `offer`. Returns false if it was stopped; its prices are
  /// still a dual then.
  bool solve(const WeightedAdjacency& graph, SolveContext& context, const Offer& offer);

  /// In steps of the gains. In the cover, all the left prices come before all the right ones. A vertex of capacity 0
  /// has one that no edge can pay.
  [[nodiscard]] std::span<const Units> prices() const { return prices_.span(); }
  /// Of the edges that it has solved.
  [[nodiscard]] Int128 surplus() const { return surplus_; }
  /// Each from its left end to its right, sorted.
  [[nodiscard]] std::span<const Edge> taken() const { return taken_.span(); }

 private:
  Network network_;
  Array<Units> prices_;
  Array<Edge> taken_;
  Int128 surplus_ = 0;
};

}  // namespace matchstream::flow
