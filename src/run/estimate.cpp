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
  if (plan.algorithm->name == "one-scan") return "one-scan needs the degrees first";
  return plan.parameters.arboricity ? "" : "without `arboricity` it must be read more than once";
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
  recorder.result.order = Order::input;
  return std::move(recorder.result);
}

EstimateResult estimate_on_stream(const Input& input, Plan plan, bool is_default, Workspace& workspace) {
  const OpenedInput opened = open_input(read_for(Aim::size, input), plan.algorithm->order, true, workspace);
  const StreamFile& stream = opened.graph.file();
  const std::uint64_t buffers = StreamSource::memory_for(stream, workspace);
  std::string fallback_note;
  if (const Plan better(find_algorithm("one-scan"), plan.parameters, plan.seed); is_default && !stream.info().updates) {
    const std::uint64_t needed = buffers + better.least_external_memory(stream.info());
    if (needed <= workspace.available()) {
      plan = better;
    } else {
      fallback_note = fmt::format("With `memory={}M` or more, one scan would give an interval within a factor of 2.",
                                  workspace.mebibytes_for(needed - workspace.available()));
    }
  }
  if (const std::uint64_t peeling = least_arboricity_memory(stream.info());
      !plan.parameters.arboricity && plan.algorithm->name != "one-scan") {
    workspace.require(buffers + peeling, "bounding the arboricity", "Or give `arboricity`, which skips this step");
  }
  plan.require_feasible(stream.info(), workspace, buffers);
  StreamSource source(stream, workspace);
  Scheduler scheduler(source, workspace);
  EstimateRecorder recorder(plan, scheduler, workspace.available());
  scheduler.run(recorder.execute());
  if (!fallback_note.empty()) recorder.result.notes.push_back(fallback_note);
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
  const bool is_default =
      options.algorithm.empty() && !options.parameters.arboricity && !options.parameters.paper_constants;
  if (!is_pipe(input)) return estimate_on_stream(input, plan, is_default, workspace);

  const std::string reason = reason_to_convert(plan);
  if (reason.empty()) return estimate_on_pipe(input, plan, workspace);
  EstimateResult result = estimate_on_stream(input, plan, is_default, workspace);
  result.notes.push_back(fmt::format("The pipe was copied to a scratch file, because {}.", reason));
  return result;
}

}  // namespace matchstream
