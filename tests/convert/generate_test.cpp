// The generated families: sound streams, their stated optima by LEMON, and the shapes that make them useful.
#include "generate/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "convert/contents.hpp"
#include "matchstream/error.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

std::pair<GenerateResult, Contents> generated(const GenerateOptions& options, std::uint64_t seed = 1) {
  const TempDir folder;
  File out = File::scratch(folder.path());
  Workspace workspace({.memory = kTinyBudget, .seed = seed, .tmp_dir = folder / "no scratch is needed"});
  const GenerateResult result = generate(options, out, workspace);
  return {result, contents_of(std::move(out))};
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
  for (const GenerateChoice& family : graph_families()) {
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
  for (const GenerateChoice& weights : weight_kinds()) {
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

TEST(Generate, RefusesUnknownNamesAndSizes) {
  EXPECT_THROW(generated({"torus", 10}), UsageError);
  EXPECT_THROW(generated({"grid", 10, 0, "heavy"}), UsageError);
  EXPECT_THROW(generated({"grid", 1}), UsageError);
  EXPECT_THROW(generated({"grid", 1ULL << 32}), UsageError);
}

}  // namespace
}  // namespace matchstream::testing
