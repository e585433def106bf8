// From the goal that a caller states to what the algorithms and the checks need.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/problem.hpp"
#include "run/opened_input.hpp"
#include "stream/labels.hpp"

namespace matchstream {

/// Throws UsageError if the goal contradicts itself.
Aim aim_of(const MatchGoal& goal, bool weighted);
inline bool names_minimums(const MatchGoal& goal) { return goal.at_least != 0 || goal.right_at_least.value_or(0) != 0; }
inline bool names_capacities(const MatchGoal& goal) {
  return goal.capacity != 1 || goal.right_capacity.value_or(1) != 1 || !goal.capacities_file.empty() ||
         names_minimums(goal);
}

/// Unless the caller says otherwise, a repeated edge keeps its best weight.
Input read_for(Aim aim, Input input);
/// Adds a note if a stream was made with another rule for repeats.
void note_repeats(const StreamFile& stream, const ReadOptions& reading, Aim aim, std::vector<std::string>& notes);

/// What the vertices without an id ask for, on each side. No pair can fill their places.
struct LoneLoads {
  /// One that `capacities` lists. If the input `declares` it, that replaces its usual load.
  void list(std::string_view label, Side side, Load load, bool declares);

  std::array<Load, 2> usual;
  std::array<std::uint64_t, 2> vertices{};  ///< Those that have a place.
  std::array<std::uint64_t, 2> places{};
  std::uint64_t required = 0;
  std::string example;  ///< A label with a minimum, if one is known.
};

struct StatedProblem {
  Problem problem;
  LoneLoads lone;
};
/// Takes the forbidden pairs out of the graph, and reads the capacities, which are charged to the workspace.
StatedProblem state_problem(Aim aim, const MatchGoal& goal, OpenedInput& opened, Workspace& workspace,
                            std::vector<std::string>& notes);

/// Why a matching of so many pairs is not perfect, if it is not.
std::optional<std::string> lack_of_perfection(std::uint64_t pairs, const GraphInfo& graph, const Capacities& capacities,
                                              const LoneLoads& lone);

}  // namespace matchstream
