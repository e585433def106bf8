#include <fmt/core.h>

#include "core/text.hpp"
#include "ingest/bytes/parts.hpp"
#include "run/check_pairs.hpp"
#include "run/demands.hpp"
#include "run/goal.hpp"
#include "run/match_outputs.hpp"
#include "run/match_recorder.hpp"
#include "run/part.hpp"
#include "run/piped_source.hpp"

namespace matchstream {
namespace {

const Algorithm& choose_algorithm(const MatchOptions& options, const RankPart& part) {
  const Aim aim = aim_of(options.goal, options.weighted);
  const char* fallback = aim != Aim::size ? "certified-weighted" : "certified";
  const Algorithm& chosen = find_algorithm(options.algorithm.empty() ? fallback : options.algorithm);
  const auto require = [&](const char* ability, const auto& able) {
    if (able(chosen)) return;
    throw UsageError(fmt::format("{} cannot {}; choose from {}", chosen.name, ability, algorithm_names(able)));
  };
  require("find a matching, only estimate its size", [](const Algorithm& one) { return one.goal != Goal::estimate; });
  if (puts_size_first(aim)) {
    require(aim == Aim::minimize ? "minimise cost" : "put the size before the weight",
            [](const Algorithm& one) { return one.every_goal && one.goal == Goal::weight; });
  }
  if (options.goal.perfect || names_capacities(options.goal)) {
    require(options.goal.perfect ? "insist on a perfect matching" : "keep to capacities",
            [&](const Algorithm& one) { return one.every_goal && (one.goal == Goal::weight || aim == Aim::size); });
  }
  if (aim == Aim::weight) require("maximise weight", [](const Algorithm& one) { return one.goal == Goal::weight; });
  if (!options.initial_file.empty() || !options.checkpoint_file.empty()) {
    require("start from initial pairs or a checkpoint", [](const Algorithm& one) { return one.resumable; });
  }
  if (part.peers != nullptr) require("run on several ranks", [](const Algorithm& one) { return one.distributed; });
  if (!options.prices_file.empty() && chosen.goal != Goal::weight) {
    throw UsageError("`prices` are those of a weighted goal; for the size, ask for `certificate`");
  }
  if (!options.cover_file.empty()) {
    require("give a vertex cover", [](const Algorithm& one) { return one.goal == Goal::size; });
  }
  return chosen;
}

/// The pass that checks the pairs also finds their weights.
Task load_initial_pairs(const std::filesystem::path& path, MatchRecorder& recorder, const OpenedInput& opened,
                        Workspace& workspace) {
  const bool weighted = recorder.result.weighted;
  const std::uint64_t room = recorder.peers().size() == 1 ? recorder.memory().available() / 2 : UINT64_MAX;
  const auto checker = make_matching_check(recorder.graph(), recorder.problem,
                                           {recorder.memory(), room, workspace.tmp_dir()}, workspace);
  MatchingCheck& check = *checker;
  LabelTable labels(opened.graph.file(), workspace, LabelTable::Use::finding);
  CertificateReader reader(File::open(path), recorder.graph(), labels, workspace);
  if (opened.has_sides_from_header()) reader.allow_missing_sides();
  check.forgive_changes();
  try {
    check.read(reader);
  } catch (const Rejected& problem) {
    throw InputError(fmt::format("{}; `initial` needs a matching", problem.what()));
  }

  recorder.begin_setup();
  Task passes = check_pairs(recorder, check, weighted, [&](const WeightedEdge& pair) {
    if (pair.weight > 0 || recorder.problem.seeks_count()) recorder.start_with(pair);
  });
  co_await passes;
  recorder.end_setup();
  if (check.dropped() == 0) co_return;
  recorder.result.notes.push_back(fmt::format("Dropped from {}: {} that the graph does not have.", path.string(),
                                              counted(check.dropped(), "pair")));
}

/// A checkpoint may come from a run without the sides. That is the same graph, unless a label is on both.
void drop_sides_for_checkpoint(const std::filesystem::path& path, Input input, Order order, OpenedInput& opened,
                               Workspace& workspace) {
  if (const Checkpoint checkpoint(path, opened.graph.file(), ""); !checkpoint.exists() || checkpoint.is_of_this_graph())
    return;
  input.reading.no_bipartite = true;
  OpenedInput joined = open_input(input, order, false, workspace);
  if (joined.graph.info().vertices == opened.graph.info().vertices && joined.conversion->loops == 0)
    opened = std::move(joined);
}

}  // namespace

MatchResult match_part(const Input& input, const MatchOptions& options, const RankPart& part) {
  Workspace workspace(options.resources);
  const Algorithm& chosen = choose_algorithm(options, part);
  const Aim aim = aim_of(options.goal, chosen.goal == Goal::weight);
  Plan plan(chosen, options.parameters, workspace.seed());
  if (aim == Aim::size && options.goal.perfect) plan.parameters.epsilon = 0;
  const bool writes = part.peers == nullptr || part.peers->rank() == 0;
  MatchOutputs outputs(writes ? options : MatchOptions(), files_behind(input.files, input.reading.member));

  OpenedInput opened = part.open(read_for(aim, input), plan.algorithm->order, workspace);
  if (opened.has_sides_from_header() && !is_pipe(input) && options.goal.forbidden_file.empty()) {
    drop_sides_for_checkpoint(options.checkpoint_file, read_for(aim, input), plan.algorithm->order, opened, workspace);
  }
  std::vector<std::string> notes;
  if (!opened.conversion) note_repeats(opened.graph.file(), input.reading, aim, notes);
  auto [problem, lone] = state_problem(aim, options.goal, opened, workspace, notes);
  const StreamFile& stream = opened.graph.file();
  if (!options.cover_file.empty() && !stream.info().bipartite && stream.info().edges > 0) {
    throw UsageError("`cover` needs a graph with two sides: read it with `bipartite=true`, or ask for `certificate`");
  }
  if (!options.cover_file.empty() && !problem.capacities.are_default())
    throw UsageError("`cover` is for one partner each; leave out it or the capacities");
  const bool has_minimums = names_minimums(options.goal) || problem.has_minimums || lone.required != 0;
  plan.pursue(aim, !problem.capacities.are_default());
  plan.may_go_external = part.peers == nullptr || part.peers->size() == 1;
  plan.require_feasible(stream.info(), workspace, StreamSource::memory_for(stream, workspace));
  StreamSource source(stream, workspace, part.sharers);
  Scheduler scheduler(source, workspace, part.peers);

  // Every rank must take the same decisions, so all get the same account and the same wishes.
  Peers& peers = scheduler.peers();
  const std::uint64_t memory = ~peers.max(~workspace.available());
  MatchRecorder::Wants wants = outputs.wants();
  wants.certificate = peers.max(static_cast<int>(wants.certificate)) != 0;
  wants.pairs |= options.goal.perfect || has_minimums;
  if (wants.pairs) EdgeSpool::try_out(workspace.tmp_dir(), stream.info().vertices / 2);
  MatchRecorder recorder(plan, scheduler, memory, wants);
  recorder.problem = std::move(problem);
  recorder.result.notes = std::move(notes);

  const bool resumed =
      !options.checkpoint_file.empty() && recorder.use({options.checkpoint_file, stream, plan.checkpoint_name()});
  const std::uint64_t furthest = peers.max(recorder.passes());
  if (furthest != recorder.passes()) {
    throw InputError(options.checkpoint_file.string() + " differs between ranks; put it on a disk that all share");
  }
  if (!resumed && !options.initial_file.empty()) {
    scheduler.run(load_initial_pairs(options.initial_file, recorder, opened, workspace));
  }
  scheduler.run(recorder.execute());
  if (has_minimums) judge_minimums(recorder, lone, stream, workspace);
  if (options.goal.perfect) scheduler.run(judge_perfection(recorder, lone, stream, workspace));
  outputs.write(recorder, stream, workspace);

  plan.describe(recorder, recorder.result);
  recorder.result.conversion = opened.conversion;
  return std::move(recorder.result);
}

MatchResult match(const Input& input, const MatchOptions& options) { return match_part(input, options, {}); }

}  // namespace matchstream
