#include "run/goal.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "run/capacities_file.hpp"
#include "run/forbidden_pairs.hpp"
#include "stream/lone_vertices.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

Aim aim_of(const MatchGoal& goal, bool weighted) {
  if (goal.largest && goal.minimize) {
    throw UsageError(
        "`largest=true` seeks the heaviest of the largest matchings, and `minimize=true` the cheapest; give one");
  }
  if (goal.minimize) return Aim::minimize;
  if (goal.largest || (weighted && goal.perfect)) return Aim::largest;
  return weighted ? Aim::weight : Aim::size;
}

Input read_for(Aim aim, Input input) {
  if (aim == Aim::minimize && !input.reading.repeats) input.reading.repeats = Repeats::min;
  input.reading.weight_use = aim == Aim::size       ? WeightUse::none
                             : aim == Aim::minimize ? WeightUse::costs
                                                    : WeightUse::gains;
  return input;
}

void note_repeats(const StreamFile& stream, const ReadOptions& reading, Aim aim, std::vector<std::string>& notes) {
  const Repeats wanted = reading.repeats.value_or(aim == Aim::minimize ? Repeats::min : Repeats::max);
  const StreamHeader& header = stream.header();
  if (aim == Aim::size || !stream.info().weighted) return;
  const std::optional<Repeats> used = header.version == 1 ? Repeats::max : header.merged_by();
  // Whoever asked for sums meant them, whatever the goal.
  if (!used || used == wanted || (used == Repeats::sum && !reading.repeats)) return;
  const char* kept = used == Repeats::max ? "highest weight" : used == Repeats::min ? "lowest weight" : "sum";
  notes.push_back(
      fmt::format("{} stream kept the {} of each repeated edge; convert the source with `repeats={}` to change that.",
                  header.version == 1 ? "If its source repeated any edges, this" : "This", kept, repeats_name(wanted)));
}

void LoneLoads::list(std::string_view label, Side side, Load load, bool declares) {
  const auto i = static_cast<unsigned>(side);
  if (load.least != 0 && example.empty()) example = label;
  required += load.least;
  if (!declares) return;
  required -= usual[i].least;
  places[i] += std::uint64_t{load.most} - usual[i].most;
  vertices[i] += std::uint64_t{load.most != 0} - std::uint64_t{usual[i].most != 0};
}

StatedProblem state_problem(Aim aim, const MatchGoal& goal, OpenedInput& opened, Workspace& workspace,
                            std::vector<std::string>& notes) {
  if (!goal.forbidden_file.empty()) remove_forbidden_pairs(goal.forbidden_file, opened, workspace, notes);
  const GraphInfo& graph = opened.graph.info();
  LoneLoads lone{{Load{goal.at_least, goal.capacity},
                  Load{goal.right_at_least.value_or(goal.at_least), goal.right_capacity.value_or(goal.capacity)}}};
  if ((lone.usual[0] != lone.usual[1] || names_minimums(goal)) && !graph.bipartite && graph.edges > 0) {
    throw UsageError(
        names_minimums(goal)
            ? "`at_least` needs a graph with two sides: read it with `bipartite=true`"
            : "`capacity=L,R` needs a graph with two sides: read it with `bipartite=true`, or give one capacity");
  }
  const LoneSides sides = read_lone_vertices(opened.graph.file(), [](std::uint64_t) {});
  for (const unsigned i : {0, 1}) {
    lone.vertices[i] = lone.usual[i].most != 0 ? sides[i].lone : 0;
    lone.places[i] = sides[i].lone * lone.usual[i].most;
    lone.required += sides[i].lone * lone.usual[i].least;
  }
  Capacities capacities(graph, lone.usual[0], lone.usual[1]);
  if (!goal.capacities_file.empty()) read_capacities(goal.capacities_file, opened, workspace, capacities, lone, notes);
  for (Vertex v = 0; names_minimums(goal) && v < graph.vertices; ++v) {
    const auto [least, most] = capacities.load(v);
    if (least > most)
      throw UsageError(fmt::format("`at_least` asks for {} partners where {} may be; raise `capacity`", least, most));
  }
  return {{aim, std::move(capacities)}, std::move(lone)};
}

std::optional<std::string> lack_of_perfection(std::uint64_t pairs, const GraphInfo& graph, const Capacities& capacities,
                                              const LoneLoads& lone) {
  const std::uint64_t left = capacities.left().places + lone.places[0];
  const std::uint64_t right = capacities.right().places + lone.places[1];
  const std::uint64_t empty = graph.bipartite ? std::min(left, right) - pairs : left - 2 * pairs;
  if (empty == 0) return std::nullopt;

  std::string lack = capacities.are_default() ? counted(empty, "vertex stays", "vertices stay") + " unmatched"
                                              : counted(empty, "place stays", "places stay") + " empty";
  if (graph.bipartite) lack += left <= right ? " on the left" : " on the right";
  if (const std::uint64_t edgeless = lone.vertices[graph.bipartite && right < left]; edgeless != 0) {
    lack += fmt::format(", and the input has {} without an edge", counted(edgeless, "vertex", "vertices"));
  }
  return lack;
}

}  // namespace matchstream
