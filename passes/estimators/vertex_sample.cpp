// vertex-sample: Algorithms 1 and 2 of Cormode, Jowhari, Monemizadeh and Muthukrishnan, "The Sparse Awakens"
// (ESA 2017).
//
// A greedy matching is kept while it has fewer than t edges; if it ends with r of them, the answer is 2r. Otherwise
// a vertex sample counts the vertices of degree above μ = 2c + 1, and the others that have a low neighbour, which is
// within a factor (2c + 1)(2c + 2)(1 + ε). One pass in any order, in O(√n) words for a fixed arboricity c.
//
// Departures:
// - l(w) counts every later edge at w, as the paper's prose says. Its pseudocode counts only the stored ones.
// - A sampled vertex stores no more edges once it is high, and the rate halves if the sample outgrows its room.
// - By default the rate and t give the statistic itself, not its worst case, within 1 ± ε.
//   --paper-constants takes t = β√(8nc) / ε and p = 8β² / (ε²t).
// - The interval uses tighter bounds than the paper's: see neighbourhood_sample.cpp.
#include <algorithm>

#include "common/samples/neighbourhood_sample.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

constexpr double kGuessedPipeEdges = 0x1p22;

/// Task 1 of Algorithm 2.
class BoundedGreedy {
 public:
  static std::uint64_t limit_within(std::uint64_t bytes) { return bytes / KeyTable<bool>::bytes_for(2); }

  BoundedGreedy(Account& account, std::uint64_t limit) : matched_(account, 2 * limit) {}

  void insert(Key u, Key v) {
    if (gave_up() || matched_.find(u) != nullptr || matched_.find(v) != nullptr) return;
    matched_[u] = true;
    matched_[v] = true;
  }

  [[nodiscard]] bool gave_up() const { return matched_.room() == 0; }
  [[nodiscard]] std::uint64_t size() const { return matched_.size() / 2; }

 private:
  KeyTable<bool> matched_;
};

Task vertex_sample(EstimateRun& run) {
  co_await settle_arboricity(run);
  const PlannedSize size = planned_size(run, kGuessedPipeEdges);
  const double t = NeighbourhoodSample::balance_point(run, size);
  const double rate = NeighbourhoodSample::rate_for(run, t);
  const auto wanted = static_cast<std::uint64_t>(std::min(t, size.vertices / 2 + 1));
  const std::uint64_t limit = std::min(wanted, BoundedGreedy::limit_within(run.memory().available() / 3));
  BoundedGreedy greedy(run.memory(), limit);
  NeighbourhoodSample sample(run, size, rate);

  const auto visit = [&](const EdgeBlock& block) {
    const KeyedEdges edges(run, block);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      greedy.insert(edges.key(i, 0), edges.key(i, 1));
      sample.insert(edges.key(i, 0), edges.key(i, 1));
    }
  };
  const bool complete = co_await run.scan(visit);
  if (!complete) throw Interrupted();

  Finding finding = sample.finish();
  const auto r = static_cast<double>(greedy.size());
  if (greedy.gave_up()) {
    finding.matching = finding.matching & Interval{r};
    finding.precise |= limit == wanted && finding.rate == rate;
    finding.capped |= limit < wanted;
  } else {
    finding.estimate = 2 * r;
    finding.matching = {r, 2 * r};
    finding.certain = finding.precise = true;
  }
  finding.stored_items += greedy.size();
  run.result.details["greedy_matching"] = r;
  run.result.details["small_matching_limit"] = static_cast<double>(limit);
  report(run, finding);
}

}  // namespace

extern const Algorithm kVertexSample = {
    .name = "vertex-sample",
    .summary = "Cormode et al.'s estimate from sampled vertices and their neighbours",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .least_memory = least_estimator_memory,
    .estimate = vertex_sample,
};

}  // namespace matchstream
