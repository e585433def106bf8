#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "matchstream/matchstream.hpp"
#include "run/estimate_recorder.hpp"
#include "run/goal.hpp"
#include "run/match_recorder.hpp"
#include "run/opened_input.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {
namespace {

std::vector<const Algorithm*> choose_algorithms(const CompareOptions& options) {
  std::vector<const Algorithm*> chosen;
  chosen.reserve(options.algorithms.size());
  for (const std::string& name : options.algorithms) chosen.push_back(&find_algorithm(name));
  if (chosen.empty()) chosen.assign(algorithms().begin(), algorithms().end());
  return chosen;
}

/// Whether an algorithm that the user did not name belongs in the comparison.
bool suits(const Algorithm& algorithm, const GraphInfo& graph, bool weighted) {
  if (weighted) return algorithm.goal == Goal::weight;
  return algorithm.goal != Goal::weight || graph.weighted;
}

std::vector<Plan> plans_for(const Algorithm& algorithm, const CompareOptions& options, std::uint64_t seed) {
  std::vector<std::optional<double>> epsilons(options.epsilons.begin(), options.epsilons.end());
  if (epsilons.empty() || !algorithm.epsilon) epsilons = {options.parameters.epsilon};
  std::vector<std::uint64_t> seeds = options.seeds.empty() ? std::vector{seed} : options.seeds;
  if (!algorithm.randomised) seeds.resize(1);

  std::vector<Plan> plans;
  Parameters parameters = options.parameters;
  for (const std::optional<double> epsilon : epsilons) {
    parameters.epsilon = epsilon;
    for (const std::uint64_t each : seeds) plans.emplace_back(algorithm, parameters, each);
  }
  return plans;
}

/// Runs plans that fit together. Those that can use more than they need split what is left.
void run_group(std::span<const Plan> plans, Scheduler& scheduler, const GraphInfo& graph, CompareResult& result) {
  std::uint64_t spare = scheduler.workspace().available();
  // One that must keep its vertices on scratch is in a group of its own.
  const auto least = [&, all = spare](const Plan& plan) { return std::min(plan.least_memory(graph), all); };
  for (const Plan& plan : plans) spare -= least(plan);
  const auto elastic = std::ranges::count_if(plans, [](const Plan& plan) { return plan.algorithm->elastic; });

  std::deque<MatchRecorder> matchings;
  std::deque<EstimateRecorder> estimates;
  std::vector<Task> tasks;
  for (const Plan& plan : plans) {
    const std::uint64_t memory = least(plan) + (plan.algorithm->elastic ? spare / elastic : 0);
    tasks.push_back(plan.algorithm->goal == Goal::estimate
                        ? estimates.emplace_back(plan, scheduler, memory).execute()
                        : matchings.emplace_back(plan, scheduler, memory, MatchRecorder::Wants()).execute());
  }
  scheduler.run(tasks);
  scheduler.workspace().throw_if_cancelled();
  auto matching = matchings.begin();
  auto estimate = estimates.begin();
  for (std::size_t i = 0; i < plans.size(); ++i) {
    Costs& costs =
        plans[i].algorithm->goal == Goal::estimate ? static_cast<Costs&>(estimate++->result) : matching++->result;
    costs.scan_seconds = scheduler.time_of(i).in_scans;
    costs.seconds = costs.scan_seconds + scheduler.time_of(i).between_scans;
  }
  for (MatchRecorder& recorder : matchings) {
    result.random_reads += recorder.result.random_reads;
    result.random_bytes += recorder.result.random_bytes;
    result.scratch_bytes += recorder.result.scratch_bytes;
    result.matchings.push_back(std::move(recorder.result));
  }
  for (EstimateRecorder& recorder : estimates) result.estimates.push_back(std::move(recorder.result));
}

void run_in_groups(std::span<const Plan> plans, const Graph& graph, Workspace& workspace, CompareResult& result) {
  if (plans.empty()) return;
  StreamSource source(graph.file(), workspace);
  Scheduler scheduler(source, workspace);
  std::size_t groups = 0;
  for (; !plans.empty(); ++groups) {
    std::size_t count = 1;
    for (std::uint64_t needed = plans[0].least_memory(graph.info()); count < plans.size(); ++count) {
      needed += plans[count].least_memory(graph.info());
      if (needed > workspace.available()) break;
    }
    run_group(plans.first(count), scheduler, graph.info(), result);
    plans = plans.subspan(count);
  }
  if (groups > 1) result.notes.push_back(fmt::format("The memory budget split the runs into {} groups.", groups));
  result.scans += scheduler.costs().scans;
  result.file_reads += scheduler.costs().file_reads;
  result.bytes_read += scheduler.costs().bytes_read;
  result.scan_seconds += scheduler.costs().scan_seconds;
}

/// A bound that one algorithm proved holds for all that share its goal.
void share_bounds(std::vector<MatchResult>& results) {
  for (MatchResult& result : results) {
    for (const MatchResult& other : results) {
      if (other.weighted != result.weighted) continue;
      const bool ties = other.value() == result.value() && other.exact_weight == result.exact_weight;
      set_upper_bound(result, std::min(result.upper_bound, other.upper_bound),
                      result.optimal || (other.optimal && ties));
    }
  }
}

}  // namespace

CompareResult compare(const Input& input, const CompareOptions& options) {
  Workspace workspace(options.resources);
  const std::vector<const Algorithm*> chosen = choose_algorithms(options);
  const bool named = !options.algorithms.empty();
  const bool shuffle = (named || !options.weighted) &&
                       std::ranges::any_of(chosen, [](const Algorithm* one) { return one->order == Order::random; });
  const OpenedInput opened = open_input(options.weighted ? read_for(Aim::weight, input) : input,
                                        shuffle ? Order::random : Order::sorted, true, workspace);
  CompareResult result{.graph = opened.graph.info(), .conversion = opened.conversion};

  if (opened.conversion && result.graph.order == Order::random &&
      std::ranges::any_of(chosen, [](const Algorithm* one) { return one->order != Order::random; })) {
    result.notes.push_back(
        fmt::format("The edges were shuffled for all, since {} needs that. Alone, the others see them sorted, and may "
                    "find other results.",
                    algorithm_names([](const Algorithm& one) { return one.order == Order::random; })));
  }

  // With updates, the estimators follow them and the matchings are found in the final graph.
  const bool any_matching =
      std::ranges::any_of(chosen, [](const Algorithm* one) { return one->goal != Goal::estimate; });
  const Graph final_graph =
      any_matching ? open_input(opened.graph, Order::sorted, false, workspace).graph : opened.graph;
  std::vector<Plan> on_final_graph;
  std::vector<Plan> on_updates;
  for (const Algorithm* algorithm : chosen) {
    if (!named && !suits(*algorithm, result.graph, options.weighted)) continue;
    const bool follows_updates = result.graph.updates && algorithm->goal == Goal::estimate;
    const StreamFile& stream = (follows_updates ? opened.graph : final_graph).file();
    for (const Plan& plan : plans_for(*algorithm, options, workspace.seed())) {
      try {
        plan.require_feasible(stream.info(), workspace, StreamSource::memory_for(stream, workspace));
        (follows_updates ? on_updates : on_final_graph).push_back(plan);
      } catch (const Error& refusal) {
        if (named) throw;
        result.notes.push_back(fmt::format("Left out {}: {}.", algorithm->name, refusal.what()));
      }
    }
  }
  if (on_final_graph.empty() && on_updates.empty())
    throw ResourceError("nothing can be compared. " + result.notes.back());
  run_in_groups(on_final_graph, final_graph, workspace, result);
  run_in_groups(on_updates, opened.graph, workspace, result);
  share_bounds(result.matchings);

  result.peak_rss_bytes = peak_rss_bytes();
  result.memory_budget = workspace.budget();
  result.seconds = workspace.seconds();
  return result;
}

}  // namespace matchstream
