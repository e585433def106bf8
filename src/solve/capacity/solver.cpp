// An auction with a shrinking increment does the bulk of the work, and a search for each place that is left ends it.
#include "solve/capacity/solver.hpp"

#include <algorithm>
#include <climits>

#include "solve/capacity/bidding.hpp"
#include "solve/capacity/rounding.hpp"

namespace matchstream::capacity {
namespace {

constexpr int kIncrementStep = 8;
/// Searches take over when they would reopen one edge in so many. Those are short, but a straggler's may not be.
constexpr std::uint64_t kSettledShare = 8000;
constexpr std::uint64_t kStragglers = 8;
/// A finer increment will reopen much anyway, so one place may stay hungry for so many that this one reopened.
constexpr std::uint64_t kReopenedShare = 2048;
constexpr unsigned kTurns = 32;
/// Of a step. The rounding to whole steps makes up for the rest.
constexpr int kFinestShare = 1024;

std::uint64_t nodes_for(const GraphInfo& whole) { return whole.vertices * (whole.bipartite ? 1 : 2); }
std::uint64_t taken_for(const GraphInfo& whole, std::uint64_t pairs) { return pairs * (whole.bipartite ? 1 : 2); }

/// The mean of what the nodes' best free edges have above their prices, where that is anything.
template <class Units>
Units typical_excess(Flow<Units>& flow, SolveContext& context) {
  Int128 total = 0;
  std::uint64_t count = 0;
  for (Node x = 0; x < flow.first_right(); ++x) {
    const auto row = flow.row(x);
    context.poll(row.size() + 1);
    Units excess = 0;
    row.for_each(false, [&](std::size_t i) { excess = std::max(excess, row.worth(i) - flow[x].price); });
    if (excess == 0) continue;
    // An increment beyond the differences between a node's edges would only make them all look alike.
    Units least = row.worth(0);
    Units most = least;
    for (std::size_t i = 1; i < row.size(); ++i) {
      least = std::min(least, row.worth(i));
      most = std::max(most, row.worth(i));
    }
    total += std::min(excess, most - least) / 4;
    ++count;
  }
  return static_cast<Units>(total / std::max<std::uint64_t>(count, 1) * 4);
}

template <class Units>
void run_auction(Flow<Units>& flow, bool all_tie, SolveContext& context) {
  Bidding<Units> bidding(flow, context);
  if (all_tie) {  // Then the finest increment makes it push-relabel.
    bidding.reopen(1);
    bidding.settle(1, 0, UINT_MAX);
  } else {
    const std::uint64_t few = flow.graph().edges() / kSettledShare + 4;
    std::uint64_t above = UINT64_MAX;
    for (Units increment = typical_excess(flow, context) + 2;
         above > few && increment > 1 + flow.step() / kFinestShare;) {
      increment = increment / kIncrementStep + 1;
      above = bidding.reopen(increment);
      bidding.settle(increment, kStragglers + above / kReopenedShare, kTurns);
    }
  }
  // Rounding one side down and the other up leaves every taken edge at its prices or above, and most ties tight.
  const Units step = flow.step();
  for (Node x = 0; x < flow.nodes(); ++x) {
    flow[x].price = (flow[x].price + step / 2 - (flow.is_right(x) ? 1 : 0)) / step * step;
  }
  bidding.reopen(0);
}

}  // namespace

template <class Units>
std::uint64_t Solver<Units>::resting_bytes(const GraphInfo& whole, std::uint64_t pairs) {
  return nodes_for(whole) * sizeof(Units) + taken_for(whole, pairs) * sizeof(Edge);
}

template <class Units>
std::uint64_t Solver<Units>::solving_bytes(const GraphInfo& whole, std::uint64_t pairs, std::uint64_t edges) {
  const std::uint64_t per_node =
      sizeof(typename Flow<Units>::State) + std::max(Bidding<Units>::kBytesPerNode, PathSearch<Units>::kBytesPerNode);
  return resting_bytes(whole, pairs) + (nodes_for(whole) + 1) * per_node + BitSet::bytes_for(4 * edges) +
         (whole.bipartite ? 0 : taken_for(whole, pairs) * sizeof(Node));
}

template <class Units>
Solver<Units>::Solver(const GraphInfo& whole, const Capacities& capacities, const Gains& gains, Account& memory)
    : whole_(whole), capacities_(capacities), gains_(gains), prices_(memory, nodes_for(whole)) {}

template <class Units>
void Solver<Units>::solve(const WeightedAdjacency& graph, SolveContext& context,
                          const std::function<void(const PairList&)>& offer) {
  Flow<Units> flow(graph, whole_, capacities_, gains_, context.memory);
  for (Node x = 0; x < flow.nodes(); ++x) flow[x].price = prices_[x] * flow.step();
  for (const auto [u, v] : std::exchange(taken_, {})) {
    context.poll(8);
    flow.flip_between(u, whole_.bipartite ? v : flow.twin(v));
  }
  run_auction(flow, gains_.are_equal(), context);
  {
    PathSearch<Units> search(flow, context);
    for (Node x = 0; x < flow.nodes(); ++x) {
      while (flow.is_hungry(x)) search.feed(x);
    }
  }

  const auto for_each_taken = [&](const auto& visit) {
    for (Node x = 0; x < flow.first_right(); ++x) {
      const auto row = flow.row(x);
      row.for_each(true, [&](std::size_t i) { visit(WeightedEdge{x, row.arcs[i].to, row.arcs[i].weight}); });
    }
  };
  std::size_t count = 0;
  for_each_taken([&](const WeightedEdge&) { ++count; });
  taken_ = Array<Edge>(context.memory, std::exchange(count, 0));
  for_each_taken([&](const WeightedEdge& edge) { taken_[count++] = {edge.u, edge.v}; });
  for (Node x = 0; x < flow.nodes(); ++x) prices_[x] = flow[x].price / flow.step();

  if (!whole_.bipartite) Rounding<Units>(flow, context).round(count);
  offer([&](const EdgeCallback& visit) {
    for_each_taken([&](const WeightedEdge& edge) {
      if (edge.u < edge.v) visit(edge);
    });
  });
}

template class Solver<std::int64_t>;
template class Solver<Int128>;

}  // namespace matchstream::capacity
