// What surrounds a search: a feasible start, cold or warm, and the matching inside the blossoms afterwards.
#include "solve/weighted/solver.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <tuple>
#include <utility>

#include "solve/tuning.hpp"
#include "solve/weighted/components.hpp"

namespace matchstream {

namespace {

/// How far rounding may have moved a tight pair.
constexpr int kRoundingError = 2;

constexpr AuctionDepth kOpeningAuction{.is_opening = true, .settled_one_in = 256, .stragglers_one_in = 500, .turns = 8};

constexpr AuctionDepth auction_after(unsigned work) {
  return {.is_opening = false, .settled_one_in = 4 * work, .stragglers_one_in = 50 * work, .turns = 3 * work};
}

}  // namespace

template <class Units>
BlossomSolver<Units>::BlossomSolver(Account& memory, Vertex vertices, const Gains& gains, std::uint64_t left_vertices)
    : memory_(memory),
      vertices_(vertices),
      gains_(gains),
      left_vertices_(left_vertices),
      forest_(memory, vertices),
      prices_(memory, vertices) {}

template <class Units>
void BlossomSolver<Units>::start_from(const WeightedAdjacency& graph, Array<Units> prices, Array<Vertex> mates,
                                      SolveContext& context) {
  forest_.clear();
  prices_ = std::move(prices);
  mates_ = std::move(mates);
  context.unstoppable().for_vertices(vertices_, [&](Vertex v) {
    const Vertex u = mates_[v];
    const WeightedArc* const pair = u < v ? graph.find(v, u) : nullptr;
    if (pair == nullptr) return;
    const Units tight = gains_.halves<Units>(pair->weight) - prices_[u];
    if (tight >= 0 && std::max(tight - prices_[v], prices_[v] - tight) <= kRoundingError) prices_[v] = tight;
  });
}

// The search is quickest where the prices are near, or the paths short. If it crawls, cost scaling solves a bipartite
// graph, and keeps the job in later solves. In any other, search and auction take turns, with ever more work allowed,
// since long chains make an auction crawl too.
template <class Units>
bool BlossomSolver<Units>::solve(const WeightedAdjacency& graph, SolveContext& context, const Effort& effort) {
  if (has_scaled_) return scale_costs(graph, context);
  SolveContext brief = context.unstoppable();
  const bool is_cold = mates_.empty();
  if (is_cold) {
    price_afresh(graph, brief);
  } else {
    cover_new_edges(graph, brief);
    unmatch_slack_edges(graph, brief);
  }
  bool solved = false;
  try {
    const bool crowded = effort.largest && left_vertices_ != 0;
    if (crowded) price_by_components(graph, left_vertices_, effort.largest, prices_.span(), context);
    if (is_cold && !crowded) balance_prices(graph, context);
    if (forest_.is_untouched()) match_tight_edges(graph, gains_, left_vertices_, prices_, mates_.span(), context);
    if (crowded && roots() > vertices_ / tuning::kFarRootsOneIn) try_auction(graph, kOpeningAuction, context);
    for (unsigned work = 1;; work = std::min(work * tuning::kWorkGrowth, tuning::kMostWork)) {
      solved = search(graph, work, effort.spared_roots, context);
      if (solved || effort.impatient || (context.stop() && context.stop()())) break;
      if (can_scale()) return scale_costs(graph, context);
      try_auction(graph, auction_after(work), context);
    }
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): it is not solved, then.
  }
  match_inside_blossoms();
  assert(invariant_holds(graph) && (!solved || roots() <= effort.spared_roots));
  return solved;
}

template <class Units>
bool BlossomSolver<Units>::invariant_holds(const WeightedAdjacency& graph) const {
  const Dual current = dual();
  bool holds = std::ranges::all_of(prices_, [](Units price) { return price >= 0; });
  graph.for_each_edge([&](Vertex u, const WeightedArc& arc) {
    const Units excess = current.excess(u, arc.to, gains_.halves<Units>(arc.weight));
    holds &= mates_[u] == arc.to ? excess == 0 && mates_[arc.to] == u : excess <= 0;
  });
  return holds;
}

template <class Units>
std::uint64_t BlossomSolver<Units>::roots() const {
  std::uint64_t count = 0;
  for (Vertex v = 0; v < vertices_; ++v) count += mates_[v] == kNoVertex && prices_[v] > 0 ? 1 : 0;
  return count;
}

template <class Units>
void BlossomSolver<Units>::try_auction(const WeightedAdjacency& graph, AuctionDepth depth, SolveContext& context) {
  const Int128 to_beat = dual().total();
  auto [prices, mates] = price_by_auction(graph, gains_, left_vertices_, prices_without_blossoms(), depth, context);
  if (std::accumulate(prices.begin(), prices.end(), Int128{0}) >= to_beat) return;
  forest_.clear();
  prices_ = std::move(prices);
  mates_ = std::move(mates);
  SolveContext brief = context.unstoppable();
  unmatch_slack_edges(graph, brief);
}

// A bipartite graph has no blossoms, so the flow solver may have their memory.
template <class Units>
bool BlossomSolver<Units>::scale_costs(const WeightedAdjacency& graph, SolveContext& context) {
  has_scaled_ = true;
  forest_ = Forest(memory_, 0);
  const bool solved = solve_by_scaling(graph, gains_, left_vertices_, prices_, mates_, context);
  forest_ = Forest(memory_, vertices_);
  assert(!solved || (invariant_holds(graph) && roots() == 0));
  return solved;
}

template <class Units>
auto BlossomSolver<Units>::prices_without_blossoms() const -> Array<Units> {
  const Dual current = dual();
  Array<Units> prices(memory_, vertices_);
  for (Vertex v = 0; v < vertices_; ++v) prices[v] = prices_[v] + current.shared_price(v, v) / 2;
  return prices;
}

template <class Units>
BlossomSolver<Units>::Needed::Needed(const BlossomSolver& solver)
    : mates_(solver.mates()), in_cycle_(solver.memory_, mates_.size()) {
  const Forest& forest = solver.forest_;
  const auto for_each_link = [&](const auto& visit) {
    forest.for_each_blossom(
        [&](Node node) { forest.for_each_child(node, [&](Node child) { visit(forest.link(child)); }); });
  };
  std::size_t count = 0;
  for_each_link([&](const auto&) { ++count; });
  cycles_ = Array<Edge>(solver.memory_, count);
  for_each_link([&](const auto& link) {
    cycles_[--count] = {std::min(link.from, link.to), std::max(link.from, link.to)};
    in_cycle_.set(link.from);
    in_cycle_.set(link.to);
  });
  std::ranges::sort(cycles_);
}

template <class Units>
bool BlossomSolver<Units>::Needed::operator()(Vertex u, Vertex v) const {
  if (mates_[u] == v) return true;
  return in_cycle_[u] && in_cycle_[v] && std::ranges::binary_search(cycles_, Edge{std::min(u, v), std::max(u, v)});
}

template <class Units>
void BlossomSolver<Units>::price_afresh(const WeightedAdjacency& graph, SolveContext& context) {
  mates_ = Array<Vertex>(memory_, vertices_);
  context.for_vertices(vertices_, [&](Vertex v) {
    for (const WeightedArc& arc : graph.arcs(v))
      prices_[v] = std::max(prices_[v], gains_.halves<Units>(arc.weight) / 2);
    mates_[v] = kNoVertex;
  });
}

// The mean of a vertex's price and the least that its neighbours leave it to pay covers every edge too.
template <class Units>
void BlossomSolver<Units>::balance_prices(const WeightedAdjacency& graph, SolveContext& context) {
  Array<Units> balanced(memory_, vertices_);
  context.for_vertices(vertices_, [&](Vertex v) {
    if (v + 8 < vertices_) graph.prefetch_neighbours(v + 8, prices_.data());
    Units least = 0;
    for (const WeightedArc& arc : graph.arcs(v))
      least = std::max(least, gains_.halves<Units>(arc.weight) - prices_[arc.to]);
    balanced[v] = (prices_[v] + least + 1) / 2;
  });
  prices_ = std::move(balanced);
}

// Lifts one end of each uncovered edge, so that fewer pairs and blossoms come apart than if both shared the excess.
template <class Units>
void BlossomSolver<Units>::cover_new_edges(const WeightedAdjacency& graph, SolveContext& context) {
  Array<Units> lifts(memory_, vertices_);
  {
    const Dual old = dual();
    const auto excess = [&](Vertex u, const WeightedArc& arc) {
      return u < arc.to ? old.positive_excess(u, arc.to, gains_.halves<Units>(arc.weight)) : 0;
    };
    BitSet uncovered(memory_, vertices_);
    context.for_vertices(vertices_, [&](Vertex u) {
      if (u + 8 < vertices_) graph.prefetch_neighbours(u + 8, old.prices().data());
      if (std::ranges::any_of(graph.arcs(u), [&](const auto& arc) { return excess(u, arc) > 0; })) uncovered.set(u);
    });
    const auto rather_lift = [&](Vertex v) {
      return std::tuple(lifts[v] > 0, mates_[v] == kNoVertex, old.innermost_set(v) == 0, graph.arcs(v).size());
    };
    uncovered.for_each([&](Vertex u) {
      for (std::size_t i = 0; i < graph.arcs(u).size(); ++i) {
        const WeightedArc arc = graph.arcs(u)[i];
        Units left = excess(u, arc);
        if (left > 0) left -= lifts[u] + lifts[arc.to];
        if (left > 0) lifts[rather_lift(u) >= rather_lift(arc.to) ? u : arc.to] += left;
      }
    });
  }
  dissolve_blossoms_around(lifts.span());
  context.for_vertices(vertices_, [&](Vertex v) { prices_[v] += lifts[v]; });
}

// A dissolved blossom hands half its price to each of its vertices, which leaves its inner edges as they were.
template <class Units>
void BlossomSolver<Units>::dissolve_blossoms_around(std::span<const Units> lifts) {
  BitSet doomed(memory_, std::uint64_t{vertices_} * 3 / 2);
  for (Vertex v = 0; v < vertices_; ++v) {
    if (lifts[v] == 0) continue;
    for (Node node = forest_.link(v).parent; node != kNoNode && !doomed[node]; node = forest_.link(node).parent) {
      doomed.set(node);
    }
  }
  Units share = 0;
  const auto half_price = [&](Node node) { return doomed[node] ? forest_.blossom(node).price / 2 : 0; };
  const auto enter = [&](Node node) {
    if (forest_.is_blossom(node)) {
      share += half_price(node);
    } else {
      prices_[node] += share;
    }
  };
  forest_.for_each_outermost_blossom([&](Node root) {
    if (doomed[root]) forest_.walk(root, enter, [&](Node node) { share -= half_price(node); });
  });
  forest_.for_each_blossom([&](Node node) {
    if (doomed[node]) forest_.remove(node);
  });
}

template <class Units>
void BlossomSolver<Units>::unmatch_slack_edges(const WeightedAdjacency& graph, SolveContext& context) {
  const Dual current = dual();
  context.for_vertices(vertices_, [&](Vertex v) {
    const Vertex u = mates_[v];
    if (u == kNoVertex) return;
    const WeightedArc* const pair = graph.find(v, u);
    if (pair == nullptr || current.excess(u, v, gains_.halves<Units>(pair->weight)) != 0) mates_[v] = kNoVertex;
  });
}

template <class Units>
bool BlossomSolver<Units>::search(const WeightedAdjacency& graph, std::uint64_t work, std::uint64_t spared_roots,
                                  const SolveContext& context) {
  auto states = Search::load(memory_, prices_.span(), mates_.span(), forest_);
  prices_ = {};
  mates_ = {};
  bool solved = false;
  {
    Search trees(memory_, graph, gains_, forest_, states.span(), context.stop());
    constexpr std::uint64_t kNoLimit = Search::kNoLimit;
    const std::uint64_t per_edge = can_scale() ? tuning::kStepsPerEdgeBeforeScaling : tuning::kStepsPerEdge;
    const std::uint64_t steps = work < tuning::kMostWork ? work * per_edge * graph.edges() : kNoLimit;
    solved = trees.search_singly(tuning::kStepsPerRoot, work == 1 ? vertices_ / tuning::kFarRootsOneIn : kNoLimit) &&
             trees.search_together(steps, spared_roots);
  }
  prices_ = Array<Units>(memory_, vertices_);
  mates_ = Array<Vertex>(memory_, vertices_);
  Search::store(states.span(), prices_.span(), mates_.span());
  return solved;
}

// From the outside in. A base fixes the matching of every cycle that holds it, and so the bases of their
// other children.
template <class Units>
void BlossomSolver<Units>::match_inside_blossoms() {
  const auto set_base = [&](Node node, Vertex base) {
    if (forest_.is_blossom(node)) forest_.blossom(node).base = base;
  };
  BitSet done(memory_, std::uint64_t{vertices_} * 3 / 2);
  const auto enter = [&](Node outer) {
    if (!forest_.is_blossom(outer) || done[outer]) return;
    const Vertex base = forest_.blossom(outer).base;
    for (Node node = base; node != outer; node = forest_.link(node).parent) {
      done.set(node);
      set_base(node, base);
      forest_.match_cycle(node, [&](Node child) {
        const auto& link = forest_.link(child);
        mates_[link.from] = link.to;
        mates_[link.to] = link.from;
        set_base(child, link.from);
        set_base(link.next, link.to);
      });
    }
  };
  forest_.for_each_outermost_blossom([&](Node root) { forest_.walk(root, enter, [](Node) {}); });
}

template class BlossomSolver<std::int64_t>;
template class BlossomSolver<Int128>;

}  // namespace matchstream
