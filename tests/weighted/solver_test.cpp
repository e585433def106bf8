// The in-memory solver against brute force, LEMON and its own dual: cold, warm and cut short.
#include "solve/weighted/solver.hpp"

#include <cstdlib>

#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

using WeightedSolver = BlossomSolver<std::int64_t>;
using Dual = WeightedSolver::Dual;

const Gains kWholeWeights = Gains::of_weights({});

TestGraph usable_part(TestGraph graph) {
  std::erase_if(graph.edges, [](const WeightedEdge& edge) { return edge.weight <= 0; });
  return graph;
}

WeightedAdjacency rows_of(Account& memory, const TestGraph& graph) {
  Team alone(1);
  SolveContext context(memory, alone);
  WeightedAdjacency rows(memory, graph.vertices, graph.edges.size());
  const std::span edges(graph.edges);
  rows.add(list_of(edges.first(edges.size() / 3)), context);
  rows.add(list_of(edges.subspan(edges.size() / 3)), context);
  return rows;
}

bool solve(Account& memory, WeightedSolver& solver, const WeightedAdjacency& rows, std::function<bool()> stop = {}) {
  Team alone(1);
  SolveContext context(memory, alone, std::move(stop));
  return solver.solve(rows, context);
}

/// Checks that the mates are a matching and that the dual covers the graph.
double checked_weight(const WeightedSolver& solver, const TestGraph& graph) {
  const Dual dual = solver.dual();
  const auto mates = solver.mates();
  double weight = 0;
  std::int64_t ends = 0;
  std::size_t uncovered = 0;
  for (const auto& [u, v, w] : graph.edges) {
    uncovered += dual.excess(u, v, kWholeWeights.halves<std::int64_t>(w)) > 0 ? 1 : 0;
    if (mates[u] != v || mates[v] != u) continue;
    weight += w;
    ends += 2;
  }
  EXPECT_EQ(uncovered, 0U);
  EXPECT_EQ(ends, graph.vertices - std::ranges::count(mates, kNoVertex));
  EXPECT_TRUE(std::ranges::all_of(dual.prices(), [](auto price) { return price >= 0; }));
  for (Dual::SetId set = 1; set <= dual.sets(); ++set) EXPECT_GT(dual.set_price(set), 0);
  return weight;
}

double solved_weight(Account& memory, WeightedSolver& solver, const TestGraph& graph) {
  EXPECT_TRUE(solve(memory, solver, rows_of(memory, graph)));
  const double weight = checked_weight(solver, graph);
  EXPECT_EQ(static_cast<double>(solver.dual().total()), 2 * weight);
  return weight;
}

/// MATCHSTREAM_TEST_EFFORT multiplies the number of seeds.
std::uint64_t solver_seeds(std::uint64_t usual) {
  const char* effort = std::getenv("MATCHSTREAM_TEST_EFFORT");
  return usual * (effort != nullptr ? std::stoul(effort) : 1);
}

TEST(WeightedSolver, AgreesWithBruteForce) {
  Account memory("test", UINT64_MAX);
  for (std::uint64_t seed = 0; seed < solver_seeds(1000) && !HasFailure(); ++seed) {
    const TestGraph graph = usable_part(varied_graph(seed, 1 + seed % 11, seed % 37));
    WeightedSolver solver(memory, graph.vertices, kWholeWeights);
    EXPECT_EQ(solved_weight(memory, solver, graph), brute_force_optimum(graph)) << "seed " << seed;
  }
}

TEST(WeightedSolver, AgreesWithLemonAsEdgesArrive) {
  Account memory("test", UINT64_MAX);
  for (std::uint64_t seed = 0; seed < solver_seeds(300) && !HasFailure(); ++seed) {
    const auto vertices = static_cast<Vertex>(10 + hash(seed, 0) % (seed % 16 == 0 ? 1500 : 150));
    const TestGraph whole = usable_part(varied_graph(seed, vertices, vertices * (2 + seed % 7)));
    WeightedSolver solver(memory, vertices, kWholeWeights);
    TestGraph part = whole;
    double weight = 0;
    for (const std::size_t percent : {40, 80, 96, 98, 99, 100}) {
      part.edges.assign(whole.edges.begin(), whole.edges.begin() + whole.edges.size() * percent / 100);
      weight = solved_weight(memory, solver, part);
    }
    EXPECT_EQ(weight, lemon_maximum_weight(whole)) << "seed " << seed;
  }
}

TEST(WeightedSolver, CanBeCutShortAnywhereAndCarryOn) {
  Account memory("test", UINT64_MAX);
  const TestGraph graph = varied_graph(2, 4000, 20'000);  // Hard enough to need the auction.
  const WeightedAdjacency rows = rows_of(memory, graph);
  const auto optimum = static_cast<double>(lemon_maximum_weight(graph));
  int cuts = 0;
  for (int polls = 0;; polls = 2 * polls + 1, ++cuts) {
    WeightedSolver solver(memory, graph.vertices, kWholeWeights);
    int left = polls;
    if (solve(memory, solver, rows, [&] { return left-- <= 0; })) break;
    EXPECT_LE(checked_weight(solver, graph), optimum);
    EXPECT_EQ(solved_weight(memory, solver, graph), optimum);
  }
  EXPECT_GE(cuts, 4);
}

TEST(WeightedSolver, CoversEveryEdgeHoweverManyRootsAreSpared) {
  Account memory("test", UINT64_MAX);
  Team alone(1);
  SolveContext context(memory, alone);
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    const TestGraph graph = usable_part(varied_graph(seed, 1500, 9000));
    const WeightedAdjacency rows = rows_of(memory, graph);
    WeightedSolver solver(memory, graph.vertices, kWholeWeights);
    EXPECT_TRUE(solver.solve(rows, context, {.spared_roots = 4U << seed % 7}));
    checked_weight(solver, graph);
    EXPECT_EQ(solved_weight(memory, solver, graph), lemon_maximum_weight(graph)) << seed;
  }
}

TEST(WeightedSolver, HandlesDeeplyNestedBlossoms) {
  Account memory("test", UINT64_MAX);
  constexpr Vertex kLayers = 100'000;
  TestGraph graph = nested_blossoms(kLayers);
  WeightedSolver solver(memory, graph.vertices + 1, kWholeWeights);
  ++graph.vertices;
  const double weight = solved_weight(memory, solver, graph);
  EXPECT_GE(solver.dual().sets(), kLayers - 1);
  graph.edges.push_back({0, graph.vertices - 1, 1e9});  // Reaches into the innermost.
  EXPECT_GT(solved_weight(memory, solver, graph), weight);
}

}  // namespace
}  // namespace matchstream::testing
