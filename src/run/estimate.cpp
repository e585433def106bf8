// Runs one estimator, on a stream or straight on a pipe.
#include <fmt/core.h>

#include "common/estimators/arboricity.hpp"
#include "matchstream/matchstream.hpp"
#include "run/estimate_recorder.hpp"
#include "run/goal.hpp"
#include "run/opened_input.hpp"
#include "run/piped_source.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {
namespace {

/// Empty if the pipe can be read as it arrives.
std::string reason_to_convert(const Plan& plan) {
  if (plan.algorithm->deletions) return fmt::format("{} plans by the size of the graph", plan.algorithm->name);
  return plan.parameters.arboricity ? "" : "without --arboricity it must be read more than once";
}

EstimateResult estimate_on_pipe(const Input& input, const Plan& plan, Workspace& workspace) {
  // The sample and the reader, whose needs depend on the compression, get half of the rest each.
  workspace.require(PipedSource::kMemory + 2 * plan.least_memory({}), "estimating on a pipe");
  PipedSource source(input, workspace, plan.algorithm->name);
  Scheduler scheduler(source, workspace);
  EstimateRecorder recorder(plan, scheduler, workspace.available() / 2);
  recorder.piped = true;
  scheduler.run(recorder.execute());
  source.annotate(recorder.result);
  return std::move(recorder.result);
}

EstimateResult estimate_on_stream(const Input& input, const Plan& plan, Workspace& workspace) {
  const OpenedInput opened = open_input(read_for(Aim::size, input), plan.algorithm->order, true, workspace);
  const StreamFile& stream = opened.graph.file();
  const std::uint64_t buffers = StreamSource::memory_for(stream, workspace);
  if (const std::uint64_t peeling = least_arboricity_memory(stream.info()); !plan.parameters.arboricity) {
    workspace.require(buffers + peeling, "bounding the arboricity", "Or give --arboricity, which skips this step");
  }
  plan.require_feasible(stream.info(), workspace, buffers);
  StreamSource source(stream, workspace);
  Scheduler scheduler(source, workspace);
  EstimateRecorder recorder(plan, scheduler, workspace.available());
  scheduler.run(recorder.execute());
  recorder.result.conversion = opened.conversion;
  return std::move(recorder.result);
}

}  // namespace

EstimateResult estimate(const Input& input, const EstimateOptions& options) {
  Workspace workspace(options.resources);
  const Algorithm& algorithm = find_algorithm(options.algorithm.empty() ? "good-edges" : options.algorithm);
  if (algorithm.goal != Goal::estimate) {
    throw UsageError(fmt::format("{} is not an estimator; choose from {}", algorithm.name,
                                 algorithm_names([](const Algorithm& other) { return other.goal == Goal::estimate; })));
  }
  const Plan plan(algorithm, options.parameters, workspace.seed());
  if (!is_pipe(input)) return estimate_on_stream(input, plan, workspace);

  const std::string reason = reason_to_convert(plan);
  if (reason.empty()) return estimate_on_pipe(input, plan, workspace);
  EstimateResult result = estimate_on_stream(input, plan, workspace);
  result.notes.push_back(fmt::format("The pipe was copied to a scratch file, because {}.", reason));
  return result;
}

}  // namespace matchstream
