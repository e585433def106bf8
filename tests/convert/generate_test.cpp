// The generated families: sound streams, their stated optima by LEMON, and the shapes that make them useful.
#include "generate/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "convert/contents.hpp"
#include "ingest/random_weights.hpp"
#include "matchstream/error.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

std::pair<GenerateResult, Contents> generated(GenerateOptions options, std::uint64_t seed = 1) {
  const TempDir folder;
  options.resources = {.memory = kTinyBudget, .seed = seed, .tmp_dir = folder / "no scratch is needed"};
  const GenerateResult result = generate(options, folder / "g.mes");
  return {result, contents_of(File::open(folder / "g.mes"))};
}

double greedy_share(const std::string& family) {
  const auto [result, stream] = generated({.family = family, .vertices = 4000});
  std::vector<bool> matched(stream.info.vertices);
  double size = 0;
  for (const WeightedEdge& edge : stream.edges) {
    if (matched[edge.u] || matched[edge.v]) continue;
    matched[edge.u] = matched[edge.v] = true;
    ++size;
  }
  return size / static_cast<double>(result.optimum.value());
}

TEST(Generate, EveryFamilyIsSimpleAndHasItsStatedOptimum) {
  for (const Choice& family : graph_families()) {
    for (const auto& [vertices, edges] : {std::pair(2U, 0U), {7, 0}, {40, 3}, {40, 2000}, {651, 2600}}) {
      const auto [result, stream] = generated({std::string(family.name), vertices, edges});
      EXPECT_LE(stream.info.vertices, vertices);
      EXPECT_TRUE(std::ranges::adjacent_find(stream.edges, std::not_fn(edge_before)) == stream.edges.end());
      EXPECT_EQ(stream.degrees, counted_degrees(stream));
      EXPECT_EQ(std::ranges::count(stream.degrees, 0), 0);
      if (result.optimum) {
        EXPECT_EQ(*result.optimum, lemon_maximum_size({static_cast<Vertex>(stream.info.vertices), stream.edges}));
      }
    }
  }
}

TEST(Generate, DrawsAboutTheEdgesAskedFor) {
  for (const char* family : {"uniform", "geometric", "planted", "dense-core", "triangular", "chain", "rmat"}) {
    const GenerateResult result = generated({family, 13000, 39000}).first;
    EXPECT_NEAR(result.graph.edges + result.loops + result.repeats, 39000, 1200) << family;
  }
  EXPECT_EQ(generated({"forest", 500}).first.graph.edges, 499);
  EXPECT_EQ(generated({"grid", 100}).first.graph.edges, 180);
}

TEST(Generate, GreedyMissesWhatIsHidden) {
  EXPECT_LT(greedy_share("dense-core"), 0.53);
  EXPECT_LT(greedy_share("planted"), 0.53);
}

TEST(Generate, TheSeedDecidesTheGraphAndTheOrderDoesNot) {
  for (const Choice& weights : weight_kinds()) {
    GenerateOptions options{"planted", 200, 600, std::string(weights.name)};
    const Contents sorted = generated(options).second;
    EXPECT_FALSE(sorted.edges == generated(options, 2).second.edges);
    options.order = Order::random;
    Contents shuffled = generated(options).second;
    std::ranges::sort(shuffled.edges, edge_before);
    EXPECT_TRUE(sorted.edges == shuffled.edges);

    std::set<double> values;
    for (const WeightedEdge& edge : sorted.edges) values.insert(edge.weight);
    EXPECT_GT(*values.begin(), 0);
    EXPECT_EQ(sorted.info.integer_weights, weights.name != "real");
    EXPECT_EQ(std::min<std::size_t>(values.size(), 500), weights.name == "none" ? 1 : weights.name == "ties" ? 5 : 500);
  }
}

TEST(Generate, DeletionsLeaveTheFamilysGraph) {
  const TempDir folder;
  for (const Choice& family : graph_families()) {
    // So dense that many decoys fall on edges of the family, and on each other.
    GenerateOptions options{
        .family = std::string(family.name), .vertices = 60, .edges = 400, .weights = "ties", .overwrite = true};
    const GenerateResult plain = generate(options, folder / "plain.mes");
    options.deletions = 2;
    const GenerateResult dynamic = generate(options, folder / "dynamic.mes");
    EXPECT_TRUE(dynamic.graph.updates);
    EXPECT_GT(dynamic.graph.records, 2 * dynamic.graph.edges) << family.name;
    EXPECT_EQ(std::tie(dynamic.loops, dynamic.repeats, dynamic.optimum),
              std::tie(plain.loops, plain.repeats, plain.optimum));
    const Finished same = shell(folder,
                                "matchstream convert dynamic.mes -fo final.mes -q && cmp <(matchstream dump final.mes) "
                                "<(matchstream dump plain.mes)");
    EXPECT_EQ(same.status, 0) << family.name << same.out;
  }
  EXPECT_THROW(generated({.family = "grid", .vertices = 9, .order = Order::random, .deletions = 1}), UsageError);
}

TEST(RandomWeights, DependOnTheSeedAloneAndReplaceAnyOthers) {
  const TempDir folder;
  const auto weighed = [&](const std::string& text, const std::string& kind, Order order, std::uint64_t seed) {
    convert({folder.write("g.txt", text), {.repeats = Repeats::sum}}, folder / "g.mes",
            {.order = order, .overwrite = true, .resources = {.seed = seed}, .random_weights = kind});
    std::vector<WeightedEdge> edges = contents_of(File::open(folder / "g.mes")).edges;
    std::ranges::sort(edges, edge_before);
    return edges;
  };
  const std::vector<WeightedEdge> edges = weighed("1 2\n2 3\n3 4\n", "uniform", Order::sorted, 1);
  EXPECT_NE(edges[0].weight, edges[1].weight);
  EXPECT_TRUE(edges == weighed("4 3 -7\n2 1 5\n3 2 0.5\n1 2 8\n", "uniform", Order::random, 1));
  EXPECT_FALSE(edges == weighed("1 2\n2 3\n3 4\n", "uniform", Order::sorted, 2));
  EXPECT_EQ(weighed("1 2 9\n", "none", Order::sorted, 1)[0].weight, 1);
  EXPECT_THROW(weighed("1 2\n", "heavy", Order::sorted, 1), UsageError);
}

TEST(Generate, RefusesUnknownNamesAndSizes) {
  EXPECT_THROW(generated({"torus", 10}), UsageError);
  EXPECT_THROW(generated({"grid", 10, 0, "heavy"}), UsageError);
  EXPECT_THROW(generated({"grid", 1}), UsageError);
  EXPECT_THROW(generated({"grid", 1ULL << 32}), UsageError);
}

}  // namespace
}  // namespace matchstream::testing
