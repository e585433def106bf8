// Inverts the Chernoff bound, and words an estimator's result.
#include "common/estimators/interval.hpp"

#include <fmt/format.h>

#include <cmath>

#include "common/estimators/refutation.hpp"
#include "common/trivial_bounds.hpp"

namespace matchstream {
namespace {

void set_interval(EstimateRun& run, Interval matching) {
  constexpr double kRounding = 1e-9;  // A bound that is a whole number must not be rounded past itself.
  const GraphInfo& graph = run.graph();
  const auto most = static_cast<double>(run.piped ? graph.edges : std::min(graph.edges, most_pairs(graph)));
  run.result.lower_bound = std::clamp(std::ceil(matching.low * (1 - kRounding)), std::min(1.0, most), most);
  run.result.upper_bound = std::clamp(std::floor(matching.high * (1 + kRounding)), run.result.lower_bound, most);
}

}  // namespace

TailBound::TailBound(double events) : exponent_(std::log(events / kRisk)) {}

Interval TailBound::population(double count, double rate) const {
  if (rate >= 1) return {count, count};
  const double excess = std::sqrt(exponent_ * (2 * count + exponent_ / 4)) - exponent_ / 2;
  const double shortfall = std::sqrt(exponent_ * (2 * count + exponent_)) + exponent_;
  return {std::max(0.0, count - excess) / rate, (count + shortfall) / rate};
}

void report(EstimateRun& run, const Finding& finding) {
  EstimateResult& result = run.result;
  const bool whole = finding.rate >= 1;
  set_interval(run, finding.matching);
  // A pipe's repeated edges can do the same, which gets a note of its own.
  if (result.arboricity_trusted && !run.piped && (whole || finding.certain) &&
      finding.matching.low * (1 - 1e-9) > result.upper_bound) {
    refuse_arboricity(result.arboricity, "with it, the matching would have more pairs than the graph has room for");
  }
  result.estimate = finding.estimate;
  result.confidence = whole || finding.certain ? 1 : 1 - kRisk;
  result.sampling_rate = finding.rate;
  result.stored_items = finding.stored_items;
  result.guarantee_holds = whole || finding.precise;
  if (whole && run.graph().edges > 0) {
    result.notes.emplace_back("The sampling rate is 1, so nothing was saved by sampling.");
  }
  if (!result.guarantee_holds) {
    result.notes.push_back(fmt::format(
        "The sample is too small to promise the statistic within 1 ± {}, {}. "
        "The interval is wider to match.",
        *run.parameters.epsilon, finding.capped ? "because `memory` caps it" : "as few vertices count towards it"));
  }
}

}  // namespace matchstream
