// An algorithm with its parameters, checked before any pass.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "core/workspace.hpp"
#include "registry.hpp"

namespace matchstream {

class Plan {
 public:
  /// Fills in the algorithm's default epsilon. Throws UsageError for a value that no algorithm takes.
  Plan(const Algorithm& chosen, Parameters given, std::uint64_t given_seed);

  /// For an algorithm that has `every_goal`, or else its own.
  void pursue(Aim given, bool given_capacities) {
    aim = given;
    has_capacities = given_capacities;
  }
  /// Whether the algorithm runs as it is, and not as part of passes/goals/.
  [[nodiscard]] bool is_plain() const { return !puts_size_first(aim) && !has_capacities; }
  [[nodiscard]] std::string checkpoint_name() const;

  /// What capacities need depends on the degrees, so such a run finds that out itself.
  [[nodiscard]] std::uint64_t least_memory(const GraphInfo& graph) const {
    return has_capacities ? 0 : algorithm->least_memory(graph, parameters);
  }
  /// The same for a run that has its budget to itself.
  [[nodiscard]] std::uint64_t least_external_memory(const GraphInfo& graph) const {
    const bool may = is_plain() && may_go_external && algorithm->least_external_memory != nullptr;
    return std::min(least_memory(graph), may ? algorithm->least_external_memory(graph, parameters) : UINT64_MAX);
  }
  /// Throws if the algorithm cannot read this graph, or does not fit in what the workspace has left once `reserved`
  /// is charged. The message names the budget that would do, and the algorithms that fit.
  void require_feasible(const GraphInfo& graph, const Workspace& workspace, std::uint64_t reserved = 0) const;
  /// Fills in the names, counts and costs.
  void describe(const MeteredScanner& scanner, RunResult& result) const;

  const Algorithm* algorithm;
  Parameters parameters;
  std::uint64_t seed;
  Aim aim = algorithm->goal == Goal::weight ? Aim::weight : Aim::size;
  bool has_capacities = false;
  bool may_go_external = true;
};

}  // namespace matchstream
