#include "goals/problems.hpp"

namespace matchstream::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

/// Its only perfect matching has the worst edges, so the bonus must be as large as all their differences together.
TestGraph zigzag(Vertex pairs, double worse, double better) {
  TestGraph graph{.vertices = 2 * pairs, .weighted = true};
  for (Vertex v = 0; v + 1 < graph.vertices; ++v) graph.edges.push_back({v, v + 1, v % 2 == 0 ? worse : better});
  return graph;
}

TEST(LargestFirst, EqualsExhaustiveSearch) {
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    SCOPED_TRACE(seed);
    TestGraph graph = with_awkward_weights(random_graph(seed, 3 + seed % 8, 2 + seed % 15), seed);
    if (seed % 3 == 0) graph = with_sides(graph, graph.vertices / 2);
    const TestProblem problem{graph, {.largest = seed % 5 < 2, .minimize = seed % 5 >= 2, .perfect = seed % 7 < 3}};
    const Proven found = proven_match(problem);
    EXPECT_TRUE(found.result.optimal);
    EXPECT_EQ(found.worth, exhaustive_optimum(problem));
    if (!problem.goal.perfect) continue;
    EXPECT_EQ(found.result.perfect,
              found.result.size == graph.vertices / 2 && (seed % 3 == 0 || graph.vertices % 2 == 0));
  }
}

TEST(LargestFirst, EqualsLemonsPerfectMatchingFromSamples) {
  unsigned infeasible = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    TestGraph graph = with_awkward_weights(random_graph(seed, 400, seed % 3 == 0 ? 1600 : 6000), seed % 2);
    if (seed % 4 >= 2) graph = with_sides(graph, 200);
    const std::optional<std::int64_t> heaviest = lemon_perfect_weight(graph);
    for (WeightedEdge& edge : graph.edges) edge.weight = -edge.weight;
    const MatchResult found =
        proven_match({graph, {.minimize = true, .perfect = true}}, {.parameters = {.edges_per_vertex = 3}}).result;
    EXPECT_TRUE(found.optimal);
    EXPECT_EQ(found.perfect, heaviest.has_value());
    EXPECT_EQ(found.size, lemon_maximum_size(graph));
    infeasible += heaviest ? 0 : 1;
    if (!heaviest) continue;
    EXPECT_EQ(found.weight, -*heaviest);
    EXPECT_EQ(found.lower_bound, -*heaviest);
  }
  EXPECT_THAT(infeasible, ::testing::AllOf(::testing::Gt(0), ::testing::Lt(12)));
}

/// By seed: products, whose prices are far from any first guess; a band with gaps, which falls into many components;
/// and near neighbours on a line, with free vertices on both sides.
TestGraph structured_costs(std::uint64_t seed, Vertex rows) {
  Random random(seed);
  TestGraph graph{.vertices = 2 * rows, .weighted = true, .left_vertices = rows};
  for (Vertex u = 0; u < rows; ++u) {
    const auto centre = static_cast<Vertex>(seed % 3 == 2 ? random.below(rows) : u);
    for (Vertex v = 0; v < rows; ++v) {
      const bool is_near = v + (u % 50 == 0 ? 9 : 0) >= centre && v < centre + 6 && random.below(20) != 0;
      if (seed % 3 == 0 && random.below(3) == 0) graph.edges.push_back({u, rows + v, 1.0 * u * v});
      if (seed % 3 != 0 && is_near) graph.edges.push_back({u, rows + v, static_cast<double>(random.below(1000))});
    }
  }
  return graph;
}

TEST(LargestFirst, EqualsLemonOnStructuredCosts) {
  constexpr double kBonus = 1e9;
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    TestGraph graph = structured_costs(seed, 200 + 15 * seed);
    const MatchResult found = proven_match({graph, {.minimize = true}}).result;
    for (WeightedEdge& edge : graph.edges) edge.weight = kBonus - edge.weight;
    EXPECT_TRUE(found.optimal);
    EXPECT_EQ(kBonus * static_cast<double>(found.size) - found.weight, lemon_maximum_weight(graph));
  }
}

TEST(LargestFirst, CostsTheSameWhenALargeGraphIsRenumbered) {
  constexpr Vertex kRows = 40'000;
  for (const bool has_sides : {true, false}) {
    TestGraph in_order{.vertices = 2 * kRows, .weighted = true};
    if (has_sides) in_order.left_vertices = kRows;
    TestGraph scattered = in_order;
    for (Vertex u = 0; u < kRows; ++u) {
      for (Vertex v = u; v < std::min(u + 4, kRows); ++v) {
        const auto cost = static_cast<double>(hash(u, v) % 2000);
        if (cost > 1200) continue;
        in_order.edges.push_back({u, kRows + v, cost});
        scattered.edges.push_back({u * 7919 % kRows, kRows + v * 6007 % kRows, cost});
      }
    }
    const Proven found = proven_match({scattered, {.minimize = true}});
    EXPECT_TRUE(found.result.optimal);
    EXPECT_EQ(found.worth, proven_match({in_order, {.minimize = true}}).worth);
  }
}

TEST(LargestFirst, RaisesTheBonusAsFarAsAPathNeeds) {
  const MatchResult found = proven_match({zigzag(5000, -7, 1000), {.largest = true}}).result;
  EXPECT_TRUE(found.optimal);
  EXPECT_EQ(found.exact_weight, "-35000");
}

TEST(LargestFirst, StaysExactWhereTheBonusOutgrows64BitsInAnyBudget) {
  TestGraph graph = zigzag(6000, 1, 0x1p53);
  graph.edges.insert(graph.edges.end(), {{0, 2, 2}, {1, 3, 1}});
  for (const WeightedEdge& edge : random_graph(1, 400, 200'000).edges) {
    graph.edges.push_back({edge.u + 12'000, edge.v + 12'000, -5});
  }
  graph.vertices += 400;
  for (const char* memory : {"64M", "15M", "14M"}) {
    const MatchResult found =
        proven_match({graph, {.largest = true}}, {.resources = {.memory = parse_size(memory)}}).result;
    EXPECT_TRUE(found.optimal);
    EXPECT_EQ(found.exact_weight, "5001");
    EXPECT_EQ(found.scratch_bytes != 0, memory == std::string("14M"));
  }
}

TEST(LargestFirst, IsNotBluntedByAHugeCostThatItCanAvoid) {
  TestGraph graph = random_graph(5, 2000, 30'000, 1000);
  for (WeightedEdge& edge : graph.edges) edge.weight = edge.weight > 700 ? 1e9 : edge.weight;
  const MatchResult whole = proven_match({graph, {.minimize = true}}).result;
  for (WeightedEdge& edge : graph.edges) edge.weight = edge.weight > 700 ? 1e300 : edge.weight / 1000;
  const MatchResult real = proven_match({graph, {.minimize = true}}).result;
  EXPECT_TRUE(real.optimal);
  EXPECT_NEAR(real.weight * 1000, whole.weight, 1e-6);
}

TEST(LargestFirst, GivesTrueBoundsWhereverItIsStopped) {
  const TestProblem problem{with_awkward_weights(random_graph(3, 600, 12'000), 1), {.minimize = true}};
  const MatchResult exact = proven_match(problem).result;
  for (std::uint64_t passes = 1; passes < 9; ++passes) {
    const MatchResult early =
        proven_match(problem, {.parameters = {.max_passes = passes, .edges_per_vertex = 3}}).result;
    EXPECT_LE(early.passes, passes);
    EXPECT_EQ(early.stop_reason, early.optimal ? "optimal" : "max-passes");
    EXPECT_GE(early.size_bound, exact.size);
    EXPECT_LE(early.lower_bound, exact.weight);
    EXPECT_EQ(early.size == exact.size, passes >= 4 || early.size == *early.size_bound);
  }
}

TEST(LargestFirst, ImprovesPassByPassAndKeepsThatAtEveryLimit) {
  for (const bool sides : {false, true}) {
    const TestGraph graph = random_graph(8, 6000, sides ? 500'000 : 250'000, 1'000'000);
    const TestProblem problem{sides ? with_sides(graph, 3000) : graph, {.minimize = true}};
    const MatchResult exact = proven_match(problem, {.parameters = {.edges_per_vertex = 4}}).result;
    ASSERT_EQ(exact.history.size(), exact.passes);
    const MatchResult near = proven_match(problem, {.parameters = {.epsilon = 0.2, .edges_per_vertex = 4}}).result;
    EXPECT_LT(near.passes, exact.passes);
    EXPECT_LE(near.weight, 1.2 * *near.lower_bound);

    const TempDir folder;
    MatchOptions options{.parameters = {.max_passes = exact.passes - 1, .edges_per_vertex = 4},
                         .checkpoint_file = folder / "saved"};
    const MatchResult early = proven_match(problem, options).result;
    EXPECT_EQ(early.size, exact.size);
    EXPECT_LT(early.weight, 1.1 * exact.weight);
    options.parameters.max_passes.reset();
    const MatchResult resumed = proven_match(problem, options).result;
    EXPECT_EQ(resumed.weight, exact.weight);
    EXPECT_LT(resumed.scans, exact.passes - 1);
  }
}

TEST(LargestFirst, EndsWithALargestMatchingInTheLeastMemory) {
  const TestProblem problem{random_graph(4, 20'000, 200'000, 1000), {.minimize = true}};
  const MatchResult exact = proven_match(problem).result;
  const MatchResult lean = proven_match(problem, {.resources = {.memory = least_budget(problem)}}).result;
  EXPECT_EQ(lean.stop_reason, "memory");
  EXPECT_THAT(lean.notes, Contains(HasSubstr("needs `memory=")));
  EXPECT_EQ(lean.size, exact.size);
  EXPECT_LE(lean.lower_bound, exact.weight);
  EXPECT_LT(lean.weight, 1.5 * exact.weight);
}

TEST(LargestFirst, ResumesFromItsOwnCheckpointOnly) {
  const TempDir folder;
  const Graph graph = stream_of(with_awkward_weights(random_graph(6, 300, 2000), 0));
  MatchOptions options{
      .parameters = {.max_passes = 3}, .checkpoint_file = folder / "saved", .goal = {.minimize = true}};
  EXPECT_FALSE(match(graph, options).optimal);
  options.parameters = {};
  const MatchResult resumed = match(graph, options);
  EXPECT_THAT(resumed.notes, Contains(HasSubstr("Resumed")));
  EXPECT_EQ(resumed.weight, match(graph, {.goal = {.minimize = true}}).weight);
  options.goal = {.largest = true};
  EXPECT_THROW(match(graph, options), InputError);
}

}  // namespace
}  // namespace matchstream::testing
