// good-edges-levels: the insert-only algorithm of McGregor's lecture slides "Planar Matchings" (CMPSCI 711).
//
// The number g of good edges lies between the maximum matching size and α + 2 times that. Samples at the rates
// 1, 1/2, 1/4, ... run side by side, a sample that grows too large is cancelled, and the highest surviving rate
// gives g within 1 ± ε. One pass in any order, in O(α log(n) / ε²) words for each rate.
//
// Departures:
// - The slides cancel at 12ατ but analyse 36ατ, where τ = 10 ln(n) / ε². --paper-constants takes 36ατ;
//   the default is what the analysis needs for our confidence.
// - A stream with fewer edges than the samples may hold is run at rate 1 alone.
#include <cmath>

#include "common/estimators/setup.hpp"
#include "common/samples/parallel_rates.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

Task good_edges_levels(EstimateRun& run) {
  co_await settle_arboricity(run);
  RateSchedule schedule = {.slack = run.result.arboricity, .ratio = 2};
  if (run.parameters.paper_constants) {
    const double epsilon = *run.parameters.epsilon;
    const double tau = 10 * std::log(planned_size(run, kLongestPipe).vertices) / (epsilon * epsilon);
    schedule.cancel_above = 36 * static_cast<double>(run.result.arboricity) * tau;
  }
  co_await estimate_at_parallel_rates(run, schedule);
}

}  // namespace

extern const Algorithm kGoodEdgesLevels = {
    .name = "good-edges-levels",
    .summary = "the good edges again, from samples at parallel rates, as in McGregor's slides",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .least_memory = least_estimator_memory,
    .estimate = good_edges_levels,
};

}  // namespace matchstream
