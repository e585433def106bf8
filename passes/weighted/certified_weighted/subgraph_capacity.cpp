// The memory model of certified-weighted.
#include "weighted/certified_weighted/subgraph_capacity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/weighted/best_edges.hpp"
#include "common/weighted/best_so_far.hpp"
#include "matchstream/error.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::certified_weighted {
namespace {

constexpr double kDefaultEdgesPerVertex = 12;
constexpr double kLeastEdgesPerVertex = 2.5;
constexpr std::uint64_t kMostSlots = 32;
constexpr unsigned kRandomSlots = 3;

struct Footprint {
  std::uint64_t per_vertex;
  std::uint64_t per_edge;
};

constexpr std::uint64_t kFixedBytes = 256;
constexpr std::uint64_t kAlways =
    BestSoFar::kPairBytesPerVertex + Dual::kBytesPerVertex + WeightedAdjacency::kBytesPerVertex;
constexpr std::uint64_t kAtRest = kAlways + WeightedSolver::kRestingBytesPerVertex;

/// The moments at which memory can peak.
constexpr std::array kPeaks{
    // A search.
    Footprint{kAlways + WeightedSolver::kSolvingBytesPerVertex, WeightedAdjacency::kBytesPerEdge},
    // Edges held both as a list and as rows, before or after a solve.
    Footprint{kAtRest + sizeof(Ranking::Rank), WeightedAdjacency::kBytesPerEdge + sizeof(WeightedEdge) + 1},
    // Edges compared with the last prices.
    Footprint{kAtRest + Dual::kBytesPerVertex + sizeof(Units),
              WeightedAdjacency::kBytesPerEdge + sizeof(Ranking::Rank) + 1},
};

std::uint64_t usable_edges(const GraphInfo& graph) { return graph.edges - graph.nonpositive_edges; }

std::uint64_t edges_for(const GraphInfo& graph, double per_vertex) {
  const double wanted = std::ceil(std::max(per_vertex, kLeastEdgesPerVertex) * static_cast<double>(graph.vertices));
  return wanted < static_cast<double>(usable_edges(graph)) ? static_cast<std::uint64_t>(wanted) : usable_edges(graph);
}

std::uint64_t edges_within(std::uint64_t vertices, std::uint64_t bytes) {
  std::uint64_t edges = WeightedAdjacency::kMaxEdges;
  for (const Footprint& peak : kPeaks) {
    edges = std::min(edges, (bytes - std::min(bytes, kFixedBytes + peak.per_vertex * vertices)) / peak.per_edge);
  }
  return edges;
}

}  // namespace

std::uint64_t SubgraphCapacity::least_memory(const GraphInfo& graph, const Parameters& parameters) {
  if (edges_for(graph, 0) > WeightedAdjacency::kMaxEdges || graph.vertices > WeightedSolver::kMaxVertices) {
    throw UsageError("certified-weighted cannot hold this many vertices; use local-ratio or mcgregor-multipass");
  }
  const std::uint64_t edges =
      std::min(edges_for(graph, parameters.edges_per_vertex.value_or(0)), WeightedAdjacency::kMaxEdges);
  std::uint64_t bytes = 0;
  for (const Footprint& peak : kPeaks)
    bytes = std::max(bytes, peak.per_vertex * graph.vertices + peak.per_edge * edges);
  return bytes + kFixedBytes;
}

SubgraphCapacity::SubgraphCapacity(const GraphInfo& graph, const Parameters& parameters, std::uint64_t bytes)
    : vertices_(graph.vertices),
      usable_(usable_edges(graph)),
      affordable_(edges_within(graph.vertices, bytes)),
      edges_(std::min(affordable_, edges_for(graph, parameters.edges_per_vertex.value_or(kDefaultEdgesPerVertex)))),
      fixed_(parameters.edges_per_vertex.has_value()) {}

// About half the subgraph is renewed in each pass.
SubgraphCapacity::Slots SubgraphCapacity::slots(std::uint64_t old_edges) const {
  const std::uint64_t wanted = std::clamp<std::uint64_t>((edges_ / vertices_ + 1) / 2, 2, kMostSlots);
  return {.gainful = static_cast<unsigned>(std::min(wanted, (edges_ - old_edges) / vertices_))};
}

// The heaviest edges may all lead to a few vertices, whereas three random ones each give prices of about the right
// size. Three fit even in the least memory, because the first proof has no sets.
SubgraphCapacity::Slots SubgraphCapacity::first_slots(std::uint64_t old_edges) const {
  const unsigned all = std::max(slots(old_edges).gainful, old_edges == 0 ? kRandomSlots : 0);
  const unsigned random = std::min(all, std::max(all / 2, kRandomSlots));
  return {.gainful = all - random, .random = random};
}

std::uint64_t SubgraphCapacity::room_for_old_edges() const { return edges_ - slots(0).gainful * vertices_; }

bool SubgraphCapacity::grow() {
  if (fixed_ || fills_budget()) return false;
  edges_ = std::min({2 * edges_, affordable_, usable_});
  return true;
}

}  // namespace matchstream::certified_weighted
