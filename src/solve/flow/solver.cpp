// Cost scaling does the bulk of the work: auctions with an increment that shrinks. Its prices are then rounded to whole
// steps, and a path search for each place that is left makes them exact.
#include "solve/flow/solver.hpp"

#include <algorithm>
#include <cassert>
#include <optional>

#include "solve/flow/bidding.hpp"
#include "solve/flow/rounding.hpp"

namespace matchstream::flow {
namespace {

std::uint64_t nodes_for(const GraphInfo& graph) { return graph.vertices * (graph.bipartite ? 1 : 2); }
std::uint64_t taken_for(const GraphInfo& graph, std::uint64_t pairs) { return pairs * (graph.bipartite ? 1 : 2); }

/// The phases of one solve. It may throw `SolveContext::Stopped`, and then leaves no node crowded.
template <class Units>
class Scaling {
 public:
  Scaling(Flow<Units>& flow, SolveContext& context) : flow_(flow), context_(context), bidding_(flow, context) {}

  /// If all gains tie, the finest increment makes it push-relabel.
  void run(bool all_tie) try {
    if (all_tie) {
      bidding_.reopen(1);
      bidding_.settle(1, 0);
    } else {
      auto [violated, increment] = measure_violation();
      // A few paths may be short, or each may cross the whole graph. Only a try tells.
      if (violated <= flow_.nodes() / tuning::kViolatedForPathsOneIn && search_paths(flow_.graph().edges())) return;
      do {
        increment = increment / tuning::kFlowScaling + 1;
        violated = bidding_.reopen(increment);
        bidding_.settle(increment, tuning::kFlowStragglers);
      } while (violated > 2 * tuning::kFlowStragglers + flow_.nodes() / tuning::kSettledNodesOneIn &&
               increment > 1 + flow_.step() / tuning::kFinestIncrementOneIn);
    }
    search_paths(UINT64_MAX);
  } catch (const SolveContext::Stopped&) {
    bidding_.shed_all();
    throw;
  }

 private:
  struct Violation {
    std::uint64_t nodes;  // That have a free edge of positive excess, or are hungry.
    Units typical;        // How far their prices may have to move.
  };

  /// An increment beyond the differences between a node's edges would only make them all look alike.
  Violation measure_violation() {
    Int128 total = 0;
    std::uint64_t count = 0;
    for (Node x = 0; x < flow_.first_right(); ++x) {
      if (x + 4 < flow_.first_right()) flow_.prefetch_prices(x + 4);
      context_.poll(8);
      Units excess = flow_.is_hungry(x) ? flow_.price[x] - flow_.next_floor(x) : 0;
      std::optional<std::pair<Units, Units>> gains;
      flow_.for_each_free(x, [&](const auto& edge) {
        excess = std::max(excess, flow_.worth(edge) - flow_.price[x]);
        const auto [least, most] = gains.value_or(std::pair(edge.gain, edge.gain));
        gains = {std::min(least, edge.gain), std::max(most, edge.gain)};
      });
      if (excess == 0 || !gains) continue;
      total += std::min(excess, gains->second - gains->first) >> kHeadroomBits;
      ++count;
    }
    return {count, static_cast<Units>(total / std::max<std::uint64_t>(count, 1)) << kHeadroomBits};
  }

  /// Returns false if it gave up after so many steps.
  bool search_paths(std::uint64_t most_steps) {
    // Rounding one side down and the other up leaves no taken edge a negative excess, and most ties tight.
    const Units step = flow_.step();
    for (Node x = 0; x < flow_.nodes(); ++x)
      flow_.price[x] = (flow_.price[x] + step / 2 - (flow_.is_right(x) ? 1 : 0)) & -step;
    bidding_.reopen(0);
    PathSearch<Units> search(flow_, context_);
    for (Node x = 0; x < flow_.nodes(); ++x) {
      for (; flow_.is_hungry(x); search.feed(x)) {
        if (search.steps() > most_steps) return false;
      }
    }
    return true;
  }

  /// So that the sum over all nodes fits.
  static constexpr int kHeadroomBits = sizeof(Units) > sizeof(std::int64_t) ? 24 : 0;

  Flow<Units>& flow_;
  SolveContext& context_;
  Bidding<Units> bidding_;
};

template <class Units>
[[maybe_unused]] bool is_optimal(Flow<Units>& flow) {
  bool holds = true;
  for (Node x = 0; x < flow.nodes(); ++x) {
    holds &= !flow.is_hungry(x) && flow.room(x) >= 0 && flow.price[x] >= flow.last_floor(x);
    flow.for_each_taken(x, [&](const auto& edge) { holds &= flow.worth(edge) >= flow.price[x]; });
    flow.for_each_free(x, [&](const auto& edge) { holds &= flow.worth(edge) <= flow.price[x]; });
  }
  return holds;
}

/// Lets single nodes take the positive excess of their edges into their prices, and returns what is left of it.
/// Once the flow is `optimal`, only its pairs have any.
template <class Units>
Int128 fold_surplus(Flow<Units>& flow, bool optimal) {
  Int128 surplus = 0;
  for (Node x = 0; x < flow.first_right(); ++x) {
    const auto fold = [&](const auto& edge) {
      const Units excess = std::max<Units>(flow.worth(edge) - flow.price[x], 0);
      if (flow.is_single(x) || flow.is_single(edge.other)) {
        flow.price[flow.is_single(x) ? x : edge.other] += excess;
      } else {
        surplus += excess / flow.step();
      }
    };
    flow.for_each_taken(x, fold);
    if (!optimal) flow.for_each_free(x, fold);
  }
  return surplus;
}

}  // namespace

template <class Units>
std::uint64_t Solver<Units>::resting_bytes(const GraphInfo& graph, std::uint64_t pairs) {
  return nodes_for(graph) * sizeof(Units) + taken_for(graph, pairs) * sizeof(Edge);
}

template <class Units>
std::uint64_t Solver<Units>::solving_bytes(const GraphInfo& graph, std::uint64_t pairs, const Problem& problem) {
  const std::uint64_t per_node = Flow<Units>::kBytesPerNode + Bidding<Units>::kBytesPerNode +
                                 std::max(PathSearch<Units>::kBytesPerNode, GlobalUpdate<Units>::kBytesPerNode) +
                                 (problem.has_minimums ? sizeof(std::int32_t) : 0);
  const std::uint64_t options =
      problem.capacities.are_default() ? 0 : graph.vertices * sizeof(typename Flow<Units>::Edge);
  return (nodes_for(graph) + 2) * per_node + options +
         taken_for(graph, pairs) * (sizeof(Edge) + (graph.bipartite ? 0 : sizeof(Node)));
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
void Solver<Units>::start_from(Array<Units> prices, std::span<const Vertex> mates, Account& memory) {
  prices_ = std::move(prices);
  const std::span left = mates.first(network_.graph.left_vertices);
  taken_ = Array<Edge>(memory, left.size() - std::ranges::count(left, kNoVertex));
  Edge* next = taken_.begin();
  for (Vertex u = 0; u < left.size(); ++u) {
    if (left[u] != kNoVertex) *next++ = {u, left[u]};
  }
}

template <class Units>
bool Solver<Units>::solve(const WeightedAdjacency& graph, SolveContext& context, const Offer& offer) {
  const bool bipartite = network_.graph.bipartite;
  Flow<Units> flow(graph, network_, std::move(prices_), context.memory);
  for (const auto [u, v] : std::exchange(taken_, {})) {
    if (graph.find(u, v) == nullptr) continue;  // The pairs of `start_from` need not be edges, or fit its prices.
    const auto edge = flow.edge(u, bipartite ? v : flow.twin(v));
    if (flow.worth(edge) < flow.last_floor(u)) continue;
    flow.price[u] = std::min(flow.price[u], flow.worth(edge));
    flow.set(u, edge, true);
  }
  bool solved = false;
  try {
    Scaling<Units>(flow, context).run(network_.gains.only_count());
    solved = true;
  } catch (const SolveContext::Stopped&) {
    for (Units& price : flow.price) price = (price + flow.step() - 1) & -flow.step();
  }
  assert(!solved || is_optimal(flow));

  surplus_ = fold_surplus(flow, solved);
  prices_ = Array<Units>(context.memory, flow.nodes());
  std::ranges::transform(flow.price, prices_.begin(), [&](Units price) { return price / flow.step(); });
  const auto for_each_taken = [&](const auto& visit) {
    for (Node x = 0; x < flow.first_right(); ++x)
      flow.for_each_taken(x, [&](const auto& edge) { visit(x, flow.vertex(edge.other)); });
  };
  std::size_t count = 0;
  for_each_taken([&](Vertex, Vertex) { ++count; });
  taken_ = Array<Edge>(context.memory, std::exchange(count, 0));
  for_each_taken([&](Vertex u, Vertex v) { taken_[count++] = {u, v}; });

  if (!bipartite && !solved) return false;
  if (!bipartite) Rounding<Units>(flow, context).round(count);
  offer([&](const EdgeCallback& visit) {
    for_each_taken([&](Vertex u, Vertex v) {
      if (u < v) visit({u, v, graph.find(u, v)->weight});
    });
  });
  return solved;
}

template class Solver<std::int64_t>;
template class Solver<Int128>;

}  // namespace matchstream::flow
