// mcgregor-multipass: Find-Weighted-Matching-Multipass, from McGregor's "Finding Matchings in the Streaming Model".
//
// After the one-pass algorithm it repeats the replacement pass with gamma = 2 epsilon / 3, until a pass gains no more
// than a factor of 1 + kappa, where kappa = gamma (gamma / (1 + gamma))^2.
//
// Guarantee: 1 / (2 + 2 epsilon) of the heaviest matching, in any edge order. 28 bytes per vertex.
// Passes: at most log(3 + 2 sqrt(2)) / log(1 + kappa) + 2. The paper's count is lower because it ends at a ratio of
// 1/2, which the loop may pass.
// Departures: the certificate of replacement.hpp; and the first pass may start from given pairs, which keeps its ratio.
#include <fmt/core.h>

#include <cmath>

#include "common/weighted/replacement.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

std::uint64_t multipass_memory(const GraphInfo& graph, const Parameters& parameters) {
  if (const auto epsilon = parameters.epsilon; epsilon && !(*epsilon > 0 && std::isfinite(*epsilon))) {
    throw UsageError(fmt::format("mcgregor-multipass needs an `epsilon` above 0, not {}", *epsilon));
  }
  return graph.vertices * ReplacementMatching::kBytesPerVertex;
}

Task find_weighted_matching_multipass(MatchRun& run) {
  const double gamma = 2 * *run.parameters.epsilon / 3;
  const double kappa = gamma * std::pow(gamma / (1 + gamma), 2);
  run.result.details["gamma"] = gamma;
  run.result.details["kappa"] = kappa;

  ReplacementMatching matching(run);
  run.for_each_initial_pair([&](const WeightedEdge& pair) { matching.add(pair); });
  bool complete = true;
  if (run.passes() == 0) co_await matching.pass(kOnePassGamma, complete);  // A resumed run has made this pass.
  for (bool gaining = true; complete && gaining;) {
    run.checkpoint([&](const EdgeCallback& pair, const EdgeCallback&) { matching.for_each_pair(pair); });
    const long double before = matching.weight();
    co_await matching.pass(gamma, complete);
    gaining = matching.weight() > before * (1 + static_cast<long double>(kappa));
  }
  matching.conclude(complete);
}

}  // namespace

extern const Algorithm kMcGregorMultipass{
    .name = "mcgregor-multipass",
    .summary = "repeats mcgregor-one-pass while it gains; at least 1/(2+2 epsilon) of the best weight",
    .goal = Goal::weight,
    .epsilon = 0.1,
    .resumable = true,
    .least_memory = multipass_memory,
    .match = find_weighted_matching_multipass,
};

}  // namespace matchstream
