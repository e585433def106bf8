// A streaming algorithm of your own: greedy matching that serves low-degree vertices first.
// The scheduler feeds it the edges, and counts its passes and its memory.
#include <algorithm>
#include <iostream>
#include <matchstream/algorithm.hpp>
#include <matchstream/matchstream.hpp>

namespace ms = matchstream;

ms::Task low_degrees_first(ms::Scanner& scanner, std::uint64_t& pairs) {
  ms::Array<std::uint32_t> degree(scanner.memory(), scanner.graph().vertices);
  ms::Array<bool> matched(scanner.memory(), scanner.graph().vertices);

  const auto count = [&](const ms::EdgeBlock& edges) {
    for (const ms::Vertex u : edges.u) ++degree[u];
    for (const ms::Vertex v : edges.v) ++degree[v];
  };
  co_await scanner.scan(count);

  for (const std::uint32_t limit : {1U, 4U, UINT32_MAX}) {
    const auto take = [&](const ms::EdgeBlock& edges) {
      for (std::size_t i = 0; i < edges.size(); ++i) {
        const ms::Vertex u = edges.u[i], v = edges.v[i];
        if (matched[u] || matched[v] || std::min(degree[u], degree[v]) > limit) continue;
        matched[u] = matched[v] = true;
        ++pairs;
      }
    };
    co_await scanner.scan(take);
  }
}

int main(int argc, char** argv) try {
  if (argc != 2) throw ms::UsageError("usage: own_algorithm GRAPH");
  std::uint64_t pairs = 0;
  const auto costs =
      ms::run(ms::open(argv[1]), [&](ms::Scanner& scanner) { return low_degrees_first(scanner, pairs); });
  std::cout << pairs << " pairs, " << costs.passes << " passes, " << costs.algorithm_bytes << " bytes\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
