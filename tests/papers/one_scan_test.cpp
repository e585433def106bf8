// The default estimate, and what all estimators may claim.
#include <gmock/gmock.h>

#include "papers/streams.hpp"
#include "registry.hpp"

namespace matchstream::testing {
namespace {

/// As `convert` writes it, with the degrees.
Graph with_degrees(const TestGraph& graph, Order order, bool sides = false) {
  std::string text = "from,to\n";
  for (const WeightedEdge& edge : graph.edges) text += std::to_string(edge.u) + "," + std::to_string(edge.v) + "\n";
  const TempDir folder;
  convert({folder.write("g.csv", text), {.bipartite = sides}}, folder / "g.mes", {.order = order});
  return open(folder / "g.mes");
}

TestGraph triangles_and_an_edge(Vertex count) {
  TestGraph graph;
  for (Vertex v = 0; v < 3 * count; ++v) join(graph, v, v / 3 * 3 + (v + 1) % 3);
  join(graph, 3 * count, 3 * count + 1);
  return graph;
}

TEST(OneScan, HoldsTheOptimumWithinAFactorOfTwo) {
  for (std::uint64_t seed = 1; seed <= 240; ++seed) {
    const auto vertices = static_cast<Vertex>(4 + seed % 97 * (seed % 3 + 1));
    TestGraph graph = random_graph(seed, vertices, vertices * (1 + seed % 4) / 2);
    if (seed % 2 == 0) {  // A core whose edges are not all kept, with leaves and paths on it.
      for (const WeightedEdge& edge : random_graph(seed, 90, 3000).edges)
        join(graph, vertices + edge.u, vertices + edge.v);
      for (Vertex v = 0; v < vertices; v += 1 + seed % 5) join(graph, v, vertices + v % (1 + seed % 90));
    }
    const bool sides = seed % 5 == 0;
    TestGraph meant;
    for (const WeightedEdge& edge : graph.edges) join(meant, edge.u, edge.v + (sides ? graph.vertices : 0));
    const auto optimum = static_cast<double>(lemon_maximum_size(meant));
    const EstimateResult result = estimate(with_degrees(graph, seed % 3 == 0 ? Order::random : Order::sorted, sides));
    ASSERT_EQ(result.algorithm, "one-scan");
    EXPECT_EQ(result.scans, 1);
    EXPECT_LE(result.lower_bound, optimum) << seed;
    EXPECT_GE(result.upper_bound, optimum) << seed;
    EXPECT_LE(result.upper_bound, 2 * result.lower_bound) << seed;
  }
}

TEST(OneScan, LeavesAndComponentsSettleWhatGreedyCannot) {
  for (const auto& [graph, optimum] : {std::pair(triangles_and_an_edge(1000), 1001), {star_forest(300, 100), 300}}) {
    const EstimateResult result = estimate(with_degrees(graph, Order::random));
    EXPECT_EQ(result.lower_bound, optimum);
    EXPECT_EQ(result.upper_bound, optimum);
  }
}

TEST(OneScan, GivesWayToTheSampleWhenAskedOrShortOfMemory) {
  const Graph graph = with_degrees(square_grid(400), Order::sorted);
  EXPECT_EQ(estimate(graph, {.resources = {.threads = 1}}).lower_bound,
            estimate(graph, {.resources = {.threads = 4}}).lower_bound);
  EXPECT_EQ(estimate(graph, {.parameters = {.arboricity = 2}}).algorithm, "good-edges");
  EXPECT_EQ(estimate(graph, {.parameters = {.paper_constants = true}}).algorithm, "good-edges");
  const EstimateResult tight = estimate(graph, {.resources = {.memory = 13 * kMiB}});
  EXPECT_EQ(tight.algorithm, "one-scan");
  EXPECT_THAT(tight.notes, ::testing::Contains(::testing::HasSubstr("`memory=14M`")));
  const Resources no_bit_per_vertex{.memory = 12 * kMiB + 256 * kKiB};
  const Graph huge = stream_of({.vertices = 1 << 22, .edges = {{0, 1}}});
  EXPECT_THAT([&] { estimate(huge, {.resources = no_bit_per_vertex}); },
              ::testing::ThrowsMessage<ResourceError>(::testing::HasSubstr("`arboricity")));
}

TEST(OneScan, RefusesStoredDegreesThatAreWrong) {
  EXPECT_THROW(estimate(stream_of({.vertices = 4, .edges = {{0, 1}, {1, 2}, {2, 3}}, .stored_degrees = {2, 2, 1, 1}})),
               InputError);
}

TEST(Arboricity, AValueThatTheSampleDisprovesIsRefused) {
  const Graph triangles = stream_of(triangles_and_an_edge(1000));
  for (const Algorithm* algorithm : algorithms()) {
    if (algorithm->goal != Goal::estimate || !algorithm->randomised) continue;
    const std::string name(algorithm->name);
    EXPECT_THAT([&] { estimate(triangles, {.algorithm = name, .parameters = {.arboricity = 1}}); },
                ::testing::ThrowsMessage<UsageError>(::testing::HasSubstr("3 edges among 3 vertices")))
        << name;
    EXPECT_TRUE(estimate(triangles, {.algorithm = name, .parameters = {.arboricity = 2}}).arboricity_trusted);
  }
}

TEST(Estimators, HoldAnOptimumFarBelowHalfTheVertices) {
  constexpr Vertex kHubs = 1200;
  TestGraph shared_leaves;  // Two forests, whose hubs cover them.
  for (Vertex leaf = 0; leaf < 40 * kHubs; ++leaf) {
    join(shared_leaves, leaf % kHubs, kHubs + leaf);
    if (leaf % 3 == 0) join(shared_leaves, (leaf + 1 + leaf / kHubs) % kHubs, kHubs + leaf);
  }
  for (const auto& [graph, alpha] : {std::pair(star_forest(kHubs, 40), 1), {shared_leaves, 2}}) {
    const Graph stream = stream_of(shuffled(graph, 1), Order::input, 5000);
    for (const Algorithm* algorithm : algorithms()) {
      for (std::uint64_t seed = 1; seed <= 6 && algorithm->goal == Goal::estimate && algorithm->randomised; ++seed) {
        SCOPED_TRACE(std::string(algorithm->name) + " " + std::to_string(seed));
        const EstimateResult result = estimate(stream, {.algorithm = std::string(algorithm->name),
                                                        .parameters = {.epsilon = 0.4, .arboricity = alpha},
                                                        .resources = {.seed = seed}});
        EXPECT_LT(result.sampling_rate, 1);
        EXPECT_LE(result.lower_bound, kHubs);
        EXPECT_GE(result.upper_bound, kHubs);
        EXPECT_LT(result.upper_bound, graph.vertices / 2) << "the clamp, and not the sample, gave this bound";
      }
    }
  }
}

}  // namespace
}  // namespace matchstream::testing
