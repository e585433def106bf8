// Checks the estimators' parameters, and takes or finds the arboricity.
#include "common/estimators/setup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/estimators/arboricity.hpp"
#include "common/estimators/refutation.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kLeastSampleBytes = 256 * kKiB;
constexpr std::uint64_t kMaxArboricity = 100'000'000;  // Six times it must fit the samples' 32-bit counters.

void check_arboricity(std::uint64_t given, const GraphInfo& graph) {
  if (given < 1 || given > kMaxArboricity) {
    throw UsageError(fmt::format("`arboricity` must be from 1 to {}", format_count(kMaxArboricity)));
  }
  const std::uint64_t least = least_arboricity(graph.vertices, graph.edges);
  if (given < least) {
    refuse_arboricity(given, fmt::format("{} edges on {} vertices need at least {} forests", format_count(graph.edges),
                                         format_count(graph.vertices), least));
  }
}

}  // namespace

std::uint64_t least_estimator_memory(const GraphInfo& graph, const Parameters& parameters) {
  const double epsilon = parameters.epsilon.value_or(kEstimatorEpsilon);
  if (!(epsilon > 0 && epsilon < 1)) throw UsageError("an estimator's `epsilon` must be above 0 and below 1");
  if (!parameters.arboricity) return std::max(kLeastSampleBytes, least_arboricity_memory(graph));
  check_arboricity(*parameters.arboricity, graph);
  return kLeastSampleBytes;
}

Task settle_arboricity(EstimateRun& run) {
  if (run.parameters.arboricity) {
    run.result.arboricity = *run.parameters.arboricity;
    run.result.arboricity_trusted = true;
    co_return;
  }
  run.begin_setup();
  co_await bound_arboricity(run);
  run.end_setup();
}

PlannedSize planned_size(const EstimateRun& run, double guess) {
  if (run.piped) return {guess, guess};
  const GraphInfo& graph = run.graph();
  const std::uint64_t insertions = (graph.records + graph.edges) / 2;
  return {std::max(2.0, static_cast<double>(graph.vertices)), std::max(2.0, static_cast<double>(insertions))};
}

}  // namespace matchstream
