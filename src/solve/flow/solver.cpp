// An auction with a shrinking increment does the bulk of the work, and a search for each place that is left ends it.
#include "solve/flow/solver.hpp"

#include <algorithm>
#include <cassert>
#include <climits>

#include "solve/flow/bidding.hpp"
#include "solve/flow/rounding.hpp"

namespace matchstream::flow {
namespace {

std::uint64_t nodes_for(const GraphInfo& graph) { return graph.vertices * (graph.bipartite ? 1 : 2); }
std::uint64_t taken_for(const GraphInfo& graph, std::uint64_t pairs) { return pairs * (graph.bipartite ? 1 : 2); }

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
    const std::uint64_t few = flow.graph().edges() / tuning::kSettledEdgesOneIn + 4;
    std::uint64_t above = UINT64_MAX;
    for (Units increment = typical_excess(flow, context) + 2;
         above > few && increment > 1 + flow.step() / tuning::kFinestIncrementOneIn;) {
      increment = increment / tuning::kFlowScaling + 1;
      above = bidding.reopen(increment);
      bidding.settle(increment, tuning::kFlowStragglers + above / tuning::kReopenedOneIn, tuning::kFlowTurns);
    }
  }
  // Rounding one side down and the other up leaves every taken edge at its prices or above, and most ties tight.
  const Units step = flow.step();
  for (Node x = 0; x < flow.nodes(); ++x) {
    flow[x].price = (flow[x].price + step / 2 - (flow.is_right(x) ? 1 : 0)) & -step;
  }
  bidding.reopen(0);
}

template <class Units>
[[maybe_unused]] bool is_optimal(Flow<Units>& flow) {
  bool holds = true;
  for (Node x = 0; x < flow.nodes(); ++x) {
    const auto row = flow.row(x);
    const Units price = flow[x].price;
    holds &= !flow.is_hungry(x) && flow.room(x) >= 0 && price >= flow.last_floor(x);
    for (std::size_t i = 0; i < row.size(); ++i)
      holds &= row.is_taken(i) ? row.worth(i) >= price : row.worth(i) <= price;
  }
  return holds;
}

}  // namespace

template <class Units>
std::uint64_t Solver<Units>::resting_bytes(const GraphInfo& graph, std::uint64_t pairs) {
  return nodes_for(graph) * sizeof(Units) + taken_for(graph, pairs) * sizeof(Edge);
}

template <class Units>
std::uint64_t Solver<Units>::solving_bytes(const GraphInfo& graph, std::uint64_t pairs, bool has_minimums) {
  const std::uint64_t per_node = sizeof(typename Flow<Units>::State) +
                                 std::max(Bidding<Units>::kBytesPerNode, PathSearch<Units>::kBytesPerNode) +
                                 (has_minimums ? sizeof(std::int32_t) : 0);
  return resting_bytes(graph, pairs) + (nodes_for(graph) + 1) * per_node +
         (graph.bipartite ? 0 : taken_for(graph, pairs) * sizeof(Node));
}

template <class Units>
Solver<Units>::Solver(Network network, Account& memory)
    : network_(std::move(network)), prices_(memory, nodes_for(network_.graph)) {
  for (Node x = 0; x < prices_.size(); ++x) {
    if (network_.load(x % network_.graph.vertices).most == 0)
      prices_[x] = 3 * static_cast<Units>(network_.gains.span());
  }
}

template <class Units>
void Solver<Units>::solve(const WeightedAdjacency& graph, SolveContext& context,
                          const std::function<void(const PairList&)>& offer) {
  const bool bipartite = network_.graph.bipartite;
  Flow<Units> flow(graph, network_, context.memory);
  for (Node x = 0; x < flow.nodes(); ++x) flow[x].price = prices_[x] * flow.step();
  for (const auto [u, v] : std::exchange(taken_, {})) {
    context.poll(8);
    flow.flip(u, bipartite ? v : flow.twin(v));
  }
  run_auction(flow, network_.gains.only_count(), context);
  {
    PathSearch<Units> search(flow, context);
    for (Node x = 0; x < flow.nodes(); ++x) {
      while (flow.is_hungry(x)) search.feed(x);
    }
  }
  assert(is_optimal(flow));

  const auto for_each_taken = [&](const auto& visit) {
    for (Node x = 0; x < flow.first_right(); ++x) {
      const auto row = flow.row(x);
      row.for_each(true, [&](std::size_t i) { visit(WeightedEdge{x, row.arcs[i].to, row.arcs[i].weight}); });
    }
  };
  for (Node x = 0; x < flow.nodes(); ++x) prices_[x] = flow[x].price / flow.step();
  std::size_t count = 0;
  for_each_taken([&](const WeightedEdge&) { ++count; });
  taken_ = Array<Edge>(context.memory, std::exchange(count, 0));
  surplus_ = 0;
  for_each_taken([&](const WeightedEdge& edge) {
    taken_[count++] = {edge.u, edge.v};
    const Node right = bipartite ? edge.v : flow.twin(edge.v);
    const Units excess = network_.gains.of<Units>(edge.weight) - prices_[edge.u] - prices_[right];
    // A vertex with one place can take its pair's excess into its price.
    if (network_.load(edge.u).most == 1 || network_.load(edge.v).most == 1) {
      prices_[network_.load(edge.u).most == 1 ? edge.u : right] += excess;
    } else {
      surplus_ += excess;
    }
  });

  if (!bipartite) Rounding<Units>(flow, context).round(count);
  offer([&](const EdgeCallback& visit) {
    for_each_taken([&](const WeightedEdge& edge) {
      if (edge.u < edge.v) visit(edge);
    });
  });
}

template class Solver<std::int64_t>;
template class Solver<Int128>;

}  // namespace matchstream::flow
