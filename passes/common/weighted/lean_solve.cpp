#include "common/weighted/lean_solve.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "common/weighted/price_step.hpp"
#include "solve/tuning.hpp"

namespace matchstream {
namespace {

using Price = Candidates::Price;

/// A matching in which each vertex knows its pair's weight.
struct Pairs {
  void join(Vertex u, Vertex v, Price weight) {
    mate[u] = v;
    mate[v] = u;
    held[u] = held[v] = weight;
  }

  Array<Vertex> mate;
  Array<Price> held;
};

/// The auction's pairs in the double cover form paths and cycles. Each gives its heaviest matching.
class Rounding {
 public:
  /// `weights[v]` is that of the edge from v to `next[v]`. They turn into the weights that the vertices hold.
  Rounding(Array<Vertex> next, Array<Vertex> previous, Array<Price> weights)
      : next_(std::move(next)), pairs_{std::move(previous), std::move(weights)} {}

  Pairs round(SolveContext& context) && {
    Array<Vertex>& previous = pairs_.mate;
    // Most are cycles of two, which are pairs already.
    context.for_vertices(next_.size(), [&](Vertex v) {
      if (next_[v] == previous[v]) next_[v] = kDone;
    });
    for (const bool cycles : {false, true}) {
      for (Vertex v = 0; v < next_.size(); ++v) {
        context.poll();
        if (next_[v] != kDone && (cycles || previous[v] == kNoVertex)) follow(v);
      }
    }
    return std::move(pairs_);
  }

 private:
  static constexpr Vertex kDone = kNoVertex - 1;
  /// A longer path is cut, at the cost of one edge at most.
  static constexpr std::size_t kLongest = 4096;

  struct Step {
    Vertex vertex;
    Price weight;  // To the next.
  };

  void follow(Vertex start) {
    for (Vertex v = start; v != kNoVertex && next_[v] != kDone;) {
      path_.clear();
      for (; v != kNoVertex && next_[v] != kDone && path_.size() < kLongest; v = std::exchange(next_[v], kDone)) {
        path_.push_back({v, std::exchange(pairs_.held[v], 0)});
        pairs_.mate[v] = kNoVertex;
      }
      if (v == path_[0].vertex) {  // A matching leaves out one of any two edges in a row.
        const std::int64_t without_last = weigh();
        std::ranges::rotate(path_, path_.begin() + 1);
        if (weigh() < without_last) std::ranges::rotate(path_, path_.end() - 1);
      }
      weigh();
      for (std::size_t i = 0; i + 1 < path_.size(); ++i) {
        if (best_from_[i] == best_from_[i + 1]) continue;
        pairs_.join(path_[i].vertex, path_[i + 1].vertex, path_[i].weight);
        ++i;
      }
    }
  }

  std::int64_t weigh() {
    best_from_.assign(path_.size() + 1, 0);
    for (std::size_t i = path_.size() - 1; i-- > 0;) {
      best_from_[i] = std::max(best_from_[i + 1], path_[i].weight + best_from_[i + 2]);
    }
    return best_from_[0];
  }

  Array<Vertex> next_;
  Pairs pairs_;
  std::vector<Step> path_;
  std::vector<std::int64_t> best_from_;
};

/// Odd cycles, and bidders that were left over, leave vertices free that have a price. Each takes the neighbour that
/// the prices favour, whose old mate does the same, and so on. The steps up to the heaviest moment are kept.
void repair(const Candidates& candidates, std::span<const Price> prices, Pairs& pairs, SolveContext& context) {
  const auto wants_repair = [&](Vertex v) { return pairs.mate[v] == kNoVertex && prices[v] > 0; };
  // All chains together take about a step for every fourth vertex.
  const std::size_t longest =
      std::clamp<std::size_t>(prices.size() / 4 / (context.sum(prices.size(), wants_repair) + 1), 3, 64);
  struct Step {
    Vertex taker;
    Vertex taken;
    Vertex displaced;
    Price old_weight;
  };
  std::vector<Step> steps;
  const auto chain_from = [&](Vertex u) {
    std::int64_t gain = 0;
    std::int64_t best_gain = 0;
    std::size_t best_length = 0;
    steps.clear();
    while (u != kNoVertex && steps.size() < longest && gain + 2 * std::int64_t{prices[u]} > best_gain) {
      Price best = 0;
      Price weight = 0;
      Vertex v = kNoVertex;
      candidates.for_each_arc(u, [&, last = steps.empty() ? u : steps.back().taken](Vertex to, Price steps_to) {
        const Price worth = steps_to - (pairs.mate[to] == kNoVertex ? 0 : prices[to]);
        if (worth > best && to != last) std::tie(best, weight, v) = std::tuple(worth, steps_to, to);
      });
      if (v == kNoVertex) break;
      const Step step{u, v, pairs.mate[v], pairs.mate[v] == kNoVertex ? 0 : pairs.held[v]};
      steps.push_back(step);
      if (step.displaced != kNoVertex) pairs.mate[step.displaced] = kNoVertex;
      pairs.join(u, v, weight);
      gain += weight - step.old_weight;
      if (gain > best_gain) std::tie(best_gain, best_length) = std::tuple(gain, steps.size());
      u = step.displaced;
    }
    context.poll(16 * steps.size());
    for (; steps.size() > best_length; steps.pop_back()) {
      const Step& step = steps.back();
      pairs.mate[step.taker] = pairs.mate[step.taken] = kNoVertex;
      if (step.displaced != kNoVertex) pairs.join(step.taken, step.displaced, step.old_weight);
    }
  };
  for (Vertex v = 0; v < prices.size(); ++v) {
    context.poll();
    if (wants_repair(v)) chain_from(v);
  }
}

void scale_down(Auction<Candidates>& auction, Vertex vertices, Bidding bidding, SolveContext& context) {
  for (Price increment = std::max(bidding.first_increment, 1);; increment /= tuning::kLeanScaling) {
    auction.reopen(increment);
    const auto total = static_cast<double>(context.sum(vertices, [&](Vertex v) { return auction.twice_the_price(v); }));
    if (increment < tuning::kLeanScaling ||
        2.0 * increment * vertices <= bidding.last_fraction * std::abs(total - 2 * bidding.bonuses)) {
      return auction.settle(increment, tuning::kLastStragglersOneIn, bidding.last_turns);
    }
    auction.settle(increment, tuning::kLeanStragglersOneIn, tuning::kLeanTurns);
  }
}

}  // namespace

LeanSolution lean_solve(const Candidates& candidates, const GraphInfo& graph, std::span<const Price> old,
                        Array<Price> floors, Bidding bidding, SolveContext& context) {
  const Vertex vertices = candidates.vertices();
  const std::uint64_t left_vertices = graph.left_vertices;
  Array<Price> prices(context.memory, vertices);
  std::ranges::copy(old, prices.begin());
  Auction auction(candidates, left_vertices, std::move(prices), context);
  scale_down(auction, vertices, bidding, context);
  const auto price = [&](Vertex v) { return static_cast<Price>(auction.twice_the_price(v) / 2); };
  Array<Price> auctioned(context.memory, bidding.wants_auctioned ? vertices : 0);
  context.for_vertices(auctioned.size(), [&](Vertex v) { auctioned[v] = price(v); });
  prices = step_above_floors(old, price, std::move(floors), left_vertices, context);

  auto outcome = std::move(auction).outcome();
  Array<Vertex> next = std::move(outcome.partners[0]);
  Array<Price> weights = std::move(outcome.prices[0]);
  if (left_vertices != 0) {
    outcome.prices[1] = Array<Price>(context.memory, vertices);
    std::ranges::copy(weights, outcome.prices[1].begin());
  }
  context.for_vertices(
      vertices, [&](Vertex v) { weights[v] = next[v] == kNoVertex ? 0 : weights[v] + outcome.prices[1][next[v]]; });
  outcome.prices[1] = {};
  Pairs pairs = left_vertices != 0
                    ? Pairs{std::move(next), std::move(weights)}
                    : Rounding(std::move(next), std::move(outcome.partners[1]), std::move(weights)).round(context);
  repair(candidates, prices.span(), pairs, context);
  const std::uint64_t twice_the_gain =
      context.sum(vertices, [&](Vertex v) { return pairs.mate[v] == kNoVertex ? 0 : pairs.held[v]; });
  return {std::move(prices), std::move(auctioned), std::move(pairs.mate), static_cast<double>(twice_the_gain) / 2};
}

// The floors cover the edges that both ends turned away, and each vertex now covers those that it kept.
Array<Price> covering_prices(const Candidates& candidates, std::span<const Price> prices, SolveContext& context) {
  Array<Price> proof(context.memory, prices.size());
  context.for_vertices(prices.size(), [&](Vertex v) {
    if (v + 8 < prices.size()) candidates.prefetch_neighbours(v + 8, prices.data());
    Price enough = prices[v];
    candidates.for_each_arc(v, [&](Vertex to, Price weight) { enough = std::max(enough, weight - prices[to]); });
    proof[v] = enough;
  });
  return proof;
}

}  // namespace matchstream
