// good-edges: Algorithm 1 of McGregor and Vorotnikova, "A Simple, Space-Efficient, Streaming Algorithm for
// Matchings in Low Arboricity Graphs" (SOSA 2018).
//
// An edge is good if at most α later edges meet it at each end. E*, the most good edges of any prefix of the stream,
// lies between the maximum matching size and α + 2 times that. One sample of the good edges, whose rate halves
// whenever it outgrows its capacity, gives E* within 1 ± ε in one pass and O(log(n) / ε²) words, in any order.
//
// Departures:
// - Step 2b runs before 2a. As printed, a new edge would count against itself.
// - An edge tosses the coins of all later halvings when it is sampled, as in the paper's proof.
// - The capacity is what that proof needs for our confidence; --paper-constants makes it 40 ln(n) / ε².
// - The interval's upper end uses the good edges of the whole stream (Theorem 1), which are at most E*.
#include <bit>
#include <cmath>

#include "common/estimators/setup.hpp"
#include "common/samples/good_edge_sample.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kLevels = 128;  // Two 64-bit words of coin tosses.

/// The maximum is over every prefix, at every rate that the sample may reach.
TailBound tail_bound_for(double edges) { return TailBound(2 * (edges + 1) * (std::log2(edges + 1) + 2)); }

double wanted_capacity(const EstimateRun& run, const PlannedSize& size) {
  const double epsilon = *run.parameters.epsilon;
  if (run.parameters.paper_constants) return 40 * std::log(size.vertices) / (epsilon * epsilon);
  return 2 * (1 + epsilon) * tail_bound_for(size.insertions).count_needed(epsilon);
}

Task good_edges(EstimateRun& run) {
  co_await settle_arboricity(run);
  const PlannedSize size = planned_size(run, kLongestPipe);
  const auto wanted = static_cast<std::uint64_t>(std::min(std::ceil(wanted_capacity(run, size)), size.insertions));
  const std::uint64_t capacity = std::min(wanted, GoodEdgeSample::capacity_within(run.memory().available()) - 1);
  GoodEdgeSample sample(run.memory(), capacity + 1, run.result.arboricity, kLevels);

  Random random(run.seed);
  CoinTosses coins(1, random);
  std::uint32_t halvings = 0;
  double estimate = 0;
  double rate_at_estimate = 1;

  // A pick's level is the number of halvings that it survives.
  const GoodEdgeSample::Choose choose = [&](std::uint32_t count, auto& picks) {
    coins.toss(count, random,
               [&](std::uint32_t i) { picks.push_back({i, halvings + std::countr_zero(random.next())}); });
  };
  const GoodEdgeSample::Offer offer = [&](std::uint32_t level) {
    if (level < halvings) return;
    sample.keep(level);
    while (sample.size() > capacity) {
      sample.drop(halvings++);
      coins = CoinTosses(coins.rate() / 2, random);
    }
    if (const double now = static_cast<double>(sample.size()) / coins.rate(); now > estimate) {
      estimate = now;
      rate_at_estimate = coins.rate();
    }
  };
  const auto visit = [&](const EdgeBlock& block) { sample.feed(KeyedEdges(run, block), choose, offer); };
  const bool complete = co_await run.scan(visit);
  if (!complete) throw Interrupted();

  test_arboricity(run, [&](const VisitKeys& edge) { sample.for_each_edge(edge); });
  const TailBound tail = tail_bound_for(static_cast<double>(run.graph().edges));
  const auto at_the_end = static_cast<double>(sample.size());
  const Interval good = {tail.population(estimate * rate_at_estimate, rate_at_estimate).low,
                         tail.population(at_the_end, coins.rate()).high};
  run.result.details = {{"good_edges", at_the_end / coins.rate()}, {"capacity", static_cast<double>(capacity)}};
  report(run, {.estimate = estimate,
               .matching = matching_from_good_edges(run, good, run.result.arboricity),
               .rate = coins.rate(),
               .precise = capacity == wanted,
               .capped = capacity < wanted,
               .stored_items = std::min(sample.peak_size(), capacity)});
}

}  // namespace

extern const Algorithm kGoodEdges = {
    .name = "good-edges",
    .summary = "McGregor and Vorotnikova's estimate, within a factor of arboricity + 2, from one small sample",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .least_memory = least_estimator_memory,
    .estimate = good_edges,
};

}  // namespace matchstream
