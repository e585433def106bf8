// Estimating straight from a pipe.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>

#include <fstream>
#include <thread>

#include "papers/streams.hpp"

namespace matchstream::testing {
namespace {

/// The scratch folder does not exist unless `may_convert`, so a run that wants one fails.
EstimateResult estimate_piped(const std::string& text, EstimateOptions options, const ReadOptions& how = {},
                              bool may_convert = false) {
  const TempDir folder;
  const std::filesystem::path pipe = folder / "pipe";
  EXPECT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  options.resources.tmp_dir = may_convert ? folder.path() : folder / "absent";
  const std::jthread writer([&] { std::ofstream(pipe) << text; });
  return estimate(Input(pipe, how), options);
}

std::string edge_lines(const TestGraph& graph, const std::function<std::string(Vertex)>& label) {
  std::string text;
  for (const WeightedEdge& edge : graph.edges) text += label(edge.u) + ' ' + label(edge.v) + '\n';
  return text;
}

auto has_note(const char* words) { return ::testing::Contains(::testing::HasSubstr(words)); }

TEST(Pipes, GiveWhatAStreamInTheSameOrderGivesWhateverTheLabels) {
  const TestGraph graph = shuffled(random_graph(1, 3000, 5000), 2);
  const std::vector<std::function<std::string(Vertex)>> labellings = {
      [](Vertex v) { return std::to_string((std::int64_t{v} - 1000) * (std::int64_t{1} << 32)); },
      [](Vertex v) { return v % 50 == 7 ? "v" + std::to_string(v) : std::to_string(v); }};
  for (const char* name : {"good-edges", "good-edges-levels", "alpha-good", "vertex-sample"}) {
    const EstimateOptions options = {.algorithm = name, .parameters = {.epsilon = 0.05, .arboricity = 3}};
    const EstimateResult stored = estimate(stream_of(graph), options);
    for (const auto& label : labellings) {
      const EstimateResult piped = estimate_piped(edge_lines(graph, label) + "5 5\n", options, {.header = false});
      EXPECT_EQ(piped.estimate, stored.estimate) << name;
      EXPECT_EQ(piped.edges, graph.edges.size());
      EXPECT_EQ(piped.passes, 1);
      EXPECT_TRUE(piped.guarantee_holds);
      EXPECT_THAT(piped.notes, has_note("each edge comes once"));
    }
  }
}

TEST(Pipes, KeepTheSidesOfABipartiteGraphApart) {
  const EstimateResult result =
      estimate_piped("1 1\n1 2\n2 1\n3 3\n", {.parameters = {.arboricity = 1}}, {.bipartite = true});
  EXPECT_EQ(result.edges, 4);
  EXPECT_TRUE(result.guarantee_holds);
}

TEST(Pipes, NoticeEdgesThatComeInBothDirections) {
  TestGraph graph = square_grid(70);
  for (const WeightedEdge& edge : square_grid(70).edges) graph.edges.push_back({edge.v, edge.u});
  const EstimateResult result =
      estimate_piped(edge_lines(graph, [](Vertex v) { return std::to_string(v); }), {.parameters = {.arboricity = 2}});
  EXPECT_FALSE(result.guarantee_holds);
  EXPECT_THAT(result.notes, has_note("more than once"));
}

TEST(Pipes, AreConvertedWhenOnePassCannotDo) {
  const std::string updates = "+ 1 2\n+ 2 3\n+ 3 4\n- 1 2\n";
  const ReadOptions how = {.format = "updates"};
  EXPECT_THAT([&] { estimate_piped(updates, {.parameters = {.arboricity = 1}}, how); },
              ::testing::ThrowsMessage<UsageError>(::testing::HasSubstr("degree-sum")));
  const EstimateResult dynamic = estimate_piped(updates, {.algorithm = "degree-sum"}, how, true);
  EXPECT_EQ(dynamic.estimate, 1);
  EXPECT_THAT(dynamic.notes, has_note("scratch file"));
  EXPECT_THAT(estimate_piped("1 2\n2 3\n", {}, {}, true).notes, has_note("without `arboricity`"));
}

}  // namespace
}  // namespace matchstream::testing
