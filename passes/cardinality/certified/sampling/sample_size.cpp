#include "cardinality/certified/sampling/sample_size.hpp"

#include <cmath>

#include "cardinality/certified/sampling/neighbour_sampler.hpp"
#include "cardinality/certified/whole_graph.hpp"
#include "matchstream/error.hpp"

namespace matchstream::certified {
namespace {

constexpr double kFirstEdgesPerVertex = 4;
/// Room for the matching, the largest search forest, and something new.
constexpr double kLeastEdgesPerVertex = 1.53125;
constexpr std::uint64_t kPassesBeforeGrowing = 4;
constexpr std::size_t kMaxWidth = 32;
constexpr std::size_t kMaxResidualWidth = 96;

/// The most that is held at once: during the scan, while the kept graph is built, during its solve, or after that.
std::uint64_t memory_for(const GraphInfo& graph, SampleSize size, bool in_place = false) {
  const std::uint64_t n = graph.vertices;
  // The mates, the best certificate, the biases, and a bit each for the settled and the complete vertices.
  const std::uint64_t throughout = 2 * n * sizeof(Vertex) + SamplingBias::bytes_for(n) + 2 * BitSet::bytes_for(n);
  const std::uint64_t kept = Adjacency::bytes_for(n, size.edges);
  const std::uint64_t forest = AlternatingForest::bytes_for(n);
  const std::uint64_t proof = TutteBerge::memory_for(graph);
  if (size.width == 0) {
    // An earlier matching takes the place of the biases, and one byte more.
    return throughout + n + std::max({WholeGraph::memory_for(graph, in_place), kept + forest, forest + proof});
  }
  const std::uint64_t forest_edges = n * sizeof(Edge);
  const std::uint64_t chosen = BestNeighbours::bytes_for(n, size.width) + forest_edges;
  return throughout + std::max({chosen + NeighbourSampler::bytes_for(n) + proof, chosen + kept, kept + forest,
                                forest + std::max(proof, forest_edges + n * sizeof(Vertex) + BitSet::bytes_for(n))});
}

std::uint64_t edges_of_sample(const GraphInfo& graph, double edges_per_vertex) {
  const double edges = std::max(edges_per_vertex, kLeastEdgesPerVertex) * static_cast<double>(graph.vertices) + 1;
  return static_cast<std::uint64_t>(std::min(edges, 0x1p62));
}

SampleSize sample_size(const GraphInfo& graph, double edges_per_vertex, std::uint64_t most_edges,
                       std::size_t most_width = kMaxWidth) {
  const auto width = static_cast<std::size_t>(std::clamp<double>(edges_per_vertex, 1, most_width));
  return {std::min(edges_of_sample(graph, edges_per_vertex), most_edges), width,
          edges_of_sample(graph, 0) <= most_edges};
}

bool holds_all(const GraphInfo& graph, double edges_per_vertex) {
  return edges_per_vertex * static_cast<double>(graph.vertices) >= static_cast<double>(graph.edges);
}

}  // namespace

std::uint64_t least_sample_memory(const GraphInfo& graph, const Parameters& parameters) {
  const double each = parameters.edges_per_vertex.value_or(0);
  return memory_for(graph,
                    holds_all(graph, each) ? SampleSize{graph.edges} : sample_size(graph, each, kMostEdgesInMemory));
}

SampleSize choose_size(const MeteredScanner& run, const Residual& residual, std::uint64_t budget,
                       Resistance resistance) {
  const GraphInfo& graph = run.graph();
  const GraphInfo& left = residual.graph();
  const std::uint64_t most_edges = run.most_kept_edges;
  if (const auto each = run.parameters.edges_per_vertex) {
    if (holds_all(graph, *each) && graph.edges <= most_edges) return {graph.edges};
    const SampleSize size = sample_size(left, *each, most_edges);
    if (size.solvable && !holds_all(graph, *each)) return size;
    throw UsageError("certified cannot keep over 2^31 edges in memory; leave out `edges_per_vertex`");
  }
  const std::uint64_t growth =
      std::clamp<std::uint64_t>(run.passes() + 1, kPassesBeforeGrowing, 40) - kPassesBeforeGrowing;
  const double wanted = std::ldexp(kFirstEdgesPerVertex, static_cast<int>(growth));
  const double whole_per_vertex = std::max<double>(2 * wanted, resistance == Resistance::deep_search ? kMaxWidth : 0);
  const double whole_up_to = std::max(whole_per_vertex * static_cast<double>(graph.vertices),
                                      resistance == Resistance::slow_passes ? HUGE_VAL : 0x1p22);
  if (graph.edges <= std::min<double>(whole_up_to, most_edges) &&
      memory_for(graph, {graph.edges}, WholeGraph::reads_in_place(run)) + residual.bytes() <= budget) {
    return {graph.edges};
  }
  // The few vertices that peeling leaves can keep more.
  const double roomy = std::max<double>(std::min<double>(wanted, kMaxWidth),
                                        std::min(graph.vertices / (left.vertices + 1), kMaxResidualWidth));
  for (auto quarters = static_cast<int>(4 * roomy); quarters > 4; --quarters) {
    const SampleSize size = sample_size(left, quarters / 4.0, most_edges, kMaxResidualWidth);
    if (size.solvable && memory_for(left, size) + residual.bytes() <= budget) return size;
  }
  const SampleSize least = sample_size(left, 0, most_edges);
  return least.solvable && memory_for(left, least) + residual.bytes() <= budget
             ? least
             : SampleSize{.width = 2, .solvable = false};
}

}  // namespace matchstream::certified
