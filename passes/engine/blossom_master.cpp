// The master for one partner each. Raising each vertex by half its greatest excess covers every edge, so each look at
// the edges proves a bound.
#include <algorithm>
#include <chrono>

#include "engine/drop_slackest.hpp"
#include "engine/master.hpp"
#include "solve/maximum_matching.hpp"
#include "solve/tuning.hpp"

namespace matchstream::engine {
namespace {

template <class Units>
class BlossomMaster final : public Master {
  using Solver = BlossomSolver<Units>;
  using Prices = BlossomDual<Units>;
  using Clock = std::chrono::steady_clock;

 public:
  BlossomMaster(MatchRun& run, const Gains& gains)
      : run_(run),
        gains_(gains),
        solver_(run.memory(), run.graph().vertices, gains, run.graph().left_vertices),
        prices_(solver_.dual()) {}

  static Needs needs(std::uint64_t vertices) {
    // While room is made, it also lists the cycles of the blossoms.
    constexpr std::uint64_t kResting =
        Solver::kRestingBytesPerVertex + Prices::kBytesPerVertex + 3 * sizeof(Edge) / 2 + 1;
    return {vertices, vertices * 3 / 2, vertices * Prices::kBytesPerVertex, vertices * kResting,
            vertices * Solver::kSolvingBytesPerVertex};
  }

  void start_from(const WeightedAdjacency& kept, WarmStart start, SolveContext& context) override {
    prices_ = {};
    Array<Units> halves(run_.memory(), start.prices.size());
    context.for_vertices(halves.size(), [&](Vertex v) {
      const Units quarters =
          start.unit >= -2 ? Units{start.prices[v]} << (start.unit + 2) : start.prices[v] >> (-start.unit - 2);
      halves[v] = (quarters + 1) / 2;
    });
    solver_.start_from(kept, std::move(halves), std::move(start.mates), context);
  }

  bool solve(const WeightedAdjacency& kept, SolveContext& context, const Effort& effort, const Offer& offer) override {
    prices_ = {};
    const bool solved = solver_.solve(kept, context, effort);
    const auto offer_mates = [&](std::span<const Vertex> mates) {
      offer([&](const EdgeCallback& visit) {
        list_pairs(mates, [&](Vertex u, Vertex v) { visit({u, v, kept.find(u, v)->weight}); });
      });
    };
    offer_mates(solved ? solver_.mates() : completed(kept, context).span());
    prices_ = solver_.dual();
    return solved;
  }

  [[nodiscard]] std::uint64_t count() const override {
    return run_.problem.seeks_size() ? (solver_.mates().size() - std::ranges::count(solver_.mates(), kNoVertex)) / 2
                                     : 0;
  }

  Int128 appraise(const EdgeBlock& slice, const WeightedAdjacency& /*kept*/, std::uint32_t* ranks) const override {
    constexpr std::size_t kAhead = 32;
    const Units* const price = prices_.prices().data();
    const Gains gains = gains_;
    for (std::size_t i = 0; i < std::min(kAhead, slice.size()); ++i) __builtin_prefetch(&price[slice.v[i]]);
    for (std::size_t i = 0; i < slice.size(); ++i) {
      if (i + kAhead < slice.size()) __builtin_prefetch(&price[slice.v[i + kAhead]]);
      const Units excess = prices_.positive_excess(slice.u[i], slice.v[i], gains.halves<Units>(slice.weight[i]));
      ranks[i] = excess > 0 ? rank_of(excess) : 0;
    }
    return 0;
  }

  Dual dual(const Violations* found) override {
    const auto owned = std::make_shared<Prices>(std::exchange(prices_, {}));
    for (Vertex v = 0; found != nullptr && v < found->edges.rows(); ++v) {
      owned->raise(v, (amount_at_most<Units>(found->edges.best_rank(v)) + 1) / 2);
    }
    return {.gains = gains_, .unit = -1, .total = owned->total(), .for_each = [owned](const Dual::Visit& visit) {
              for (std::uint32_t set = 1; set <= owned->sets(); ++set)
                visit({owned->set_price(set), set, owned->parent(set), true});
              for (Vertex v = 0; v < owned->prices().size(); ++v) {
                if (owned->prices()[v] != 0 || owned->innermost_set(v) != 0)
                  visit({owned->prices()[v], v, owned->innermost_set(v)});
              }
            }};
  }

  void drop_slackest(WeightedAdjacency& kept, std::uint64_t room, std::uint64_t salt, SolveContext& context) override {
    const Prices prices = solver_.dual();
    const typename Solver::Needed needed(solver_);
    const auto slack_of = [&](Vertex u, const WeightedArc& arc) {
      const Units slack = -prices.excess(u, arc.to, gains_.halves<Units>(arc.weight));
      return slack == 0 && needed(u, arc.to) ? -1 : slack;
    };
    keep_tightest(kept, room, slack_of, salt, context);
  }

 private:
  /// An unfinished solve leaves vertices free that need not be. Each takes its best free neighbour; and if the size
  /// comes first, augmenting paths follow, for as long as a stopped run may take.
  Array<Vertex> completed(const WeightedAdjacency& kept, SolveContext& context) const {
    Array<Vertex> mates(run_.memory(), kept.vertices());
    std::ranges::copy(solver_.mates(), mates.begin());
    for (Vertex u = 0; u < mates.size(); ++u) {
      if (mates[u] != kNoVertex) continue;
      Units best = 0;
      for (const WeightedArc& arc : kept.arcs(u)) {
        if (mates[arc.to] == kNoVertex && gains_.of<Units>(arc.weight) > best)
          std::tie(best, mates[u]) = std::pair(gains_.of<Units>(arc.weight), arc.to);
      }
      if (best > 0) mates[mates[u]] = u;
    }
    if (!run_.problem.seeks_size() || !run_.stopping()) return mates;
    const double grace = std::max(tuning::kGraceSeconds, tuning::kGraceFraction * run_.costs().seconds);
    SolveContext graced(context.memory, context.team,
                        [end = Clock::now() + std::chrono::duration<double>(grace)] { return Clock::now() >= end; });
    try {
      augment_to(run_.problem.capacities.most_pairs(), kept, mates.span(), graced);
    } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): they are a matching still.
    }
    return mates;
  }

  MatchRun& run_;
  Gains gains_;
  Solver solver_;
  Prices prices_;  // From a solve until `dual`.
};

}  // namespace

std::unique_ptr<Master> make_blossom_master(MatchRun& run, const Gains& gains) {
  if (gains.are_narrow()) return std::make_unique<BlossomMaster<std::int64_t>>(run, gains);
  return std::make_unique<BlossomMaster<Int128>>(run, gains);
}

Needs blossom_needs(const GraphInfo& graph, bool narrow) {
  return (narrow ? BlossomMaster<std::int64_t>::needs : BlossomMaster<Int128>::needs)(graph.vertices);
}

}  // namespace matchstream::engine
