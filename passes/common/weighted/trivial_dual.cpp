// The certificate of the bound that needs no pass: every pair weighs at most as much as the heaviest edge.
#include <fmt/core.h>

#include "common/trivial_bounds.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

Certificate trivial_dual(const GraphInfo& graph) {
  return [graph](CertificateWriter& out) {
    if (most_pairs(graph) == 0 || graph.max_weight <= 0) return;
    const WeightScale scale = WeightScale::of(graph);
    const Units heaviest = scale.units(graph.max_weight);
    out.line(fmt::format("unit\t{}", scale.exponent()));
    if (graph.bipartite) {
      const std::string priced = fmt::format("vertex\t0\t{}", heaviest);
      const std::uint64_t first = most_pairs(graph) == graph.left_vertices ? 0 : graph.left_vertices;
      for (Vertex i = 0; i < most_pairs(graph); ++i) out.line(priced, static_cast<Vertex>(first + i));
    } else {
      out.line(fmt::format("set\t1\t0\t{}", heaviest));
      for (Vertex v = 0; v < graph.vertices; ++v) out.line("vertex\t1\t0", v);
    }
  };
}

}  // namespace matchstream
