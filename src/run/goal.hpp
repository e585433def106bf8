// From the goal that a caller states to what the algorithms and the checks need.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/capacities.hpp"
#include "core/problem.hpp"
#include "run/opened_input.hpp"

namespace matchstream {

/// Throws UsageError if the goal contradicts itself.
Aim aim_of(const MatchGoal& goal, bool weighted);
inline bool names_capacities(const MatchGoal& goal) {
  return goal.capacity != 1 || goal.right_capacity.value_or(1) != 1 || !goal.capacities_file.empty();
}

/// Unless the caller says otherwise, a repeated edge keeps its best weight.
Input read_for(Aim aim, Input input);
/// Adds a note if a stream was made with another rule for repeats.
void note_repeats(const StreamFile& stream, const ReadOptions& reading, Aim aim, std::vector<std::string>& notes);

/// The capacities are charged to the workspace.
Capacities capacities_for(const MatchGoal& goal, const StreamFile& stream, Workspace& workspace,
                          std::vector<std::string>& notes);

/// Why a matching of so many pairs is not perfect, if it is not.
std::optional<std::string> lack_of_perfection(std::uint64_t pairs, const MatchGoal& goal, const Capacities& capacities,
                                              const OpenedInput& opened);

}  // namespace matchstream
