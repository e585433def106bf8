#include <fmt/core.h>

#include "matchstream/matchstream.hpp"
#include "run/estimate_session.hpp"
#include "run/opened_input.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {

EstimateResult estimate(const Input& input, const EstimateOptions& options) {
  Workspace workspace(options.resources);
  const Algorithm& algorithm = find_algorithm(options.algorithm.empty() ? "good-edges" : options.algorithm);
  if (algorithm.goal != Goal::estimate) {
    throw UsageError(fmt::format("{} is not an estimator; choose from {}", algorithm.name,
                                 algorithm_names([](const Algorithm& other) { return other.goal == Goal::estimate; })));
  }
  const Plan plan(algorithm, options.parameters, workspace.seed());

  const OpenedInput opened = open_input(input, algorithm.order, true, workspace);
  const StreamFile& stream = opened.graph.file();
  plan.require_feasible(stream.info(), workspace, StreamSource::memory_for(stream, workspace));
  StreamSource source(stream, workspace);
  Scheduler scheduler(source, workspace);
  EstimateSession session(plan, scheduler, workspace.available());
  scheduler.run(session.execute());
  session.result.conversion = opened.conversion;
  return std::move(session.result);
}

}  // namespace matchstream
