// Small problems for every goal, an exhaustive search that solves them, and a match whose certificate is checked.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>

#include "core/random.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {

struct TestProblem {
  TestGraph graph;
  MatchGoal goal;
  bool weighted = false;
  std::vector<std::uint32_t> capacities;  ///< Empty if `goal` has them.

  [[nodiscard]] bool wants_size() const { return !weighted || goal.largest || goal.minimize; }
  [[nodiscard]] bool wants_weight() const { return weighted || goal.largest || goal.minimize; }
};

/// The pairs, if they count, and then the weight or the negated cost, if that does.
using Worth = std::pair<std::uint64_t, long double>;

inline Worth exhaustive_optimum(const TestProblem& problem) {
  using Room = std::vector<std::uint32_t>;
  std::map<Room, Worth> best{{problem.capacities.empty() ? Room(problem.graph.vertices, 1) : problem.capacities, {}}};
  Worth optimum;
  for (const WeightedEdge& edge : problem.graph.edges) {
    for (const auto& [before, worth] : std::map(best)) {
      Room room = before;
      if (room[edge.u]-- == 0 || room[edge.v]-- == 0) continue;
      const double profit = !problem.wants_weight() ? 0 : problem.goal.minimize ? -edge.weight : edge.weight;
      const Worth more{worth.first + (problem.wants_size() ? 1 : 0), worth.second + profit};
      Worth& known = best.try_emplace(room, more).first->second;
      optimum = std::max(optimum, known = std::max(known, more));
    }
  }
  return optimum;
}

inline TestGraph with_sides(TestGraph graph, Vertex left) {
  std::erase_if(graph.edges, [&](const WeightedEdge& edge) { return (edge.u < left) == (edge.v < left); });
  graph.left_vertices = left;
  return graph;
}

/// By seed: ties around zero, wide integers, the largest integers of both signs, and fractions over 15 magnitudes.
inline TestGraph with_awkward_weights(TestGraph graph, std::uint64_t seed) {
  Random random(~seed);
  graph.weighted = true;
  for (WeightedEdge& edge : graph.edges) {
    const auto few = static_cast<double>(random.below(7));
    if (seed % 4 == 0) edge.weight = few - 3;
    if (seed % 4 == 1) edge.weight = static_cast<double>(random.below(100'000));
    if (seed % 4 == 2) edge.weight = (random.below(2) == 0 ? -1 : 1) * (0x1p53 - few);
    if (seed % 4 == 3) edge.weight = std::ldexp(few - 2.5, static_cast<int>(random.below(50)) - 25);
  }
  return graph;
}

struct Proven {
  MatchResult result;
  Worth worth;
};

/// Fails the test unless `verify` accepts the pairs and the certificate, and draws the same conclusion.
inline Proven proven_match(TestProblem problem, MatchOptions options = {}, Order order = Order::input) {
  const TempDir folder;
  std::string lines;
  for (Vertex v = 0; v < problem.capacities.size(); ++v) {
    const char* side = !problem.graph.left_vertices ? "" : v < *problem.graph.left_vertices ? "L " : "R ";
    lines += fmt::format("{}{} {}\n", side, v, problem.capacities[v]);
  }
  if (!lines.empty()) problem.goal.capacities_file = folder.write("capacities", lines);
  Proven proven;
  options.weighted = problem.weighted;
  options.goal = problem.goal;
  options.pairs_file = folder / "pairs";
  options.certificate_file = folder / "proof";
  options.on_pair = [&](std::string_view, std::string_view, double weight) {
    proven.worth.first += problem.wants_size() ? 1 : 0;
    proven.worth.second += !problem.wants_weight() ? 0 : problem.goal.minimize ? -weight : weight;
  };
  const Graph stream = stream_of(problem.graph, order, 256);
  const MatchResult& result = proven.result = match(stream, options);
  problem.goal.perfect = result.perfect.value_or(false);
  const VerifyResult check =
      verify(stream, options.pairs_file,
             {.weighted = problem.weighted, .certificate_file = options.certificate_file, .goal = problem.goal});
  EXPECT_THAT(check.problems, ::testing::IsEmpty());
  EXPECT_EQ(check.size, result.size);
  EXPECT_EQ(check.optimal, result.optimal);
  EXPECT_EQ(check.size_bound, result.size_bound);
  return proven;
}

/// The least budget, in steps of 256 KiB, that a problem is not refused in.
inline std::uint64_t least_budget(const TestProblem& problem) {
  const Graph stream = stream_of(problem.graph, Order::input, 256);
  for (std::uint64_t budget = parse_size("12M");; budget += parse_size("256K")) {
    try {
      match(stream, {.weighted = problem.weighted,
                     .parameters = {.max_passes = 1},
                     .resources = {.memory = budget},
                     .goal = problem.goal});
      return budget;
    } catch (const ResourceError&) {  // NOLINT(bugprone-empty-catch): the next may do.
    }
  }
}

}  // namespace matchstream::testing
