// The papers' weighted algorithms: their guarantees, their pass counts and their certificates.
#include <cmath>

#include "weighted/local_ratio/edge_stack.hpp"
#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

/// A path whose every edge just displaces the one before, each with a pendant edge that is just too light.
TestGraph trail_of_the_dead(double gamma, Vertex length) {
  TestGraph graph{.vertices = 2 * length + 2, .weighted = true};
  double weight = 1000;
  for (Vertex i = 0; i < length; ++i) {
    const double next = std::floor(weight * (1 + gamma)) + 1;
    graph.edges.push_back({i, i + 1, weight});
    graph.edges.push_back({i, length + 1 + i, next - 2});
    if (i + 1 == length) graph.edges.push_back({length, 2 * length + 1, next - 2});
    weight = next;
  }
  return graph;
}

TEST(WeightedPapers, KeepTheirGuaranteesAndProveThem) {
  const struct {
    const char* name;
    Parameters parameters;
    double factor;
  } cases[] = {
      {"mcgregor-one-pass", {}, 3 + 2 * std::sqrt(2)}, {"mcgregor-one-pass", {.gamma = 0.1}, 3 + 10 + 0.2},
      {"mcgregor-multipass", {.epsilon = 0.3}, 2.6},   {"local-ratio", {.epsilon = 0.5, .paper_constants = true}, 2.5},
      {"local-ratio", {.edges_per_vertex = 1}, 2.1},
  };
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    TestGraph graph = seed == 0 ? trail_of_the_dead(std::sqrt(0.5), 30) : varied_graph(seed, 5 + 3 * seed, 20 * seed);
    if (seed % 2 == 1) graph = lightest_first(graph);
    const auto optimum = static_cast<double>(lemon_maximum_weight(graph));
    for (const auto& [name, parameters, factor] : cases) {
      const MatchResult result = verified_match(graph, {.algorithm = name, .parameters = parameters});
      EXPECT_TRUE(result.guarantee_holds);
      EXPECT_GE(result.weight * factor, optimum);
      EXPECT_GE(result.upper_bound, optimum);
      if (result.passes == 1) {
        EXPECT_GE(result.weight * factor, result.upper_bound);
      }
    }
  }
}

TEST(McGregorOnePass, MeetsItsWorstCase) {
  const TestGraph graph = trail_of_the_dead(std::sqrt(0.5), 30);
  const MatchResult result = checked_match(graph, {.algorithm = "mcgregor-one-pass"});
  EXPECT_EQ(result.passes, 1U);
  EXPECT_NEAR(static_cast<double>(lemon_maximum_weight(graph)) / result.weight, 3 + 2 * std::sqrt(2), 0.01);
}

TEST(McGregorMultipass, StopsByKappaWithinItsPassBound) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const double epsilon = seed % 2 == 0 ? 3 : 0.2;
    const double gamma = 2 * epsilon / 3;
    const double kappa = gamma * gamma * gamma / (1 + gamma) / (1 + gamma);
    const TestGraph graph =
        seed < 2 ? trail_of_the_dead(std::sqrt(0.5), 30) : lightest_first(varied_graph(seed, 200, 900));
    const MatchResult result =
        checked_match(graph, {.algorithm = "mcgregor-multipass", .parameters = {.epsilon = epsilon}});
    EXPECT_LE(result.passes, std::log(3 + 2 * std::sqrt(2)) / std::log1p(kappa) + 2);
    ASSERT_EQ(result.history.size(), result.passes);
    for (std::size_t i = 1; i < result.passes; ++i) {
      EXPECT_EQ(result.history[i].value > result.history[i - 1].value * (1 + kappa), i + 1 < result.passes);
    }
  }
}

TEST(McGregorMultipass, ResumesWhereItStopped) {
  const TempDir folder;
  const TestGraph graph = lightest_first(varied_graph(5, 300, 3000));
  MatchOptions options{.algorithm = "mcgregor-multipass"};
  const MatchResult straight = checked_match(graph, options);
  ASSERT_GT(straight.passes, 2U);
  options.checkpoint_file = folder / "checkpoint";
  options.parameters.max_passes = 2;
  EXPECT_FALSE(checked_match(graph, options).guarantee_holds);
  options.parameters.max_passes.reset();
  const MatchResult resumed = checked_match(graph, options);
  EXPECT_EQ(resumed.weight, straight.weight);
  EXPECT_EQ(resumed.scans, straight.passes - 2);
}

TEST(LocalRatio, ExtraEdgesComeCloseToTheOptimum) {
  for (const std::uint64_t seed : {0, 2}) {
    const TestGraph graph = varied_graph(seed, 500, 16'000);
    const MatchResult result = verified_match(graph, {.algorithm = "local-ratio"});
    const MatchResult plain =
        checked_match(graph, {.algorithm = "local-ratio", .parameters = {.paper_constants = true}});
    EXPECT_EQ(result.passes, 1U);
    EXPECT_GE(result.weight, 0.96 * static_cast<double>(lemon_maximum_weight(graph)));
    EXPECT_GT(result.weight, plain.weight);
    EXPECT_LT(plain.algorithm_bytes, result.algorithm_bytes);
  }
}

TEST(LocalRatio, StackForgetsTheOldestEdgesOfAVertex) {
  constexpr Vertex kVertices = 100;
  Account memory("test", local_ratio::EdgeStack::bytes_for(kVertices, kVertices));
  local_ratio::EdgeStack stack(memory, kVertices, kVertices, 10);
  stack.push({98, 99, 0.5});
  for (int i = 1; i <= 1000; ++i) stack.push({0, static_cast<Vertex>(1 + i % 90), static_cast<double>(i)});
  std::vector<double> weights;
  stack.for_each_newest_first([&](const WeightedEdge& edge) { weights.push_back(edge.weight); });
  ASSERT_GT(weights.size(), 10U);
  for (std::size_t i = 0; i + 1 < weights.size(); ++i) EXPECT_EQ(weights[i], 1000 - i);
  EXPECT_EQ(weights.back(), 0.5);
}

}  // namespace
}  // namespace matchstream::testing
