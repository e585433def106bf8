// The heaviest matching with capacities in memory, solved again and again as the graph changes. It is exact on a
// bipartite graph. Any other is solved in its double cover and rounded, which keeps at least 2/3 of the bound.
#pragma once

#include <cstdint>
#include <functional>

#include "core/capacities.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/gains.hpp"

namespace matchstream::capacity {

/// `Units` is a 64-bit integer for narrow gains, and else one of 128 bits.
template <class Units>
class Solver {
 public:
  /// The cover's nodes are numbered in 32 bits.
  static constexpr std::uint64_t kMaxVertices = INT32_MAX;
  /// What it holds between solves, and at most, for a graph of so many `edges` that allows so many `pairs`.
  static std::uint64_t resting_bytes(const GraphInfo& whole, std::uint64_t pairs);
  static std::uint64_t solving_bytes(const GraphInfo& whole, std::uint64_t pairs, std::uint64_t edges);

  Solver(const GraphInfo& whole, const Capacities& capacities, const Gains& gains, Account& memory);

  /// Starts from the last solution, whose `taken` edges the graph must still hold, and shows the matching to `offer`.
  /// After `SolveContext::Stopped` it is of no further use.
  void solve(const WeightedAdjacency& graph, SolveContext& context, const std::function<void(const PairList&)>& offer);

  /// In steps of the gains. In the cover, all the left prices come before all the right ones.
  [[nodiscard]] std::span<const Units> prices() const { return prices_.span(); }
  /// Each from its left end to its right, sorted.
  [[nodiscard]] std::span<const Edge> taken() const { return taken_.span(); }

 private:
  const GraphInfo& whole_;
  const Capacities& capacities_;
  Gains gains_;
  Array<Units> prices_;
  Array<Edge> taken_;
};

}  // namespace matchstream::capacity
