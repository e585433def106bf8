// k vertices hold at most α(k - 1) edges. A least subgraph with more is connected and has all degrees above α, so the
// vertices of lower degree are peeled off, and the components of the rest are counted.
#include "common/estimators/refutation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kBytesPerTestedEdge = 2 * (2 * sizeof(Key) + 2 * sizeof(std::uint32_t));
constexpr std::uint64_t kMostTestedEdges = 1 << 18;

}  // namespace

void test_arboricity(EstimateRun& run, const std::function<void(const VisitKeys&)>& list) {
  if (!run.parameters.arboricity) return;
  const std::uint64_t alpha = *run.parameters.arboricity;
  std::uint64_t listed = 0;
  list([&](Key, Key) { ++listed; });
  listed = std::min({listed, kMostTestedEdges, run.memory().available() / kBytesPerTestedEdge});
  Array<std::array<Key, 2>> both_ways(run.memory(), 2 * listed);
  std::size_t filled = 0;
  list([&](Key u, Key v) {
    if (filled == both_ways.size()) return;
    both_ways[filled++] = {u, v};
    both_ways[filled++] = {v, u};
  });
  std::ranges::sort(both_ways);
  const std::span arcs(both_ways.begin(), std::unique(both_ways.begin(), both_ways.end()));

  // A vertex is known by its first arc.
  const auto vertex_of = [&](Key key) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(arcs, std::array<Key, 2>{key, 0}) - arcs.begin());
  };
  Array<std::uint32_t> degree(run.memory(), arcs.size());
  Array<std::uint32_t> stack(run.memory(), arcs.size());
  std::size_t height = 0;
  const auto each_neighbour = [&](std::uint32_t first, const auto& visit) {
    for (std::size_t arc = first; arc < arcs.size() && arcs[arc][0] == arcs[first][0]; ++arc)
      visit(vertex_of(arcs[arc][1]));
  };
  for (const auto& arc : arcs) ++degree[vertex_of(arc[0])];
  for (std::uint32_t v = 0; v < arcs.size(); ++v) {
    if (degree[v] != 0 && degree[v] <= alpha) stack[height++] = v;
  }
  while (height != 0) {
    each_neighbour(stack[--height], [&](std::uint32_t v) {
      if (degree[v] <= alpha) return;
      if (--degree[v] == alpha) stack[height++] = v;
    });
  }
  for (std::uint32_t start = 0; start < arcs.size(); ++start) {
    std::uint64_t vertices = 0;
    std::uint64_t ends = 0;
    const auto reach = [&](std::uint32_t v) {
      if (degree[v] <= alpha) return;
      ++vertices;
      ends += std::exchange(degree[v], 0);
      stack[height++] = v;
    };
    reach(start);
    while (height != 0) each_neighbour(stack[--height], reach);
    if (vertices != 0 && ends / 2 > alpha * (vertices - 1)) {
      refuse_arboricity(alpha, fmt::format("the sample has {} edges among {} vertices", format_count(ends / 2),
                                           format_count(vertices)));
    }
  }
}

void refuse_arboricity(std::uint64_t given, std::string_view evidence) {
  throw UsageError(
      fmt::format("`arboricity={}` is too low: {}; leave it out to have a bound computed", given, evidence));
}

}  // namespace matchstream
