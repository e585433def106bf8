#include "run/plan.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

void expect(bool holds, const char* rule) {
  if (!holds) throw UsageError(rule);
}

}  // namespace

Plan::Plan(const Algorithm& chosen, Parameters given, std::uint64_t given_seed)
    : algorithm(&chosen), parameters(given), seed(given_seed) {
  const auto is_positive = [](std::optional<double> value) { return !value || (*value > 0 && std::isfinite(*value)); };
  expect(given.epsilon == 0.0 || is_positive(given.epsilon), "`epsilon` must be 0 or more");
  expect(given.max_passes != 0U, "`max_passes` must be at least 1");
  expect(is_positive(given.time_limit), "`time_limit` must be more than 0 seconds");
  expect(is_positive(given.edges_per_vertex), "`edges_per_vertex` must be more than 0");
  if (!chosen.epsilon || !given.epsilon) parameters.epsilon = chosen.epsilon;
}

std::string Plan::checkpoint_name() const {
  return is_plain() ? std::string(algorithm->name)
                    : fmt::format("{} {}{}", algorithm->name, name_of(aim), has_capacities ? " caps" : "");
}

void Plan::require_feasible(const GraphInfo& graph, const Workspace& workspace, std::uint64_t reserved) const {
  if (graph.updates && !algorithm->deletions) {
    throw UsageError(fmt::format("{} cannot follow deletions; choose from {}", algorithm->name,
                                 algorithm_names([](const Algorithm& other) { return other.deletions; })));
  }
  if (is_plain() && aim == Aim::weight && !std::isfinite(graph.max_weight * 8 * static_cast<double>(graph.vertices))) {
    throw InputError(fmt::format("weights up to {} would overflow their total; scale them down", graph.max_weight));
  }
  const std::uint64_t needed = least_external_memory(graph) + reserved;
  if (needed <= workspace.available()) return;
  const std::string fitting = algorithm_names([&](const Algorithm& other) {
    return is_plain() && other.goal == algorithm->goal && &other != algorithm && (other.deletions || !graph.updates) &&
           Plan(other, {.arboricity = parameters.arboricity}, seed).least_external_memory(graph) + reserved <=
               workspace.available();
  });
  workspace.require(needed, fmt::format("{} on {} vertices", algorithm->name, format_count(graph.vertices)),
                    fitting.empty() ? "" : "These fit, with `algorithm`: " + fitting);
}

void Plan::describe(const MeteredScanner& scanner, RunResult& result) const {
  static_cast<Costs&>(result) = scanner.costs();
  result.algorithm = algorithm->name;
  result.vertices = scanner.graph().vertices;
  result.edges = scanner.graph().edges;
  if (!result.epsilon) result.epsilon = parameters.epsilon;
  result.seed = seed;
  result.order = scanner.graph().order;
}

}  // namespace matchstream
