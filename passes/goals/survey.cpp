#include "goals/survey.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>

#include "core/bit_set.hpp"

namespace matchstream::goals {
namespace {

WeightRange joined(const WeightRange& a, const WeightRange& b) {
  return {std::min(a.least, b.least), std::max(a.most, b.most), std::min(a.finest_step, b.finest_step)};
}

WeightRange range_of(std::span<const double> weights) {
  WeightRange range;
  for (const double weight : weights) {
    const auto bits = std::bit_cast<std::uint64_t>(weight);
    const int exponent = std::max(static_cast<int>(bits >> 52 & 0x7FF), 1) - 1075;
    const int step = weight == 0 ? range.finest_step : exponent + std::countr_zero(bits | std::uint64_t{1} << 52);
    range = joined(range, {weight, weight, step});
  }
  return range;
}

Task find_range(MatchRun& run, WeightRange& found) {
  WeightRange range;
  std::mutex mutex;
  const auto visit = [&](const EdgeBlock& block) {
    const WeightRange own = range_of(block.weight);
    const std::scoped_lock lock(mutex);
    range = joined(range, own);
  };
  if (!co_await run.scan(visit, {.weights = true, .parallel = true})) co_return;
  run.peers().merge(std::span(&range, 1), joined);
  found = range;
}

Task match_greedily(MatchRun& run, EdgeSpool& pairs) {
  Array<std::uint32_t> spare(run.memory(), run.graph().vertices);
  BitSet full(run.memory(), spare.size());
  for (Vertex v = 0; v < spare.size(); ++v) full.assign(v, (spare[v] = run.problem.capacities[v]) == 0);
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (full[block.u[i]] || full[block.v[i]] || (!run.problem.seeks_size() && block.weight[i] <= 0)) continue;
      for (const Vertex end : {block.u[i], block.v[i]}) full.assign(end, --spare[end] == 0);
      pairs.add({block.u[i], block.v[i], block.weight[i]});
    }
  };
  [[maybe_unused]] const bool complete = co_await run.scan(visit, {.weights = true});
}

}  // namespace

Task survey(MatchRun& run, Incumbent& best, WeightRange& range) {
  EdgeSpool pairs(run.tmp_dirs().front());
  std::array tasks{find_range(run, range), match_greedily(run, pairs)};
  // Each rank would find another greedy matching.
  Task both = together(std::span(tasks).first(run.peers().size() == 1 ? 2 : 1));
  co_await both;
  best.offer(pairs.list());
}

Task weigh(MatchRun& run, const EdgeSpool& pairs, Incumbent& best) {
  Array<Vertex> partner(run.memory(), run.graph().vertices, kNoVertex);
  Array<double> weights(run.memory(), partner.size(), -HUGE_VAL);
  pairs.for_each([&](const WeightedEdge& pair) { partner[std::min(pair.u, pair.v)] = std::max(pair.u, pair.v); });
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (partner[block.u[i]] == block.v[i]) weights[block.u[i]] = block.weight[i];
    }
  };
  if (!co_await run.scan(visit, {.weights = true, .parallel = true})) co_return;
  run.peers().merge(weights.span(), [](double a, double b) { return std::max(a, b); });
  best.offer([&](const EdgeCallback& show) {
    for (Vertex u = 0; u < partner.size(); ++u) {
      if (partner[u] != kNoVertex) show({u, partner[u], weights[u]});
    }
  });
}

}  // namespace matchstream::goals
