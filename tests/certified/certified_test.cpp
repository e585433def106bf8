#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/random.hpp"
#include "core/workspace.hpp"
#include "registry.hpp"
#include "solve/maximum_matching.hpp"
#include "solve/push_relabel.hpp"
#include "stream/stream_file.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

void connect(TestGraph& graph, Vertex a, Vertex b) { graph.edges.push_back({std::min(a, b), std::max(a, b)}); }

/// Random, bipartite, or odd cycles hung on each other's vertices, which nests blossoms.
TestGraph seeded_graph(std::uint64_t seed) {
  Random random(seed);
  const auto vertices = static_cast<Vertex>(2 + random.below(seed % 16 == 0 ? 400 : 50));
  TestGraph graph = random_graph(seed, vertices, random.below(vertices * (1 + random.below(8))));
  if (seed % 3 == 1) {
    graph.left_vertices = 1 + random.below(vertices - 1);
    std::erase_if(graph.edges,
                  [&](auto edge) { return edge.u >= graph.left_vertices || edge.v < graph.left_vertices; });
  } else if (seed % 3 == 2) {
    graph.edges.resize(graph.edges.size() / 16);
    std::set<Edge> seen;
    for (Vertex v = 1; v + 1 < vertices; v += 2) {
      const auto anchor = static_cast<Vertex>(random.below(v));
      connect(graph, anchor, v);
      connect(graph, v, v + 1);
      if (random.below(8) != 0) connect(graph, random.below(2) == 0 ? anchor : random.below(v), v + 1);
    }
    std::erase_if(graph.edges, [&](auto edge) { return !seen.insert({edge.u, edge.v}).second; });
  }
  return graph;
}

struct InMemory {
  explicit InMemory(const TestGraph& graph, unsigned threads = 1)
      : team(threads), adjacency(lists_of(graph)), mate(graph.vertices, kNoVertex) {}

  Adjacency lists_of(const TestGraph& graph) {
    std::vector<Edge> edges;
    edges.reserve(graph.edges.size());
    for (const auto& edge : graph.edges) edges.push_back({edge.u, edge.v});
    return {graph.vertices, std::array{list_of(edges)}, context};
  }

  [[nodiscard]] std::uint64_t checked_size() const {
    std::uint64_t size = 0;
    list_pairs(mate, [&](Vertex u, Vertex v) { size += mate[v] == u ? std::ranges::count(adjacency[u], v) : 0; });
    EXPECT_EQ(2 * size + std::ranges::count(mate, kNoVertex), mate.size());
    return size;
  }

  Account memory{"test", UINT64_MAX};
  Team team;
  SolveContext context{memory, team};
  Adjacency adjacency;
  std::vector<Vertex> mate;
};

TEST(Solver, AgreesWithLemonWithoutAnyStart) {
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    const TestGraph graph = seeded_graph(seed);
    const std::uint64_t optimum = lemon_maximum_size(graph);
    InMemory by_forest(graph);
    AlternatingForest forest(by_forest.mate, by_forest.context);
    while (forest.phase(by_forest.adjacency) != 0) {
    }
    ASSERT_EQ(by_forest.checked_size(), optimum) << seed;

    InMemory by_pushes(graph);
    push_relabel(by_pushes.adjacency, by_pushes.mate, by_pushes.context);
    ASSERT_TRUE(by_pushes.checked_size() == optimum || !graph.left_vertices) << seed;
  }
}

TEST(Solver, EvenVerticesAreThoseThatAMaximumMatchingCanSpare) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const TestGraph graph = random_graph(seed, 10, 6 + seed % 12);
    InMemory solved(graph);
    const AlternatingForest forest = solve_matching(solved.adjacency, solved.mate, solved.context).value();
    for (Vertex v = 0; v < graph.vertices; ++v) {
      TestGraph without = graph;
      std::erase_if(without.edges, [&](auto edge) { return edge.u == v || edge.v == v; });
      ASSERT_EQ(forest.parity(v) == Parity::even, brute_force_optimum(without) == solved.checked_size()) << seed;
    }
  }
}

/// The pairs (1, 2), (3, 4), ... leave the first and the last vertex free, with one long way between them.
void expect_one_long_augmentation(const TestGraph& graph) {
  InMemory solved(graph);
  for (Vertex v = 1; v + 2 < graph.vertices; v += 2) solved.mate[solved.mate[v] = v + 1] = v;
  solve_matching(solved.adjacency, solved.mate, solved.context);
  EXPECT_EQ(solved.checked_size(), graph.vertices / 2);
}

TEST(Solver, FollowsAMillionVertexPath) {
  TestGraph path{.vertices = 1'000'000};
  for (Vertex v = 1; v < path.vertices; ++v) connect(path, v - 1, v);
  expect_one_long_augmentation(path);
}

TEST(Solver, UnfoldsDeeplyNestedBlossoms) {
  // Each pair closes a cycle through the pair before. The way out is a long tail, so the blossoms form first.
  constexpr Vertex kNested = 300'001;
  TestGraph graph{.vertices = 3 * kNested + 1};
  for (Vertex v = 1; v < kNested; v += 2) {
    connect(graph, v, v + 1);
    connect(graph, v, v > 1 ? v - 2 : 0);
    connect(graph, v + 1, v - 1);
  }
  connect(graph, kNested - 2, kNested);
  for (Vertex v = kNested + 1; v < graph.vertices; ++v) connect(graph, v - 1, v);
  expect_one_long_augmentation(graph);
}

TEST(Solver, LeavesALadderOfDeadEndsAfterOneVisit) {
  // Every rung doubles the alternating paths from vertex 0, and none of them ends at a free vertex.
  TestGraph ladder{.vertices = 4 * 20'000 + 1};
  for (Vertex v = 1; v < ladder.vertices; v += 2) {
    connect(ladder, v, v + 1);
    const Vertex rung = (v - 1) / 4 * 4;
    connect(ladder, rung, v);
    if (rung > 0) connect(ladder, rung - 2, v);
  }
  InMemory solved(ladder);
  solve_matching(solved.adjacency, solved.mate, solved.context);
  EXPECT_EQ(solved.checked_size(), ladder.vertices / 2);
}

MatchOptions keeping(double edges_per_vertex) {
  return {.parameters = {.edges_per_vertex = edges_per_vertex}, .resources = {.memory = 64 * kMiB, .threads = 1}};
}

TEST(Certified, ProvesLemonsOptimumFromTinySamples) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const TestGraph graph = seeded_graph(seed);
    MatchOptions options = keeping(seed % 2 == 0 ? 0.5 : 2);
    options.parameters.passes_only = seed % 8 < 6;
    const MatchResult result = checked_match(graph, options);
    ASSERT_EQ(result.size, lemon_maximum_size(graph)) << seed;
    ASSERT_TRUE(result.optimal) << seed;
    for (const PassRecord& pass : result.history) ASSERT_GE(pass.upper_bound, result.size) << seed;
  }
}

TEST(Certified, EveryBoundComesWithItsCertificate) {
  const TempDir folder;
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    const Graph stream = stream_of(seeded_graph(seed));
    MatchOptions options = keeping(seed % 5 == 0 ? 100 : 0.5);
    options.algorithm = seed % 7 == 0 ? "greedy" : "certified";
    options.parameters.max_passes = 1 + seed % 4;
    options.pairs_file = folder / "pairs";
    options.certificate_file = folder / "proof";
    options.overwrite = true;
    const MatchResult result = match(stream, options);
    const VerifyResult checked = verify(stream, options.pairs_file, {.certificate_file = options.certificate_file});
    ASSERT_TRUE(checked.valid) << seed;
    ASSERT_EQ(checked.size, result.size) << seed;
    ASSERT_EQ(checked.upper_bound, result.upper_bound) << seed;
    ASSERT_EQ(checked.optimal, result.optimal) << seed;
  }
}

TEST(Certified, ASparseGraphTakesOnePass) {
  const TestGraph graph = random_graph(1, 5000, 9000);
  const MatchResult result = checked_match(graph, {});
  EXPECT_EQ(result.passes, 1);
  EXPECT_TRUE(result.optimal);
}

/// Row i meets column i and some lower ones, so the diagonal is the only perfect matching.
TestGraph triangular(Vertex rows) {
  TestGraph graph{.vertices = 2 * rows, .left_vertices = rows};
  Random random(rows);
  for (Vertex row = 0; row < rows; ++row) {
    std::set<Vertex> columns{row};
    for (int i = 0; i < 16; ++i) columns.insert(random.below(row + 1));
    for (const Vertex column : columns) connect(graph, row, rows + column);
  }
  return graph;
}

TEST(Certified, RunsInFortyEightBytesPerVertex) {
  const TestGraph graph = triangular(3000);
  const std::uint64_t fixed = 12 * kMiB + stream_of(graph, Order::input, graph.edges.size() / 8).file().index_bytes();
  const MatchResult result = checked_match(graph, {.resources = {.memory = fixed + 48 * graph.vertices}});
  EXPECT_TRUE(result.optimal);
  EXPECT_LE(result.algorithm_bytes, 48 * graph.vertices);
}

TEST(Certified, StopsEarlyWithAUsableAnswer) {
  const TestGraph graph = triangular(3000);
  MatchOptions options = keeping(2);
  options.parameters.epsilon = 0.05;
  const MatchResult near = checked_match(graph, options);
  EXPECT_EQ(near.stop_reason, "epsilon");
  EXPECT_GE(near.proven_ratio, 1 / 1.05);

  options.parameters.epsilon = 0;
  options.parameters.max_passes = 2;
  const MatchResult capped = checked_match(graph, options);
  EXPECT_EQ(capped.stop_reason, "max-passes");
  EXPECT_EQ(capped.history.size(), 2);
  EXPECT_FALSE(capped.guarantee_holds);

  options.parameters.time_limit = 1e-9;
  EXPECT_EQ(checked_match(graph, options).stop_reason, "time-limit");
}

TEST(Certified, KeepsWhatAnInterruptedFirstPassHasRead) {
  for (const double edges_per_vertex : {2, 100}) {
    std::atomic<bool> cancel = false;
    MatchOptions options = keeping(edges_per_vertex);
    options.resources.cancel = &cancel;
    options.resources.on_progress = [&](const Progress&) { cancel = true; };
    const MatchResult result = checked_match(triangular(3000), options);
    EXPECT_EQ(result.stop_reason, "interrupted");
    EXPECT_EQ(result.passes, 1);
    EXPECT_GT(result.size, 100);
  }
}

TEST(Certified, GivesTheSamePairsOnAnyThreadCount) {
  const Graph stream = stream_of(triangular(20000));
  std::array<std::string, 2> pairs;
  for (const unsigned threads : {1, 7}) {
    match(stream, {.parameters = {.max_passes = 2, .edges_per_vertex = 4},
                   .on_pair = [&](auto u, auto v, double) { pairs[threads / 7].append(u).append(" ").append(v); },
                   .resources = {.memory = 1024 * kMiB, .threads = threads}});
  }
  EXPECT_TRUE(pairs[0] == pairs[1]);
  EXPECT_FALSE(pairs[0].empty());
}

/// Dense clusters of both parities, which are thinned, with paths, leaves and stars on them, which are peeled.
TestGraph clustered_graph(std::uint64_t seed) {
  Random random(seed);
  const auto core = static_cast<Vertex>(150 + random.below(200));
  const auto vertices = static_cast<Vertex>(core + random.below(seed % 4 == 0 ? 10 : 2 * core));
  const Vertex cluster = seed % 3 == 0 ? core : 71 + random.below(60);
  std::vector<Vertex> id(vertices);
  std::iota(id.begin(), id.end(), 0);
  for (Vertex v = 1; v < vertices; ++v) std::swap(id[v], id[random.below(v + 1)]);
  std::set<Edge> edges;
  const auto add = [&](Vertex a, Vertex b) { edges.insert({std::min(id[a], id[b]), std::max(id[a], id[b])}); };
  for (Vertex v = 1; v < core; ++v) {
    for (Vertex u = v / cluster * cluster; u < v; ++u) {
      if (random.below(10) != 0) add(u, v);
    }
  }
  for (Vertex v = core; v < vertices; ++v) {
    for (auto links = 1 + random.below(3); links > 0; --links) add(random.below(random.below(v) + 1), v);
  }
  TestGraph graph{.vertices = vertices};
  if (seed % 5 == 1) graph.left_vertices = vertices / 3;
  for (const Edge edge : edges) {
    if (!graph.left_vertices || (edge.u < vertices / 3 && edge.v >= vertices / 3)) connect(graph, edge.u, edge.v);
  }
  return graph;
}

TEST(Certified, ThinningAndPeelingLoseNothingAndEachBoundIsCertified) {
  const TempDir folder;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const TestGraph graph = clustered_graph(seed);
    const Graph stream = stream_of(graph, Order::sorted, 1000);
    const std::uint64_t optimum = lemon_maximum_size(graph);
    MatchOptions options = keeping(seed % 2 == 0 ? 2 : 4);
    options.resources.threads = 1 + seed % 2;
    options.pairs_file = folder / "pairs";
    options.certificate_file = folder / "proof";
    options.checkpoint_file = folder / ("saved" + std::to_string(seed));
    options.overwrite = true;
    for (const std::uint64_t passes : {1 + seed / 2 % 3, std::uint64_t{1000}}) {
      options.parameters.max_passes = passes;
      const MatchResult result = match(stream, options);
      const VerifyResult checked = verify(stream, options.pairs_file, {.certificate_file = options.certificate_file});
      ASSERT_TRUE(checked.valid) << seed;
      ASSERT_EQ(checked.size, result.size) << seed;
      ASSERT_EQ(checked.upper_bound, result.upper_bound) << seed;
      ASSERT_GE(result.upper_bound, optimum) << seed;
      ASSERT_TRUE(passes < 1000 || (result.optimal && result.size == optimum)) << seed;
    }
  }
}

TEST(Certified, StaysInsideTheLeastBudgetWhileItPeels) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const TestGraph graph = clustered_graph(seed);
    const Graph stream = stream_of(graph);
    MatchOptions options{.certificate_file = "/dev/null", .overwrite = true};
    options.resources.memory =
        12 * kMiB + stream.file().index_bytes() + find_algorithm("certified").least_memory(stream.info(), {});
    const MatchResult result = match(stream, options);
    ASSERT_TRUE(result.optimal) << seed;
    ASSERT_EQ(result.size, lemon_maximum_size(graph)) << seed;
  }
}

TEST(Certified, RefusesStoredDegreesThatAreWrong) {
  const TempDir folder;
  for (const Order order : {Order::sorted, Order::input}) {
    const auto path = folder / "g.mes";
    write_stream({.vertices = 4, .edges = {{0, 1}, {1, 2}, {2, 3}}, .stored_degrees = {2, 2, 1, 1}}, path, order);
    EXPECT_THAT([&] { match(path); }, ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("stored degrees")));
  }
}

TEST(Solver, GivesLemonsSizeAndTheSamePairsOnAnyThreadCount) {
  for (const std::size_t edges : {90'000, 150'000}) {
    const TestGraph graph = random_graph(edges, 60'000, edges);
    InMemory alone(graph);
    InMemory together(graph, 5);
    for (InMemory* solved : {&alone, &together}) {
      push_relabel(solved->adjacency, solved->mate, solved->context);
      solve_matching(solved->adjacency, solved->mate, solved->context);
    }
    EXPECT_TRUE(alone.mate == together.mate);
    for (InMemory* solved : {&alone, &together}) {
      std::ranges::fill(solved->mate, kNoVertex);
      solve_matching(solved->adjacency, solved->mate, solved->context);
    }
    EXPECT_TRUE(alone.mate == together.mate);
    EXPECT_EQ(together.checked_size(), lemon_maximum_size(graph));
  }
}

}  // namespace
}  // namespace matchstream::testing
