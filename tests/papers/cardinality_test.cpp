// mcgregor-layered and edcs, against LEMON.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cardinality/edcs/bounded_subgraph.hpp"
#include "papers/streams.hpp"

namespace matchstream::testing {
namespace {

MatchOptions layered(const Parameters& parameters = {}, std::uint64_t seed = 1) {
  return {.algorithm = "mcgregor-layered", .parameters = parameters, .resources = {.threads = 1, .seed = seed}};
}

MatchOptions edcs_with(const Parameters& parameters = {}, std::uint64_t memory = 0) {
  return {.algorithm = "edcs", .parameters = parameters, .resources = {.memory = memory, .threads = 1}};
}

/// Paths with `length` inner edges that come first, so that greedy leaves one augmenting path in each.
TestGraph trapped_paths(Vertex paths, Vertex length) {
  TestGraph graph;
  for (const Vertex first : {1U, 0U}) {
    for (Vertex path = 0; path < paths; ++path) {
      const Vertex start = path * (2 * length + 2);
      for (Vertex i = first; i <= 2 * length; i += 2) join(graph, start + i, start + i + 1);
    }
  }
  return graph;
}

TEST(Layered, IsValidBoundedAndHonestOnRandomGraphs) {
  int proven = 0;
  for (std::uint64_t seed = 1; seed <= 120; ++seed) {
    const TestGraph graph = random_graph(seed, static_cast<Vertex>(4 + seed), seed * (1 + seed % 3));
    const auto optimum = static_cast<double>(lemon_maximum_size(graph));
    const MatchResult result = checked_match(graph, layered({.copies = 1 + seed % 2}, seed));
    EXPECT_GE(result.upper_bound, optimum);
    EXPECT_GE(result.value(), 0.8 * optimum);
    EXPECT_EQ(result.guarantee_holds, result.value() * 1.1 >= result.upper_bound);
    EXPECT_EQ(result.stop_reason == "stalled", !result.guarantee_holds);
    EXPECT_EQ(result.history.size(), result.passes);
    EXPECT_EQ(result.scans, result.passes);
    proven += result.guarantee_holds ? 1 : 0;
  }
  EXPECT_GT(proven, 100);
}

TEST(Layered, DeepensToFindLongerPaths) {
  for (const Vertex length : {1U, 2U, 3U}) {
    const MatchResult result = checked_match(trapped_paths(400, length), layered());
    EXPECT_GT(result.size, 400 * length + 10) << length;
    EXPECT_GE(result.details.at("depth"), length);
  }
}

TEST(Layered, EscapesTheDenseCoreThatTrapsGreedy) {
  const TestGraph graph = in_rows(dense_core(2000, 10));
  const MatchResult result = checked_match(graph, layered({.epsilon = 0.1, .max_passes = 100}), Order::sorted);
  EXPECT_LT(result.history.front().value, 0.52 * 2000);
  EXPECT_GE(result.size, 2000 / 1.1);
  EXPECT_EQ(result.stop_reason, "epsilon");
}

TEST(Layered, StopsAtThePassLimitWithWhatItHas) {
  for (std::uint64_t limit = 1; limit <= 5; ++limit) {
    const MatchResult result = checked_match(trapped_paths(300, 1), layered({.epsilon = 0.001, .max_passes = limit}));
    EXPECT_EQ(result.passes, limit);
    EXPECT_EQ(result.stop_reason, "max-passes");
    EXPECT_EQ(result.size > 300, limit >= 3);
    EXPECT_FALSE(result.guarantee_holds);
  }
}

TEST(Layered, RunsThePapersSchedule) {
  const MatchResult result =
      checked_match(trapped_paths(50, 1), layered({.epsilon = 0.5, .paper_constants = true, .copies = 3}));
  EXPECT_EQ(result.details.at("k"), 3);
  EXPECT_NEAR(result.details.at("paper_rounds"), 5.5e6, 0.05e6);
  EXPECT_GE(result.size, 100 / 1.5);
  EXPECT_TRUE(result.guarantee_holds);
}

TEST(Layered, ResumesFromACheckpointAndProvesItsBound) {
  TestGraph graph = star_forest(200, 5);
  const Vertex first = graph.vertices;
  for (const WeightedEdge& edge : trapped_paths(300, 1).edges) join(graph, first + edge.u, first + edge.v);
  const Graph stream = stream_of(graph);
  const TempDir folder;
  MatchOptions options = layered({.epsilon = 0.02, .max_passes = 3});
  options.checkpoint_file = folder / "checkpoint";
  const MatchResult before = match(stream, options);

  options.parameters.max_passes.reset();
  options.pairs_file = folder / "pairs";
  options.certificate_file = folder / "certificate";
  const MatchResult after = match(stream, options);
  EXPECT_GT(after.size, before.size);
  EXPECT_EQ(after.history.at(3).value, before.value());
  EXPECT_EQ(after.upper_bound, 800);
  const VerifyResult checked = verify(stream, options.pairs_file, {.certificate_file = options.certificate_file});
  EXPECT_TRUE(checked.valid);
  EXPECT_EQ(checked.upper_bound, after.upper_bound);
}

TEST(Edcs, TheSubgraphKeepsItsEdgeDegreesBounded) {
  for (const unsigned beta : {2U, 3U, 8U}) {
    Account account("test", kMiB);
    edcs::BoundedSubgraph subgraph(account, 60, beta, beta - 1);
    for (const WeightedEdge& edge : in_rows(random_graph(beta, 60, 500)).edges) {
      if (subgraph.underfull({edge.u, edge.v})) subgraph.insert({edge.u, edge.v});
      std::vector<unsigned> degree(60);
      subgraph.for_each_edge([&](Edge kept) { ++degree[kept.u], ++degree[kept.v]; });
      subgraph.for_each_edge([&](Edge kept) { ASSERT_LE(degree[kept.u] + degree[kept.v], beta); });
      ASSERT_EQ(std::accumulate(degree.begin(), degree.end(), 0U), 2 * subgraph.size());
    }
    EXPECT_LE(subgraph.size(), 60 * beta / 4);
  }
}

TEST(Edcs, BeatsGreedyWithAQuarterOfTheEdges) {
  for (const TestGraph& graph : {shuffled(dense_core(400, 127), 1), shuffled(triangular(255), 2)}) {
    const MatchResult result = checked_match(graph, edcs_with(), Order::random);
    EXPECT_EQ(result.passes, 1);
    EXPECT_GE(result.size, 0.9 * graph.vertices / 2);
    EXPECT_GT(result.size, result.details.at("greedy_size"));
    EXPECT_LT(result.details.at("kept_edges"), graph.edges.size() / 4);
    EXPECT_FALSE(result.guarantee_holds);
  }
}

TEST(Edcs, ClaimsItsRatioOnlyInRandomOrderWithTheProofsParameters) {
  const TestGraph graph = random_graph(3, 1000, 900);
  const MatchResult random = checked_match(graph, edcs_with({.paper_constants = true}), Order::random);
  EXPECT_TRUE(random.guarantee_holds);
  EXPECT_TRUE(random.optimal);
  EXPECT_EQ(random.size, lemon_maximum_size(graph));
  EXPECT_NEAR(random.details.at("beta"), 1.9e8, 0.05e8);

  const MatchResult sorted = checked_match(in_rows(graph), edcs_with({.paper_constants = true}), Order::sorted);
  EXPECT_FALSE(sorted.guarantee_holds);
  EXPECT_THAT(sorted.notes, ::testing::Contains(::testing::HasSubstr("not in random order")));
}

TEST(Edcs, PhaseTwoKeepsTheUnderfullEdges) {
  // With β = 2, H is a maximal matching. It stops growing at the second edge; the last two are still underfull.
  const TestGraph graph = {.vertices = 6, .edges = {{0, 1}, {1, 2}, {0, 5}, {3, 4}, {2, 3}}};
  const MatchResult result = checked_match(graph, edcs_with({.beta = 2, .lambda = 0.5, .section = 1}), Order::random);
  EXPECT_EQ(result.details.at("phase_one_edges"), 2);
  EXPECT_EQ(result.details.at("kept_edges"), 3);
}

TEST(Edcs, StaysInsideATightBudgetInAHostileOrder) {
  const Graph stream = stream_of(in_rows(dense_core(8000, 20)), Order::sorted, 30000);
  for (const Parameters& parameters : {Parameters{}, Parameters{.beta = 4, .section = 1}}) {
    const MatchResult result = match(stream, edcs_with(parameters, 13 * kMiB + 512 * kKiB));
    EXPECT_LT(result.details.at("beta"), 16);
    EXPECT_GE(result.size, 4000);
    EXPECT_LT(result.algorithm_bytes, 2 * kMiB);
    if (parameters.section) {
      EXPECT_THAT(result.notes, ::testing::Contains(::testing::HasSubstr("found no room")));
    }
  }
}

}  // namespace
}  // namespace matchstream::testing
