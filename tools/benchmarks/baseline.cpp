// What matchstream is measured against, and a source of text edges. Results are printed as one JSON object.
//
//   bench_baseline lemon EDGES.txt            LEMON's maximum matching
//   bench_baseline lemon-stream GRAPH.mes     the same; after 20 seconds it is stopped, with a value of -1
//   bench_baseline lemon-weighted EDGES.txt   LEMON's maximum-weight matching, for integer weights
//   bench_baseline lemon-simplex GRAPH.mes    LEMON's least cost of two partners for each left vertex, and one on the
//   right bench_baseline greedy GRAPH.mes           the greedy loop over an array in RAM bench_baseline text VERTICES
//   EDGES        random edges on stdout
#include <fmt/core.h>
#include <unistd.h>

// LEMON's ArrayMap does not compile as C++20; its VectorMap does the same job.
#define LEMON_BITS_ARRAY_MAP_H
#include <lemon/bits/vector_map.h>
namespace lemon {
template <class Graph, class Item, class Value>
using ArrayMap = VectorMap<Graph, Item, Value>;
}
#include <lemon/matching.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <csignal>
#include <cstring>
#include <string>
#include <vector>

#include "core/edge.hpp"
#include "core/output_file.hpp"
#include "core/random.hpp"
#include "matchstream/algorithm.hpp"
#include "matchstream/matchstream.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kTextBuffer = 1 << 16;

struct Timed {
  double seconds;
  std::int64_t value;
  friend auto operator<=>(const Timed&, const Timed&) = default;
};

template <class Work>
Timed timed(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  const std::int64_t value = work();
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), value};
}

/// Reads whole numbers in blocks, with no call per line, so that LEMON is not held back by its parser.
template <std::size_t Columns, class Visit>
void for_each_row(const std::string& path, const Visit& visit) {
  const File file = File::open(path);
  std::vector<char> buffer(kTextBuffer);
  std::array<std::int64_t, Columns> row{};
  std::size_t column = 0;
  std::int64_t number = 0;
  while (const std::size_t got = file.read_some(std::as_writable_bytes(std::span(buffer)))) {
    for (const char c : std::span(buffer).first(got)) {
      if (c >= '0') {
        number = number * 10 + (c - '0');
        continue;
      }
      row[column++] = std::exchange(number, 0);
      if (column < Columns) continue;
      visit(row);
      column = 0;
    }
  }
}

/// `read(visit)` shows each edge as a row of numbers, and then returns the seconds that the solve may take, or 0.
template <bool Weighted, class Read>
Timed solve_with_lemon(const Read& read) {
  using Weights = lemon::SmartGraph::EdgeMap<std::int64_t>;
  lemon::SmartGraph graph;
  std::optional<Weights> weights;
  if (Weighted) weights.emplace(graph);
  std::vector<lemon::SmartGraph::Node> nodes;
  const auto node = [&](std::size_t label) {
    if (label >= nodes.size()) nodes.resize(label + 1, lemon::INVALID);
    if (nodes[label] == lemon::INVALID) nodes[label] = graph.addNode();
    return nodes[label];
  };
  const unsigned patience = read([&](const auto& row) {
    const auto u = node(row[0]);
    const auto edge = graph.addEdge(u, node(row[1]));
    if (Weighted) weights->set(edge, row.back());
  });
  alarm(patience);
  return timed([&]() -> std::int64_t {
    if constexpr (Weighted) {
      lemon::MaxWeightedMatching<lemon::SmartGraph, Weights> solver(graph, *weights);
      solver.run();
      return solver.matchingWeight();
    } else {
      lemon::MaxMatching<lemon::SmartGraph> solver(graph);
      solver.run();
      return solver.matchingSize();
    }
  });
}

template <class Visit>
Task scan_once(Scanner& scanner, Visit visit, ScanMode mode = {}) {
  const bool complete = co_await scanner.scan(visit, mode);
  if (!complete) throw Interrupted();
}

template <bool Weighted>
Timed lemon_on_text(const std::string& path) {
  return solve_with_lemon<Weighted>([&](const auto& visit) {
    for_each_row<(Weighted ? 3 : 2)>(path, visit);
    return 0U;
  });
}

std::vector<Edge> edges_of(const Graph& graph) {
  std::vector<Edge> edges;
  edges.reserve(graph.info().edges);
  const auto add_edges = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) edges.push_back({block.u[i], block.v[i]});
  };
  run(graph, [&](Scanner& scanner) { return scan_once(scanner, add_edges); });
  return edges;
}

Timed lemon_simplex(const std::string& path) {
  const Graph stream = open(path);
  lemon::SmartDigraph network;
  lemon::SmartDigraph::NodeMap<int> supply(network);
  lemon::SmartDigraph::ArcMap<std::int64_t> costs(network);
  for (Vertex v = 0; v < stream.info().vertices; ++v)
    supply.set(network.addNode(), v < stream.info().left_vertices ? 2 : -1);
  const auto add_arcs = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      const auto arc =
          network.addArc(lemon::SmartDigraph::nodeFromId(block.u[i]), lemon::SmartDigraph::nodeFromId(block.v[i]));
      costs.set(arc, static_cast<std::int64_t>(block.weight[i]));
    }
  };
  run(stream, [&](Scanner& scanner) { return scan_once(scanner, add_arcs, {.weights = true}); });
  return timed([&] {
    lemon::NetworkSimplex<lemon::SmartDigraph, int, std::int64_t> solver(network);
    solver.costMap(costs).supplyMap(supply).run();
    return solver.totalCost();
  });
}

Timed lemon_on_stream(const std::string& path) {
  std::signal(SIGALRM, [](int) {
    constexpr std::string_view kStopped = R"({"seconds": 20, "value": -1})";
    _exit(write(STDOUT_FILENO, kStopped.data(), kStopped.size()) > 0 ? 0 : 1);
  });
  return solve_with_lemon<false>([&](const auto& visit) {
    for (const auto [u, v] : edges_of(open(path))) visit(std::array<std::int64_t, 2>{u, v});
    return 20U;
  });
}

/// The median of five runs, with a `Flag` per vertex.
template <class Flag>
Timed time_greedy_loop(const std::vector<Edge>& edges, std::size_t vertices) {
  std::array<Timed, 5> runs{};
  for (Timed& one : runs) {
    std::vector<Flag> matched(vertices);
    one = timed([&] {
      std::int64_t size = 0;
      for (const auto [u, v] : edges) {
        if (matched[u] || matched[v]) continue;
        matched[u] = matched[v] = true;
        ++size;
      }
      return size;
    });
  }
  std::sort(runs.begin(), runs.end());
  return runs[runs.size() / 2];
}

/// With a bit or a byte per vertex, whichever is faster.
Timed greedy_in_ram(const std::string& path) {
  const Graph graph = open(path);
  const std::vector<Edge> edges = edges_of(graph);
  return std::min(time_greedy_loop<bool>(edges, graph.info().vertices),
                  time_greedy_loop<char>(edges, graph.info().vertices));
}

void write_text(std::uint64_t vertices, std::uint64_t edges) {
  constexpr std::size_t kDigits = 20;
  const OutputFile out("-", true);
  std::vector<char> buffer(kTextBuffer + 2 * (kDigits + 1));
  Random random(1);
  while (edges != 0) {
    char* end = buffer.data();
    for (; edges != 0 && end < buffer.data() + kTextBuffer; --edges) {
      for (const char separator : {'\t', '\n'}) {
        end = std::to_chars(end, end + kDigits, random.below(vertices)).ptr;
        *end++ = separator;
      }
    }
    out.file().write(std::as_bytes(std::span(buffer.data(), end)));
  }
}

void run_baseline(const std::vector<std::string>& words) {
  const std::string& name = words.at(0);
  if (name == "text") return write_text(std::stoull(words.at(1)), std::stoull(words.at(2)));
  const auto baseline = name == "lemon"            ? lemon_on_text<false>
                        : name == "lemon-stream"   ? lemon_on_stream
                        : name == "lemon-weighted" ? lemon_on_text<true>
                        : name == "lemon-simplex"  ? lemon_simplex
                        : name == "greedy"         ? greedy_in_ram
                                                   : throw UsageError("unknown baseline " + name);
  const Timed result = baseline(words.at(1));
  fmt::print("{{\"seconds\": {}, \"value\": {}}}\n", result.seconds, result.value);
}

}  // namespace
}  // namespace matchstream

int main(int count, char** words) try {
  matchstream::run_baseline({words + 1, words + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_baseline: %s\n", error.what());
  return 1;
}
