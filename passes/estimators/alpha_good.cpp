// alpha-good: Algorithms 3 and 4 of Cormode, Jowhari, Monemizadeh and Muthukrishnan, "The Sparse Awakens:
// Streaming Algorithms for Matching Size Estimation in Sparse Graphs" (ESA 2017).
//
// For arboricity c, E_α is the set of edges with at most α = 6c later edges at each end, and 3|E_6c| lies between
// the maximum matching size and 22.5c + 6 times that (Lemma 6). In a forest |E_1| is within a factor 2 (Lemma 7).
// Samples at rates that fall by 1 + ε give the count within 1 ± ε, in one pass in any order.
//
// Departures:
// - The interval uses McGregor and Vorotnikova's later analysis of the same set: M <= |E_6c| <= (6c + 2)M.
// - By default a level ends at what our confidence needs, the highest surviving rate answers, and the rates fall by
//   at least 1.1. --paper-constants takes τ = 64α² ln(n) / (cε²), the paper's choice of level, and at least 1.01.
// - A stream with fewer edges than the samples may hold is run at rate 1 alone.
// - Where the paper would fail for want of a level, the lowest rate answers, with the interval that it earns.
#include <algorithm>
#include <cmath>

#include "common/estimators/setup.hpp"
#include "common/samples/parallel_rates.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

Task alpha_good(EstimateRun& run) {
  co_await settle_arboricity(run);
  const double epsilon = *run.parameters.epsilon;
  const std::uint64_t c = run.result.arboricity;
  const bool forest = c == 1;
  RateSchedule schedule = {.slack = forest ? 1 : 6 * c, .ratio = 1 + std::max(epsilon, 0.1), .scale = forest ? 1.0 : 3};
  if (run.parameters.paper_constants) {
    const auto alpha = static_cast<double>(schedule.slack);
    const double unit = std::log(planned_size(run, kLongestPipe).vertices) / (epsilon * epsilon);
    schedule.ratio = 1 + std::max(epsilon, 0.01);
    schedule.cancel_above = 64 * alpha * alpha * unit / static_cast<double>(c);
    schedule.choose_up_to = 8 * unit * schedule.ratio;
  }
  co_await estimate_at_parallel_rates(run, schedule);
  if (forest && run.parameters.arboricity) {
    run.result.notes.emplace_back("`arboricity=1` says that the graph is a forest; the factor 2 needs that.");
  }
}

}  // namespace

extern const Algorithm kAlphaGood = {
    .name = "alpha-good",
    .summary = "Cormode et al.'s estimate in polylogarithmic space; within a factor of 2 on forests",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .least_memory = least_estimator_memory,
    .estimate = alpha_good,
};

}  // namespace matchstream
