// vertex-sample-dynamic: section 3.3 of Cormode, Jowhari, Monemizadeh and Muthukrishnan, "The Sparse Awakens"
// (ESA 2017): vertex-sample for streams with deletions, with a kernel in place of the greedy matching.
// One pass, in O(n^(2/3)) words for a fixed arboricity if the stream has O(n) updates.
//
// Departures:
// - The paper limits the vertices that merely look low by an argument that deletions defeat: a star whose centre
//   loses decoy edges makes all its leaves count. So once an edge is deleted, the interval's lower end comes only
//   from the high-degree vertices and from matchings that were really found, and the paper's factor is not claimed.
// - By default the rate is that of vertex-sample, or more in a small graph, and the kernel is small.
//   --paper-constants takes t = (8βnc / ε²)^(1/3) and p = 8β² / (ε²t), which is above 1 for any real graph.
// - l(w) and the halving of the rate are as in vertex-sample.
#include <algorithm>
#include <cmath>

#include "common/samples/neighbourhood_sample.hpp"
#include "common/samples/small_matching.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

Task vertex_sample_dynamic(EstimateRun& run) {
  co_await settle_arboricity(run);
  const PlannedSize size = planned_size(run, kLongestPipe);
  const double epsilon = *run.parameters.epsilon;
  const double paper_t = std::cbrt(8 * NeighbourhoodSample::factor(run) * size.vertices *
                                   static_cast<double>(run.result.arboricity) / (epsilon * epsilon));
  const double practical_t = std::min(NeighbourhoodSample::balance_point(run, size), size.vertices / 4);
  const double t = run.parameters.paper_constants ? paper_t : practical_t;
  SmallMatching kernel(run, paper_t);
  Finding finding;
  {
    NeighbourhoodSample sample(run, size, NeighbourhoodSample::rate_for(run, t));
    const auto visit = [&](const EdgeBlock& block) {
      for (std::size_t i = 0; i < block.size(); ++i) {
        kernel.toggle({block.u[i], block.v[i]});
        if (!block.deleted.empty() && block.deleted[i] != 0) {
          sample.erase(block.u[i], block.v[i]);
        } else {
          sample.insert(block.u[i], block.v[i]);
        }
      }
    };
    const bool complete = co_await run.scan(visit);
    if (!complete) throw Interrupted();
    finding = sample.finish();
  }
  const bool small = kernel.refine(finding);
  report(run, finding);
  if (!small && finding.rate < 1 && run.graph().records > run.graph().edges) {
    run.result.guarantee_holds = false;
    run.result.notes.emplace_back(
        "Deletions can inflate this statistic beyond the paper's factor. The interval does not rely on that factor.");
  }
}

}  // namespace

extern const Algorithm kVertexSampleDynamic = {
    .name = "vertex-sample-dynamic",
    .summary = "vertex-sample for streams with deletions, with a sketch for small matchings",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .deletions = true,
    .least_memory = least_estimator_memory,
    .estimate = vertex_sample_dynamic,
};

}  // namespace matchstream
