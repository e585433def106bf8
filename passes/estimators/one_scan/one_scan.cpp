// one-scan: an interval that is certain, and never wider than a factor 2, from one pass in any order.
//
// The stored degrees say which vertices are thin. The pass keeps all of their edges, and matches the other vertices
// greedily among themselves. remainder.hpp turns that into a matching and several upper bounds.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "common/cardinality/mates.hpp"
#include "common/trivial_bounds.hpp"
#include "core/random.hpp"
#include "estimators/one_scan/remainder.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "schedule/sieve.hpp"

namespace matchstream::one_scan {
namespace {

constexpr std::uint32_t kMostThinDegree = 64;

std::uint64_t least_memory(const GraphInfo& graph, const Parameters& /*parameters*/) {
  const std::uint64_t n = graph.vertices;
  return 2 * BitSet::bytes_for(n) + RoughSet::bytes_for(n) + n / 2 * sizeof(Edge) + Remainder::bytes_for(n);
}

struct Degrees {
  std::array<std::uint64_t, kMostThinDegree + 2> vertices{};  // By degree; the last counts all higher ones.
  std::uint32_t highest = 0;
};

/// Leaves each degree in `capped`, if the stream has them and that is not empty.
Degrees read_degrees(EstimateRun& run, std::span<std::uint8_t> capped) {
  if (!run.has_degrees()) {
    std::ranges::fill(capped, kMostThinDegree + 1);
    return {};
  }
  std::vector<Degrees> found(run.workers());
  run.read_degrees([&](Vertex first, std::span<const std::uint32_t> degrees, unsigned worker) {
    Degrees own = found[worker];
    for (std::size_t i = 0; i < degrees.size(); ++i) {
      const auto degree = static_cast<std::uint8_t>(std::min(degrees[i], kMostThinDegree + 1));
      if (!capped.empty()) capped[first + i] = degree;
      ++own.vertices[degree];
      own.highest = std::max(own.highest, degrees[i]);
    }
    found[worker] = own;
  });
  Degrees all;
  for (const Degrees& some : found) {
    std::ranges::transform(all.vertices, some.vertices, all.vertices.begin(), std::plus());
    all.highest = std::max(all.highest, some.highest);
  }
  return all;
}

/// The highest degree that counts as thin, and the most edges that this keeps. Work on them must stay small beside
/// the pass, but leaves and paths are always worth it.
std::pair<std::uint32_t, std::uint64_t> choose_thin(const Degrees& degrees, std::uint64_t edges, std::uint64_t room) {
  std::pair<std::uint32_t, std::uint64_t> chosen;
  for (std::uint32_t degree = 1; degree <= kMostThinDegree; ++degree) {
    const std::uint64_t kept = std::min(edges, chosen.second + degree * degrees.vertices[degree]);
    if (kept > room || (degree > 2 && kept > std::max<std::uint64_t>(edges / 32, 1 << 16))) break;
    chosen = {degree, kept};
  }
  return chosen;
}

[[noreturn]] void refuse_degrees() {
  throw InputError("the stream's stored degrees do not agree with its edges; convert the source again");
}

/// The upper bounds rest on the thin vertices' degrees, so the kept edges must add up to them.
void check_thin_degrees(Sketch& sketch) {
  std::uint64_t balance = 0;
  sketch.thin.for_each([&](std::uint64_t v) { balance += mix(v + 1) * sketch.degrees[v]; });
  for (const Edge edge : sketch.kept.span()) {
    for (const std::uint64_t end : {edge.u, edge.v}) balance -= mix(end + 1) * (sketch.thin[end] ? 1 : 0);
  }
  if (balance != 0) refuse_degrees();
}

Task draw_sketch(EstimateRun& run, Sketch& sketch) {
  BitSet taken(run.memory(), run.graph().vertices);
  std::ranges::copy(sketch.thin.words(), taken.words().begin());
  BitSet leaves(run.memory(), run.graph().vertices);
  leaves.assign_each(0, run.graph().vertices,
                     [&](std::uint64_t v) { return sketch.degrees[v] == 1 && sketch.thin[v]; });
  const RoughSet maybe_thin(sketch.thin, run.memory());
  const auto keep = [&](Vertex u, Vertex v) {
    if (!sketch.thin[u] && !sketch.thin[v]) return;
    if (sketch.kept.full()) refuse_degrees();
    sketch.kept.add({u, v});
    taken.set(leaves[u] ? v : leaves[v] || sketch.thin[u] ? u : v);  // A leaf's neighbour needs no other mate.
  };
  const auto visit = [&](const EdgeBlock& block) {
    Sieve sieve;
    for (std::size_t first = 0; first < block.size() && !maybe_thin.empty(); first += kSliceEdges) {
      const EdgeBlock edges =
          sieve.either_end_or_lucky(slice(block, first, std::min(kSliceEdges, block.size() - first)), maybe_thin);
      for (std::size_t i = 0; i < edges.size(); ++i) keep(edges.u[i], edges.v[i]);
    }
    take_free_edges(block, taken, [&](Vertex u, Vertex v) { sketch.pairs.add({u, v}); });
  };
  const bool complete = co_await run.scan(visit);
  if (!complete) throw Interrupted();
}

/// So that the interval lies within that of `greedy`.
Task count_greedy_pairs(EstimateRun& run, std::uint64_t& size, bool& complete) {
  BitSet matched(run.memory(), run.graph().vertices);
  const auto visit = [&](const EdgeBlock& block) { take_free_edges(block, matched, [&](Vertex, Vertex) { ++size; }); };
  complete = co_await run.scan(visit);
}

/// Narrows the bounds by the size of a greedy matching and by the degrees, and reports them.
void conclude(EstimateRun& run, Bounds bounds, std::uint64_t greedy_size, const Degrees& degrees) {
  const GraphInfo& graph = run.graph();
  EstimateResult& result = run.result;
  // The edges split into as many matchings as the highest degree (Kőnig), or without sides one more (Vizing).
  const std::uint64_t colours = degrees.highest + (graph.bipartite ? 0 : 1);
  const std::uint64_t by_degree = degrees.highest == 0 ? 0 : (graph.edges + colours - 1) / colours;
  result.lower_bound = static_cast<double>(std::max({bounds.lower, greedy_size, by_degree}));
  result.upper_bound = static_cast<double>(std::min(bounds.upper, 2 * greedy_size));
  result.estimate = std::round(std::sqrt(result.lower_bound * result.upper_bound));
  result.confidence = 1;
  result.guarantee_holds = true;
  result.epsilon = 0;
  result.arboricity = static_cast<std::uint64_t>(std::sqrt(2 * static_cast<double>(graph.edges))) + 1;
  if (degrees.highest != 0) result.arboricity = std::min<std::uint64_t>(result.arboricity, degrees.highest / 2 + 1);
}

/// With a bit per vertex, no vertex is thin.
Task estimate_by_greedy(EstimateRun& run) {
  const std::uint64_t lacking = least_memory(run.graph(), {}) - run.memory().available();
  const Degrees degrees = read_degrees(run, {});
  std::uint64_t greedy_size = 0;
  bool complete = false;
  Task pass = count_greedy_pairs(run, greedy_size, complete);
  co_await pass;
  if (!complete) throw Interrupted();
  conclude(run, {.upper = most_pairs(run.graph())}, greedy_size, degrees);
  run.result.details = {{"thin_degree", 0}, {"forced_pairs", 0}};
  run.result.notes.push_back(
      fmt::format("With `memory={}M` or more, the interval may be narrower.", run.mebibytes_for(lacking)));
}

Task estimate_by_sketch(EstimateRun& run) {
  const GraphInfo& graph = run.graph();
  Account& memory = run.memory();
  const std::uint64_t room = (memory.available() - least_memory(graph, {})) / sizeof(Edge);
  Sketch sketch{.degrees = Array<std::uint8_t>(memory, graph.vertices), .thin = BitSet(memory, graph.vertices)};
  const Degrees degrees = read_degrees(run, sketch.degrees.span());
  const auto [thin_degree, most_kept] = choose_thin(degrees, graph.edges, room);
  sketch.thin.assign_each(0, graph.vertices,
                          [&, most = thin_degree](std::uint64_t v) { return sketch.degrees[v] <= most; });
  sketch.kept = EdgeList(memory, most_kept);
  sketch.pairs = EdgeList(memory, graph.vertices / 2);
  std::uint64_t greedy_size = 0;
  bool complete = false;
  std::array scans{draw_sketch(run, sketch), count_greedy_pairs(run, greedy_size, complete)};
  co_await together(scans);
  check_thin_degrees(sketch);

  EstimateResult& result = run.result;
  result.stored_items = sketch.kept.size() + sketch.pairs.size();
  const Bounds bounds = Remainder(std::move(sketch), graph, memory).bounds([&] {
    if (run.stopping()) throw Interrupted();
  });
  conclude(run, bounds, greedy_size, degrees);
  result.details = {{"thin_degree", thin_degree}, {"forced_pairs", static_cast<double>(bounds.forced)}};
}

Task estimate(EstimateRun& run) {
  return least_memory(run.graph(), {}) <= run.memory().available() ? estimate_by_sketch(run) : estimate_by_greedy(run);
}

}  // namespace
}  // namespace matchstream::one_scan

namespace matchstream {

extern const Algorithm kOneScan{
    .name = "one-scan",
    .summary = "a certain interval within a factor of 2, from a matching and bounds on leaves, degrees and components",
    .goal = Goal::estimate,
    .least_memory = one_scan::least_memory,
    .least_external_memory = [](const GraphInfo& graph,
                                const Parameters&) { return BitSet::bytes_for(graph.vertices); },
    .estimate = one_scan::estimate,
};

}  // namespace matchstream
