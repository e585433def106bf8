#include "goals/problems.hpp"

namespace matchstream::testing {
namespace {

TestProblem for_goal(TestGraph graph, std::uint64_t number) {
  return {std::move(graph), {.largest = number % 4 == 2, .minimize = number % 4 == 3}, number % 4 == 1};
}

TestProblem small_problem(std::uint64_t seed, bool bipartite) {
  TestGraph graph = with_awkward_weights(random_graph(seed, 4 + seed % 5, bipartite ? 18 : 4 + seed % 7), seed / 4);
  TestProblem problem = for_goal(bipartite ? with_sides(graph, 1 + seed % 3) : graph, seed);
  Random random(seed);
  for (Vertex v = 0; v < graph.vertices; ++v) {
    problem.capacities.push_back(std::array{0, 1, 1, 2, 2, 3, 10'000}[v == 0 ? 3 : random.below(7)]);
  }
  return problem;
}

/// Each vertex on the right becomes as many as its capacity, which is the same problem if the left have one place each.
TestGraph with_copies(const TestGraph& graph, Vertex copies) {
  const auto left = static_cast<Vertex>(*graph.left_vertices);
  TestGraph copied{.vertices = left + (graph.vertices - left) * copies, .weighted = true};
  for (const auto [u, v, weight] : graph.edges) {
    for (Vertex copy = 0; copy < copies; ++copy) copied.edges.push_back({u, left + (v - left) * copies + copy, weight});
  }
  return copied;
}

TEST(Capacities, AreExactWithTwoSides) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const TestProblem problem = small_problem(seed, true);
    const Proven found = proven_match(problem);
    EXPECT_TRUE(found.result.optimal);
    EXPECT_EQ(found.worth, exhaustive_optimum(problem));
  }
}

TEST(Capacities, KeepTwoThirdsOfATrueBoundWithoutSides) {
  unsigned exact = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const TestProblem problem = small_problem(seed, false);
    const auto [result, worth] = proven_match(problem);
    const Worth optimum = exhaustive_optimum(problem);
    exact += worth == optimum ? 1 : 0;
    EXPECT_TRUE(!result.optimal || worth == optimum);
    EXPECT_GE(3 * worth.first, 2 * result.size_bound.value_or(0));
    if (!result.size_bound) {
      EXPECT_GE(result.proven_ratio, 2.0 / 3);
      EXPECT_GE(result.upper_bound, optimum.first + optimum.second);
    } else if (worth.first == optimum.first) {
      EXPECT_GE(result.lower_bound ? -*result.lower_bound : result.upper_bound, optimum.second);
    }
  }
  EXPECT_GE(exact, 195);
}

TEST(Capacities, EqualLemonOnCopiedVerticesInTheLeastMemory) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    TestGraph graph{.vertices = 700, .weighted = true, .left_vertices = 500};
    for (Vertex u = 0; u < 500; ++u) {
      for (Vertex v = 500; v < 700; ++v) {
        const auto noise = static_cast<double>(hash(seed, u * 700 + v) % (seed < 2 ? 1000 : 3));
        if (u * 2 / 5 + 520 > v) graph.edges.push_back({u, v, noise + (seed % 2 == 0 ? 1 : v)});
      }
    }
    const TestProblem problem{graph, {.right_capacity = 2}, true};
    const MatchResult found =
        proven_match(problem, {.resources = {.memory = least_budget(problem) + parse_size("512K")}}).result;
    EXPECT_TRUE(found.optimal);
    EXPECT_LT(found.algorithm_bytes, graph.edges.size() * 24);
    EXPECT_EQ(found.weight, lemon_maximum_weight(with_copies(graph, 2)));
  }
}

TEST(Capacities, GiveTheSameFromPassesAsWholeAndOnAnyThreads) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const TestGraph graph = with_awkward_weights(random_graph(seed, 600, 80'000), seed % 2);
    TestProblem problem = for_goal(seed < 4 ? with_sides(graph, 250) : graph, seed);
    problem.goal.capacity = 4;
    if (seed == 0) problem.goal.right_capacity = 3;
    const MatchResult whole = proven_match(problem).result;
    const std::uint64_t budget = least_budget(problem) + parse_size("256K");
    const MatchResult one = proven_match(problem, {.resources = {.memory = budget, .threads = 1}}).result;
    const MatchResult two = proven_match(problem, {.resources = {.memory = budget, .threads = 2}}).result;
    EXPECT_LT(one.algorithm_bytes, problem.graph.edges.size() * 24);
    EXPECT_EQ(one.lower_bound.value_or(one.upper_bound), whole.lower_bound.value_or(whole.upper_bound));
    EXPECT_GT(one.proven_ratio, seed < 4 ? 1 - 1e-12 : 0.99);
    EXPECT_EQ(std::pair(one.weight, one.passes), std::pair(two.weight, two.passes));
  }
}

TEST(Capacities, NeverGiveUpAPairForALowerCost) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    // Cheap triangles, which a perfect matching must leave by dear edges.
    TestGraph graph = random_graph(seed, 6000, 3000 + 3000 * seed, 1000);
    std::erase_if(graph.edges, [](const WeightedEdge& edge) { return edge.u / 3 == edge.v / 3; });
    for (Vertex v = 0; v < graph.vertices; ++v)
      graph.edges.push_back({v - (v % 3 == 2 ? 2 : 0), v + (v % 3 == 2 ? 0 : 1), seed % 2 == 0 ? 1.0 : 400});
    std::vector<std::uint32_t> capacities(graph.vertices, 1);
    capacities[0] = capacities[5] = 2;
    const MatchResult size = proven_match({graph, {}, false, capacities}).result;
    EXPECT_GE(proven_match({graph, {.minimize = true}, false, capacities}).result.size, size.size) << seed;
  }
}

TEST(Capacities, StartFromInitialPairsOrACheckpoint) {
  const TempDir folder;
  const Graph graph = stream_of(with_sides(random_graph(2, 1500, 400'000, 1000), 1000));
  const MatchGoal goal{.minimize = true, .capacity = 2, .right_capacity = 5};
  const MatchResult exact =
      match(graph, {.parameters = {.edges_per_vertex = 1}, .pairs_file = folder / "pairs", .goal = goal});
  EXPECT_EQ(match(graph, {.parameters = {.max_passes = 1}, .initial_file = folder / "pairs", .goal = goal}).weight,
            exact.weight);

  MatchOptions options{.parameters = {.max_passes = exact.passes - 1, .edges_per_vertex = 1},
                       .checkpoint_file = folder / "saved",
                       .goal = goal};
  EXPECT_FALSE(match(graph, options).optimal);
  options.parameters.max_passes.reset();
  const MatchResult resumed = match(graph, options);
  EXPECT_TRUE(resumed.optimal && resumed.weight == exact.weight);
  EXPECT_LT(resumed.scans, exact.passes);
  options.goal.right_capacity = 2;
  EXPECT_THAT([&] { match(graph, options); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("larger capacities")));
}

TEST(Capacities, CostNoMoreThanTheirPairs) {
  const Graph graph = stream_of(with_sides(random_graph(1, 2100, 300'000, 1000), 2000));
  const auto bytes_for = [&](std::uint32_t capacity) {
    return match(graph, {.goal = {.minimize = true, .right_capacity = capacity}}).algorithm_bytes;
  };
  EXPECT_LE(bytes_for(UINT32_MAX), bytes_for(20));
}

}  // namespace
}  // namespace matchstream::testing
