// The estimators' statistics against their definitions, and their intervals against the optimum.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "papers/streams.hpp"

namespace matchstream::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;

const std::vector<std::string> kDynamicEstimators = {"vertex-sample-dynamic", "degree-sum"};
const std::vector<std::string> kAllEstimators = {"good-edges",    "good-edges-levels",     "alpha-good",
                                                 "vertex-sample", "vertex-sample-dynamic", "degree-sum"};

EstimateResult estimate_with(const Input& input, const std::string& name, Parameters parameters,
                             Resources resources = {}) {
  resources.threads = 1;
  return estimate(input, {.algorithm = name, .parameters = parameters, .resources = resources});
}

bool holds(const EstimateResult& result, std::uint64_t optimum) {
  return result.lower_bound <= static_cast<double>(optimum) && static_cast<double>(optimum) <= result.upper_bound;
}

/// The good edges among the first `length`, straight from the definition.
double count_good_edges(const TestGraph& graph, std::uint64_t slack, std::size_t length = SIZE_MAX) {
  std::vector<std::uint64_t> later(graph.vertices);
  double good = 0;
  for (std::size_t i = std::min(length, graph.edges.size()); i-- > 0;) {
    good += std::max(later[graph.edges[i].u]++, later[graph.edges[i].v]++) <= slack ? 1 : 0;
  }
  return good;
}

double most_good_edges(const TestGraph& graph, std::uint64_t slack) {
  double most = 0;
  for (std::size_t i = 1; i <= graph.edges.size(); ++i) most = std::max(most, count_good_edges(graph, slack, i));
  return most;
}

struct DegreeStatistics {
  double degree_sum = 0;
  double high_or_paired = 0;  // Vertices above the limit, and others with a neighbour that is not.
};

DegreeStatistics degree_statistics(const TestGraph& graph, std::uint64_t limit) {
  std::vector<std::uint64_t> degree(graph.vertices);
  for (const WeightedEdge& edge : graph.edges) ++degree[edge.u], ++degree[edge.v];
  std::vector<bool> paired(graph.vertices);
  DegreeStatistics statistics;
  for (const WeightedEdge& edge : graph.edges) {
    const std::uint64_t larger = std::max(degree[edge.u], degree[edge.v]);
    statistics.degree_sum += 1 / static_cast<double>(larger + 1);
    if (larger <= limit) paired[edge.u] = paired[edge.v] = true;
  }
  for (Vertex v = 0; v < graph.vertices; ++v) statistics.high_or_paired += degree[v] > limit || paired[v] ? 1 : 0;
  return statistics;
}

TEST(Estimators, WithoutSamplingTheStatisticsMatchTheirDefinitions) {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    const auto vertices = static_cast<Vertex>(3 + seed);
    TestGraph graph = seed % 4 == 0 ? random_tree(vertices, seed) : random_graph(seed, vertices, 2 * seed);
    for (Vertex leaf = 0; leaf < seed % 3 * 20; ++leaf) join(graph, leaf % 2, vertices + leaf);
    graph = shuffled(graph, seed);
    const Graph stream = stream_of(graph, Order::input, 16);
    const std::uint64_t optimum = lemon_maximum_size(graph);

    std::map<std::string, EstimateResult> by;
    for (const std::string& name : kAllEstimators) {
      const EstimateResult& result = by[name] = estimate_with(stream, name, {.paper_constants = true});
      EXPECT_TRUE(holds(result, optimum)) << name;
      EXPECT_EQ(result.passes, 1) << name;
      EXPECT_EQ(result.confidence, 1) << name;
      EXPECT_THAT(result.notes, Contains(HasSubstr("nothing was saved"))) << name;
    }
    const std::uint64_t alpha = by["good-edges"].arboricity;
    const DegreeStatistics expected = degree_statistics(graph, 2 * alpha + 1);
    EXPECT_EQ(by["good-edges"].estimate, most_good_edges(graph, alpha));
    EXPECT_EQ(by["good-edges-levels"].estimate, count_good_edges(graph, alpha));
    EXPECT_EQ(by["alpha-good"].estimate,
              alpha == 1 ? count_good_edges(graph, 1) : 3 * count_good_edges(graph, 6 * alpha));
    EXPECT_EQ(by["vertex-sample"].details["sample_statistic"], expected.high_or_paired);
    EXPECT_EQ(by["vertex-sample"].estimate, 2 * match(stream, {.algorithm = "greedy"}).size);
    EXPECT_EQ(by["vertex-sample-dynamic"].details["sample_statistic"], expected.high_or_paired);
    EXPECT_NEAR(by["degree-sum"].details["degree_sum"], expected.degree_sum, 1e-9);
  }
}

TEST(Estimators, MatchTheReferenceValuesOfPublicGraphs) {
  struct Row {
    const char* file;
    std::uint64_t arboricity, optimum;
    double good_edges, peak, alpha_good, degree_sum;
  };
  for (const Row& row : {Row{"real/NY.gr.xz", 3, 128224, 363587, 363587, 1095150, 83689},
                         Row{"real/rome99.gr", 2, 1672, 4028, 4028, 14493, 1096},
                         Row{"real/p2p-Gnutella31.txt", 6, 15693, 62567, 62656, 442059, 9778},
                         Row{"real/email-Enron.txt.gz", 43, 12198, 97163, 97163, 479949, 5556}}) {
    const auto file = public_graph(row.file);
    if (!file) GTEST_SKIP() << "the public graphs are absent";
    const Graph graph = open(*file);
    for (const auto& [name, expected] : std::map<std::string, double>{{"good-edges-levels", row.good_edges},
                                                                      {"good-edges", row.peak},
                                                                      {"alpha-good", row.alpha_good},
                                                                      {"degree-sum", row.degree_sum}}) {
      const EstimateResult result = estimate_with(graph, name, {.epsilon = 0.01, .arboricity = row.arboricity});
      EXPECT_EQ(std::round(result.estimate), expected) << row.file << ' ' << name;
      EXPECT_TRUE(holds(result, row.optimum)) << row.file << ' ' << name;
    }
  }
}

TEST(Estimators, SampledIntervalsHoldTheOptimumAndStatisticsAreWithinEpsilon) {
  constexpr double kEpsilon = 0.4;
  constexpr int kSeeds = 12;
  const std::vector<std::pair<TestGraph, std::uint64_t>> cases = {
      {square_grid(80), 2}, {shuffled(random_tree(12000, 1), 2), 1}, {shuffled(star_forest(1500, 8), 3), 1}};
  for (const auto& [graph, alpha] : cases) {
    const Graph stream = stream_of(graph, Order::input, 5000);
    const std::uint64_t optimum = lemon_maximum_size(graph);
    const DegreeStatistics degrees = degree_statistics(graph, 2 * alpha + 1);
    std::map<std::string, double> exact = {
        {"good-edges", estimate_with(stream, "good-edges", {.epsilon = 0.01, .arboricity = alpha}).estimate},
        {"good-edges-levels", count_good_edges(graph, alpha)},
        {"alpha-good", alpha == 1 ? count_good_edges(graph, 1) : 3 * count_good_edges(graph, 6 * alpha)},
        {"degree-sum", degrees.degree_sum}};
    for (const std::string& name : kAllEstimators) {
      int held = 0;
      double mean = 0;
      for (std::uint64_t seed = 1; seed <= kSeeds; ++seed) {
        const EstimateResult result =
            estimate_with(stream, name, {.epsilon = kEpsilon, .arboricity = alpha}, {.seed = seed});
        ASSERT_LT(result.sampling_rate, 1);
        held += holds(result, optimum) ? 1 : 0;
        mean += result.estimate / kSeeds;
        if (exact.contains(name)) {
          EXPECT_NEAR(result.estimate / exact[name], 1, kEpsilon);
        }
      }
      EXPECT_EQ(held, kSeeds);
      if (exact.contains(name)) {
        EXPECT_NEAR(mean / exact[name], 1, kEpsilon / 4);
      }
    }
  }
}

TEST(Estimators, ATightBudgetWidensTheInterval) {
  const Graph stream = stream_of(square_grid(300), Order::sorted, 30000);
  const Parameters parameters = {.epsilon = 0.02, .arboricity = 2};
  for (const std::string& name : kAllEstimators) {
    const EstimateResult roomy = estimate_with(stream, name, parameters);
    const EstimateResult tight = estimate_with(stream, name, parameters, {.memory = 13 * kMiB});
    EXPECT_TRUE(roomy.guarantee_holds);
    EXPECT_FALSE(tight.guarantee_holds);
    EXPECT_THAT(tight.notes, Contains(HasSubstr("`memory")));
    EXPECT_LT(tight.algorithm_bytes, 4 * kMiB);
    EXPECT_LT(tight.lower_bound, roomy.lower_bound);
    EXPECT_TRUE(holds(tight, 45000));
  }
}

TEST(Estimators, DeletedDecoysThatMakeLeavesLookLowDoNotBreakTheInterval) {
  constexpr Vertex kStars = 400;
  constexpr Vertex kLeaves = 40;
  const TestGraph stars = star_forest(kStars, kLeaves);
  TestGraph decoys;
  for (const WeightedEdge& edge : stars.edges) join(decoys, edge.u, stars.vertices + edge.v % kLeaves);
  const TempDir folder;
  const Graph stream = with_decoys(folder, stars, decoys);
  double inflation = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    for (const std::string& name : kDynamicEstimators) {
      const EstimateResult result = estimate_with(stream, name, {.epsilon = 0.9, .arboricity = 1}, {.seed = seed});
      ASSERT_LT(result.sampling_rate, 1);
      EXPECT_TRUE(holds(result, kStars)) << name << ' ' << seed;
      EXPECT_FALSE(result.guarantee_holds && result.estimate > 12 * kStars);
      inflation = std::max(inflation, result.estimate / kStars);
    }
  }
  EXPECT_GT(inflation, 12 * 1.5) << "the stream no longer defeats the paper's factor, so it tests nothing";
}

TEST(Estimators, TheKernelFindsASmallMatchingBehindManyDeletions) {
  TestGraph graph = star_forest(6, 3000);
  const Vertex first = graph.vertices;
  for (Vertex i = 0; i < 12; ++i) join(graph, first + i, first + i / 3 * 3 + (i + 1) % 3);  // Four triangles.
  TestGraph decoys;
  for (Vertex v = 6; v + 1 < first; ++v) join(decoys, v, v + 1);
  const TempDir folder;
  const Graph stream = with_decoys(folder, graph, decoys);
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    for (const std::string& name : kDynamicEstimators) {
      const EstimateResult result = estimate_with(stream, name, {.epsilon = 0.5}, {.seed = seed});
      EXPECT_EQ(result.estimate, 10) << name << ' ' << seed;
      EXPECT_EQ(result.lower_bound, 10);
      EXPECT_LE(result.upper_bound, 20);
      EXPECT_LT(result.sampling_rate, 1);
    }
  }
}

TEST(Estimators, AHubThatOverflowsTheSampleLowersTheRate) {
  const TestGraph graph = square_grid(200);
  TestGraph decoys;
  for (Vertex leaf = 0; leaf < 60000; ++leaf) join(decoys, 0, graph.vertices + leaf);
  const TempDir folder;
  const Graph stream = with_decoys(folder, graph, decoys);
  std::vector<double> rates;
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    const EstimateResult result = estimate_with(stream, "vertex-sample-dynamic", {.arboricity = 2}, {.seed = seed});
    EXPECT_TRUE(holds(result, 20000)) << seed;
    rates.push_back(result.sampling_rate);
  }
  EXPECT_LT(std::ranges::min(rates), std::ranges::max(rates));
}

TEST(Estimators, InsertOnlyOnesRefuseDeletions) {
  TestGraph decoy;
  join(decoy, 0, 3);
  const TempDir folder;
  const Graph stream = with_decoys(folder, square_grid(2), decoy);
  EXPECT_THAT([&] { estimate(stream); }, ::testing::ThrowsMessage<UsageError>(HasSubstr("degree-sum")));
}

TEST(Estimators, AGraphWithoutEdgesHasAnEmptyMatching) {
  for (const std::string& name : kAllEstimators) {
    const EstimateResult result = estimate_with(stream_of({}), name, {});
    EXPECT_EQ(result.estimate, 0) << name;
    EXPECT_EQ(result.upper_bound, 0) << name;
  }
}

/// The smallest d such that removing vertices of degree at most d empties the graph.
std::uint64_t degeneracy_of(TestGraph graph) {
  std::uint64_t limit = 1;
  while (!graph.edges.empty()) {
    std::vector<std::uint64_t> degree(graph.vertices);
    for (const WeightedEdge& edge : graph.edges) ++degree[edge.u], ++degree[edge.v];
    const auto peeled = [&](const WeightedEdge& edge) { return std::min(degree[edge.u], degree[edge.v]) <= limit; };
    if (std::erase_if(graph.edges, peeled) == 0) ++limit;
  }
  return limit;
}

TEST(Arboricity, PeelingGivesATrueBoundInFewPasses) {
  const TempDir folder;
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    TestGraph graph = random_graph(seed, 20, 12 * seed);
    for (const WeightedEdge& edge : random_graph(seed, 200, 25 * seed).edges) join(graph, 19 + edge.u, 19 + edge.v);
    const std::uint64_t degeneracy = degeneracy_of(graph);
    for (const Graph& stream : {stream_of(graph), stream_of(in_rows(graph), Order::sorted),
                                with_decoys(folder, graph, {.vertices = 300, .edges = {{0, 299}, {1, 299}}})}) {
      const EstimateResult result = estimate_with(stream, "degree-sum", {.epsilon = 0.9});
      EXPECT_GE(result.arboricity, degeneracy);
      EXPECT_LE(result.arboricity, 2 * degeneracy);
      EXPECT_THAT(result.setup_passes, ::testing::AllOf(::testing::Ge(1), ::testing::Le(10)));
    }
  }
}

TEST(Arboricity, OnlyATrueForestEarnsTheFactorTwo) {
  TestGraph forest = shuffled(random_tree(500, 1), 1);
  join(forest, 600, 601);
  const EstimateResult tight = estimate_with(stream_of(forest), "alpha-good", {});
  EXPECT_EQ(tight.arboricity, 1);
  EXPECT_LE(tight.upper_bound, 2 * tight.lower_bound);

  // Each vertex can be given one edge, and there are fewer edges than vertices, but the factor is 3.
  TestGraph triangles;
  for (Vertex v = 0; v < 90; ++v) join(triangles, v, v / 3 * 3 + (v + 1) % 3);
  join(triangles, 90, 91);
  const EstimateResult loose = estimate_with(stream_of(triangles), "alpha-good", {});
  EXPECT_EQ(loose.arboricity, 2);
  EXPECT_TRUE(holds(loose, 31));
}

TEST(Arboricity, AValueThatTheCountsDisproveIsRefused) {
  const Graph complete = stream_of(dense_core(9, 4));  // 45 edges on 18 vertices.
  EXPECT_THAT([&] { estimate_with(complete, "", {.arboricity = 2}); },
              ::testing::ThrowsMessage<UsageError>(HasSubstr("at least 3")));
  EXPECT_THROW(estimate_with(complete, "", {.arboricity = 0}), UsageError);
  EXPECT_EQ(estimate_with(complete, "", {.arboricity = 3}).setup_passes, 0);
}

TEST(Estimators, ShareTheirScansInAComparison) {
  const Graph stream = stream_of(shuffled(square_grid(30), 1), Order::random);
  std::vector<std::string> names = kAllEstimators;
  const CompareResult peeled = compare(stream, {.algorithms = names});
  EXPECT_EQ(peeled.scans, peeled.estimates.at(0).setup_passes + 1);

  names.insert(names.end(), {"greedy", "edcs"});
  const CompareResult given = compare(stream, {.algorithms = names, .parameters = {.arboricity = 2}});
  EXPECT_EQ(given.scans, 1);
  EXPECT_EQ(given.estimates.size(), 6);
}

}  // namespace
}  // namespace matchstream::testing
