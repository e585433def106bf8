// Keeps the sample of Cormode et al.'s Algorithm 1, and turns its counts into an interval.
//
// With h high vertices, and w edges between low ones that touch the vertices N, the interval rests on:
// - M <= h + |N|/2. Every sampled vertex of N is in S1, as a counter never exceeds the degree.
// - (μ + 1 - c)h + w <= (μ + 2)M, which is McGregor and Vorotnikova's Theorem 1 with a slack of μ.
// - Without deletions, a vertex outside N is in S1 only if it is among the last μ neighbours of a high vertex.
//   So S1 and S2 are drawn from at most (μ + 1)h + 2w <= 2(μ + 2)M vertices.
#include "common/samples/neighbourhood_sample.hpp"

#include <algorithm>
#include <cmath>

#include "common/estimators/refutation.hpp"

namespace matchstream {
namespace {

Key edge_key(Key u, Key v) { return std::min(mix(mix(u) * kGoldenRatio + v), kNoKey - 1); }

double count_needed(const EstimateRun& run) {
  const double epsilon = *run.parameters.epsilon;
  if (!run.parameters.paper_constants) return VertexCoins::planned_tail_bound().count_needed(epsilon);
  const double lambda = epsilon / NeighbourhoodSample::factor(run);
  return 8 / (lambda * lambda);
}

}  // namespace

double NeighbourhoodSample::balance_point(const EstimateRun& run, const PlannedSize& size) {
  const double edge_ends =
      run.parameters.paper_constants ? size.vertices * static_cast<double>(run.result.arboricity) : 2 * size.insertions;
  return std::ceil(std::sqrt(count_needed(run) * edge_ends));
}

double NeighbourhoodSample::rate_for(const EstimateRun& run, double t) { return std::min(1.0, count_needed(run) / t); }

NeighbourhoodSample::Capacity NeighbourhoodSample::plan(EstimateRun& run, const PlannedSize& size, double rate) {
  constexpr double kRoomForChance = 1.5;
  const double edges = std::min(size.insertions, kRoomForChance * 2 * rate * size.insertions + 256);
  const double vertices = std::min(size.vertices, kRoomForChance * rate * size.vertices + edges) + 2;
  const auto within = [&](double share) {
    return Capacity{static_cast<std::uint64_t>(share * vertices), static_cast<std::uint64_t>(share * edges), share < 1};
  };
  const Capacity wanted = within(1);
  const std::uint64_t bytes = KeyTable<Counter>::bytes_for(wanted.vertices) + KeyTable<Ends>::bytes_for(wanted.edges);
  const double share = static_cast<double>(run.memory().available() - kKiB) / static_cast<double>(bytes);
  const Capacity fitting = within(std::min(1.0, share));
  return {std::max<std::uint64_t>(fitting.vertices, 2), std::max<std::uint64_t>(fitting.edges, 1), fitting.capped};
}

NeighbourhoodSample::NeighbourhoodSample(EstimateRun& run, const PlannedSize& size, double rate)
    : run_(&run),
      planned_rate_(rate),
      degree_limit_(static_cast<std::int64_t>(degree_limit(run))),
      deletions_(run.graph().records > run.graph().edges),
      coins_(run.seed, rate),
      capacity_(plan(run, size, rate)),
      counters_(run.memory(), capacity_.vertices),
      edges_(run.memory(), capacity_.edges) {}

// Without deletions a high vertex stays high, so its further edges would never be looked at.
bool NeighbourhoodSample::keeps_edges(Key vertex) {
  return coins_.sampled(vertex) && (deletions_ || counters_[vertex].degree < degree_limit_);
}

bool NeighbourhoodSample::is_needless(Key vertex, const Counter& counter) const {
  return counter.stored_edges == 0 && (counter.degree == 0 || !coins_.sampled(vertex));
}

void NeighbourhoodSample::insert(Key u, Key v) {
  while ((counters_.room() < 2 || edges_.room() == 0) && (coins_.sampled(u) || coins_.sampled(v))) halve();
  if (keeps_edges(u) || keeps_edges(v)) {
    edges_[edge_key(u, v)] = {u, v};
    ++counters_[u].stored_edges;
    ++counters_[v].stored_edges;
    peak_items_ = std::max<std::uint64_t>(peak_items_, counters_.size() + edges_.size());
  }
  for (const Key end : {u, v}) {
    if (Counter* counter = counters_.find(end)) ++counter->degree;
  }
}

void NeighbourhoodSample::erase(Key u, Key v) {
  const bool stored = coins_.sampled(u) || coins_.sampled(v);
  if (stored) edges_.erase(edge_key(u, v));
  for (const Key end : {u, v}) {
    Counter* counter = counters_.find(end);
    if (counter == nullptr) continue;
    --counter->degree;
    counter->stored_edges -= stored ? 1 : 0;
    if (is_needless(end, *counter)) counters_.erase(end);
  }
}

void NeighbourhoodSample::halve() {
  coins_.halve();
  edges_.erase_if([&](Key, const Ends& ends) {
    if (coins_.sampled(ends[0]) || coins_.sampled(ends[1])) return false;
    for (const Key end : ends) --counters_[end].stored_edges;
    return true;
  });
  counters_.erase_if([&](Key vertex, const Counter& counter) { return is_needless(vertex, counter); });
}

Finding NeighbourhoodSample::finish() {
  test_arboricity(
      *run_, [&](const VisitKeys& visit) { edges_.for_each([&](Key, const Ends& ends) { visit(ends[0], ends[1]); }); });
  double matched_edges = 0;
  edges_.for_each([&](Key, const Ends& ends) {
    Counter& u = counters_[ends[0]];
    Counter& v = counters_[ends[1]];
    u.has_low_neighbour |= v.degree <= degree_limit_;
    v.has_low_neighbour |= u.degree <= degree_limit_;
    if (u.matched || v.matched) return;
    u.matched = v.matched = true;
    ++matched_edges;
  });
  double low = 0;   // |S1|
  double high = 0;  // |S2|
  counters_.for_each([&](Key vertex, const Counter& counter) {
    if (!coins_.sampled(vertex)) return;
    if (counter.degree > degree_limit_) {
      ++high;
    } else if (counter.has_low_neighbour) {
      ++low;
    }
  });

  const double rate = coins_.rate();
  const TailBound tail = coins_.tail_bound();
  const auto mu = static_cast<double>(degree_limit_);
  const auto c = static_cast<double>(run_->result.arboricity);
  Interval matching = {std::max(matched_edges, tail.population(high, rate).low * (mu + 1 - c) / (mu + 2)),
                       tail.population(high + low / 2, rate).high};
  // Deletions can make any number of vertices look low, unless every counter is a true degree.
  if (!deletions_ || rate >= 1) matching = matching & Interval{tail.population(high + low, rate).low / (2 * mu + 4)};

  run_->result.details["sample_statistic"] = (low + high) / rate;
  run_->result.details["high_degree_vertices"] = high / rate;
  return {.estimate = (low + high) / rate,
          .matching = matching,
          .rate = rate,
          .precise = low + high >= tail.count_needed(*run_->parameters.epsilon),
          .capped = capacity_.capped && rate < planned_rate_,
          .stored_items = peak_items_};
}

}  // namespace matchstream
