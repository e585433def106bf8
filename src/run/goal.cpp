#include "run/goal.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "run/capacities_file.hpp"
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

Capacities capacities_for(const MatchGoal& goal, const StreamFile& stream, Workspace& workspace,
                          std::vector<std::string>& notes) {
  const GraphInfo& graph = stream.info();
  if (goal.right_capacity.value_or(goal.capacity) != goal.capacity && !graph.bipartite && graph.edges > 0) {
    throw UsageError(
        "`capacity=L,R` needs a graph with two sides: read it with `bipartite=true`, or give one capacity");
  }
  Capacities capacities(graph, {0, goal.capacity}, {0, goal.right_capacity.value_or(goal.capacity)});
  if (!goal.capacities_file.empty()) read_capacities(goal.capacities_file, stream, workspace, capacities, notes);
  return capacities;
}

std::optional<std::string> lack_of_perfection(std::uint64_t pairs, const MatchGoal& goal, const Capacities& capacities,
                                              const OpenedInput& opened) {
  const GraphInfo& graph = opened.graph.info();
  // A stream has no place for a vertex without an edge, but the header of the file that it was made from counts those.
  std::uint64_t lone_left = 0;
  std::uint64_t lone_right = 0;
  if (opened.conversion && opened.conversion->readings.size() == 1) {
    const Reading& reading = opened.conversion->readings[0];
    const std::uint64_t right = graph.bipartite ? graph.vertices - graph.left_vertices : 0;
    lone_left = reading.declared_vertices - std::min(reading.declared_vertices, graph.vertices - right);
    lone_right = reading.declared_right_vertices - std::min(reading.declared_right_vertices, right);
  }
  const std::uint64_t left = capacities.left().places + lone_left * goal.capacity;
  const std::uint64_t right = capacities.right().places + lone_right * goal.right_capacity.value_or(goal.capacity);
  const std::uint64_t empty = graph.bipartite ? std::min(left, right) - pairs : left - 2 * pairs;
  if (empty == 0) return std::nullopt;

  std::string lack = capacities.are_default() ? counted(empty, "vertex stays", "vertices stay") + " unmatched"
                                              : counted(empty, "place stays", "places stay") + " empty";
  if (graph.bipartite) lack += left <= right ? " on the left" : " on the right";
  if (const std::uint64_t lone = left <= right || !graph.bipartite ? lone_left : lone_right; lone != 0) {
    lack += fmt::format(", and the file declares {} without an edge", counted(lone, "vertex", "vertices"));
  }
  return lack;
}

}  // namespace matchstream
