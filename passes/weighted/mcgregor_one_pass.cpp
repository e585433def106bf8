// mcgregor-one-pass: Find-Weighted-Matching, from McGregor's "Finding Matchings in the Streaming Model".
//
// Guarantee: 1 / (3 + 1/gamma + 2 gamma) of the heaviest matching, in any edge order; 1/5.83 at the default gamma.
// One pass, 28 bytes per vertex. replacement.hpp has the rule, and the only departure from the paper.
#include <fmt/core.h>

#include <cmath>

#include "common/weighted/replacement.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

std::uint64_t one_pass_memory(const GraphInfo& graph, const Parameters& parameters) {
  if (const auto gamma = parameters.gamma; gamma && !(*gamma > 0 && std::isfinite(*gamma))) {
    throw UsageError(fmt::format("`gamma` must be a number above 0, not {}", *gamma));
  }
  return graph.vertices * ReplacementMatching::kBytesPerVertex;
}

Task find_weighted_matching(MatchRun& run) {
  const double gamma = run.parameters.gamma.value_or(kOnePassGamma);
  run.result.details["gamma"] = gamma;
  ReplacementMatching matching(run);
  bool complete = false;
  co_await matching.pass(gamma, complete);
  matching.conclude(complete);
}

}  // namespace

extern const Algorithm kMcGregorOnePass{
    .name = "mcgregor-one-pass",
    .summary = "one pass; heavier edges replace lighter ones; at least 1/5.83 of the best weight",
    .goal = Goal::weight,
    .tuning = "gamma",
    .least_memory = one_pass_memory,
    .match = find_weighted_matching,
};

}  // namespace matchstream
