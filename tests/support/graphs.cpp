#include "support/graphs.hpp"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "core/output_file.hpp"
#include "core/random.hpp"
#include "matchstream/algorithm.hpp"
#include "stream/stream_file.hpp"
#include "stream/writer.hpp"

namespace matchstream::testing {
namespace {

void write_to(const File& out, const TestGraph& graph, Order order, std::uint32_t block_edges) {
  Workspace workspace({.memory = 256 * kMiB, .threads = 1});
  StreamWriter writer(out, {.order = order, .weighted = graph.weighted, .block_edges = block_edges}, workspace);
  std::vector<std::uint32_t> degrees(graph.vertices);
  for (const WeightedEdge& edge : graph.edges) {
    writer.add(edge.u, edge.v, edge.weight);
    ++degrees[edge.u];
    ++degrees[edge.v];
  }
  if (!graph.stored_degrees.empty()) degrees = graph.stored_degrees;
  for (const std::uint32_t degree : degrees) writer.add_degree(degree);
  writer.finish(graph.vertices, graph.left_vertices);
}

Task collect(Scanner& scanner, TestGraph& graph) {
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) graph.edges.push_back({block.u[i], block.v[i], block.weight[i]});
  };
  const bool complete = co_await scanner.scan(visit, {.weights = true});
  EXPECT_TRUE(complete);
}

}  // namespace

TestGraph random_graph(std::uint64_t seed, Vertex vertices, std::size_t edges, std::uint64_t max_weight) {
  TestGraph graph{.vertices = vertices, .weighted = max_weight != 0};
  Random random(seed);
  std::set<Edge> seen;
  for (std::size_t i = 0; i < edges; ++i) {
    const auto a = static_cast<Vertex>(random.below(vertices));
    const auto b = static_cast<Vertex>(random.below(vertices));
    const Edge edge{std::min(a, b), std::max(a, b)};
    const auto weight = static_cast<double>(1 + random.below(max_weight));
    if (a != b && seen.insert(edge).second) graph.edges.push_back({edge.u, edge.v, weight});
  }
  return graph;
}

Graph stream_of(const TestGraph& graph, Order order, std::uint32_t block_edges) {
  File file = File::scratch(std::filesystem::temp_directory_path());
  write_to(file, graph, order, block_edges);
  return Graph(std::make_shared<StreamFile>(std::move(file)));
}

void write_stream(const TestGraph& graph, const std::filesystem::path& path, Order order, std::uint32_t block_edges) {
  OutputFile output(path, true);
  write_to(output.file(), graph, order, block_edges);
  output.commit();
}

TestGraph edges_of(const Graph& graph) {
  const GraphInfo& info = graph.info();
  TestGraph copy{.vertices = static_cast<Vertex>(info.vertices), .weighted = info.weighted};
  if (info.bipartite) copy.left_vertices = info.left_vertices;
  run(graph, [&](Scanner& scanner) { return collect(scanner, copy); });
  return copy;
}

MatchResult checked_match(const TestGraph& graph, MatchOptions options, Order order) {
  std::map<Edge, double> pairs;
  std::set<Vertex> used;
  options.on_pair = [&](std::string_view left, std::string_view right, double weight) {
    const Edge pair{static_cast<Vertex>(std::stoul(std::string(left))),
                    static_cast<Vertex>(std::stoul(std::string(right)))};
    EXPECT_TRUE(used.insert(pair.u).second && used.insert(pair.v).second) << left << " " << right << " overlaps";
    pairs[pair] = weight;
  };
  const auto block_edges = std::clamp<std::size_t>(graph.edges.size() / 8, 64, kBlockEdges);
  MatchResult result = match(stream_of(graph, order, block_edges), options);

  std::uint64_t found = 0;
  double total = 0;
  for (const WeightedEdge& edge : graph.edges) {
    const auto pair = pairs.find({edge.u, edge.v});
    if (pair == pairs.end()) continue;
    ++found;
    total += edge.weight;
    EXPECT_TRUE(!result.weighted || pair->second == edge.weight);
  }
  EXPECT_EQ(found, pairs.size()) << "a pair is not an edge";
  EXPECT_EQ(found, result.size);
  EXPECT_NEAR(result.weighted ? total : 0, result.weight, 1e-9 * std::abs(total));
  return result;
}

}  // namespace matchstream::testing
