// The restricted master problem of column generation: an exact solver for the edges that are kept, and its prices.
// Blossoms serve one partner each, and a flow serves capacities.
#pragma once

#include <cstdint>
#include <memory>

#include "common/weighted/edge_slots.hpp"
#include "run.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::engine {

/// What a look at all the edges found.
struct Violations {
  EdgeSlots edges;     ///< Each vertex's edges of greatest excess, of those that are not kept.
  Int128 surplus = 0;  ///< The sum of what `Master::appraise` returned.
};
/// A greater sum proves nothing of use, and is near to overflowing.
inline constexpr Int128 kLargestTotal = Int128{1} << 125;

/// Prices that are nearly optimal, in units of 2^`unit` steps, and pairs that are nearly tight at them.
struct WarmStart {
  Array<std::int32_t> prices;
  int unit = 0;
  Array<Vertex> mates;
};

class Master {
 public:
  using Offer = std::function<void(const PairList&)>;

  virtual ~Master() = default;
  virtual void start_from(const WeightedAdjacency& /*kept*/, WarmStart /*start*/, SolveContext& /*context*/) {}
  /// Goes on from its last solution, and shows the matching to `offer`. Returns false if that is not optimal yet, since
  /// `effort` or the context ended it. It may throw `SolveContext::Stopped` instead.
  virtual bool solve(const WeightedAdjacency& kept, SolveContext& context, const Effort& effort,
                     const Offer& offer) = 0;
  /// The count of its solution, before any rounding.
  [[nodiscard]] virtual std::uint64_t count() const = 0;

  /// Where each vertex's rows of `Violations::edges` start. Empty for one row each.
  [[nodiscard]] virtual Array<std::uint32_t> first_rows() const { return {}; }
  /// From any thread. Gives each edge that should be kept the `rank_of` its excess, and others 0. Returns their
  /// surplus.
  virtual Int128 appraise(const EdgeBlock& slice, const WeightedAdjacency& kept, std::uint32_t* ranks) const = 0;
  /// Its prices, made to bound the whole graph. `found` is null if it has solved every edge. Once after each solve.
  virtual Dual dual(const Violations* found) = 0;
  /// Leaves at most `room` edges: those that its solution rests on, and the others of least slack.
  virtual void drop_slackest(WeightedAdjacency& kept, std::uint64_t room, std::uint64_t salt,
                             SolveContext& context) = 0;
};

/// What a master asks of the memory, beside the kept edges.
struct Needs {
  std::uint64_t rows;          ///< Of `Violations::edges`.
  std::uint64_t needed_edges;  ///< The most that its solution rests on.
  std::uint64_t dual_bytes;
  std::uint64_t resting_bytes;  ///< Between solves, with a dual in the making.
  std::uint64_t solving_bytes;
  std::uint64_t solving_bits_per_edge = 0;
  std::uint64_t paging_bytes = 0;  ///< More, if the lists are on scratch.
};

/// For a master whose vertices are numbered afresh: each one's number in the graph.
using Original = std::function<Vertex(Vertex)>;

std::unique_ptr<Master> make_blossom_master(MatchRun& run, const Gains& gains);
std::unique_ptr<Master> make_flow_master(MatchRun& run, const Gains& gains, const Original& original);
Needs blossom_needs(const GraphInfo& graph, bool narrow);
Needs flow_needs(MatchRun& run, bool narrow);

inline std::unique_ptr<Master> make_master(MatchRun& run, const Gains& gains,
                                           const Original& original = std::identity()) {
  return run.problem.capacities.are_default() ? make_blossom_master(run, gains)
                                              : make_flow_master(run, gains, original);
}

}  // namespace matchstream::engine
