// The lean stage alone, in a budget that holds no exact solver: every bound against LEMON or brute force.
#include <gmock/gmock.h>

#include <cmath>
#include <regex>

#include "core/workspace.hpp"
#include "registry.hpp"
#include "stream/stream_file.hpp"
#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

MatchOptions lean_budget(const TestGraph& graph, std::uint64_t bytes_per_vertex = 64) {
  const std::uint64_t index = stream_of(graph, Order::input, 1024).file().index_bytes();
  return {.resources = {.memory = 12 * kMiB + index + bytes_per_vertex * graph.vertices}};
}

/// Each pass's bound is true, and has a certificate.
MatchResult expect_true_bounds(const TestGraph& graph, double optimum, std::uint64_t bytes_per_vertex = 64) {
  MatchOptions options = lean_budget(graph, bytes_per_vertex);
  MatchResult result;
  for (const std::uint64_t passes : {1, 2, 100}) {
    options.parameters.max_passes = passes;
    result = verified_match(graph, options);
    EXPECT_LE(result.weight, optimum * (1 + 1e-15));
    for (const PassRecord& pass : result.history) EXPECT_GE(pass.upper_bound, optimum * (1 - 1e-15));
  }
  EXPECT_LE(result.algorithm_bytes, bytes_per_vertex * graph.vertices);
  return result;
}

TEST(LeanStage, BoundsLemonsOptimumClosely) {
  for (std::uint64_t seed = 0; seed < 30 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    TestGraph graph = varied_graph(seed, 301 + seed, 1500 + 200 * seed);
    if (seed % 3 != 0) graph = two_sided(graph);
    if (seed % 3 == 2) graph.left_vertices.reset();
    const MatchResult result = expect_true_bounds(graph, static_cast<double>(lemon_maximum_weight(graph)));
    EXPECT_GE(result.proven_ratio, 0.96);
  }
}

TEST(LeanStage, BoundsWeightsOfFifteenOrdersOfMagnitude) {
  for (std::uint64_t seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const bool integers = seed % 2 == 0;
    TestGraph graph = random_graph(seed, integers ? 101 : 13, integers ? 900 : 60, 1);
    Random random(seed);
    for (WeightedEdge& edge : graph.edges) {
      edge.weight = std::pow(10, 15 * random.unit());
      edge.weight = integers ? std::ceil(edge.weight) : edge.weight * 1e-9;
    }
    const double optimum = integers ? static_cast<double>(lemon_maximum_weight(graph)) : brute_force_optimum(graph);
    EXPECT_GE(expect_true_bounds(graph, optimum, seed % 4 < 2 ? 64 : 100).weight, 0.95 * optimum);
    const MatchResult one_pass = verified_match(graph, {.algorithm = "local-ratio"});
    EXPECT_GE(one_pass.upper_bound, optimum * (1 - 1e-15));
  }
}

TEST(LeanStage, NamesTheBudgetThatOddCyclesNeed) {
  const TestGraph graph = triangles(1, 3000);
  const auto optimum = static_cast<double>(lemon_maximum_weight(graph));
  const MatchResult lean = expect_true_bounds(graph, optimum);
  EXPECT_EQ(lean.stop_reason, "memory");
  EXPECT_GE(lean.weight, 0.99 * optimum);
  EXPECT_LT(lean.proven_ratio, 0.7);

  std::smatch named;
  ASSERT_EQ(lean.notes.size(), 1U);
  ASSERT_TRUE(std::regex_search(lean.notes[0], named, std::regex("memory=([0-9]+M)")));
  const MatchResult handed_over =
      verified_match(graph, {.parameters = {.epsilon = 0.01}, .resources = {.memory = parse_size(named.str(1))}});
  EXPECT_GE(handed_over.proven_ratio, 1 / 1.01);
  EXPECT_EQ(verified_match(graph, {.resources = {.memory = parse_size(named.str(1))}}).weight, optimum);
}

TEST(LeanStage, ServesEpsilonAloneAndTheSameOnAnyThreads) {
  const TestGraph graph = varied_graph(0, 24'000, 640'000);
  const Graph stream = stream_of(graph, Order::input, 4096);
  std::array<std::string, 2> pairs;
  for (const unsigned threads : {1, 5}) {
    const MatchResult result =
        match(stream, {.weighted = true,
                       .parameters = {.epsilon = 0.02},
                       .on_pair = [&](auto u, auto v, double) { pairs[threads / 5].append(u).append(v); },
                       .resources = {.memory = 512 * kMiB, .threads = threads}});
    EXPECT_EQ(result.stop_reason, "epsilon");
    EXPECT_LE(result.passes, 4U);
    EXPECT_LT(result.algorithm_bytes, 12 * graph.edges.size());  // Half of what the solver would take for the edges.
  }
  EXPECT_TRUE(pairs[0] == pairs[1]);
}

TEST(LeanStage, ResumesFromItsCheckpoint) {
  const TempDir folder;
  const TestGraph graph = varied_graph(2, 2000, 30'000);
  MatchOptions options = lean_budget(graph, 80);
  options.checkpoint_file = folder / "checkpoint";
  options.parameters = {.epsilon = 0.03, .max_passes = 2};
  const MatchResult first = verified_match(graph, options);
  options.parameters.max_passes.reset();
  const MatchResult resumed = verified_match(graph, options);
  EXPECT_EQ(first.stop_reason, "max-passes");
  EXPECT_EQ(resumed.stop_reason, "epsilon");
  EXPECT_EQ(resumed.passes, resumed.scans + 2);
  EXPECT_GE(resumed.weight, first.weight);
}

TEST(LeanStage, KeepsWhatAnInterruptedFirstPassHasRead) {
  std::atomic<bool> cancel = false;
  MatchOptions options{.weighted = true};
  options.resources.cancel = &cancel;
  options.resources.on_progress = [&](const Progress&) { cancel = true; };
  const MatchResult result = checked_match(varied_graph(0, 3000, 90'000), options);
  EXPECT_EQ(result.stop_reason, "interrupted");
  EXPECT_GT(result.size, 10U);
}

}  // namespace
}  // namespace matchstream::testing
