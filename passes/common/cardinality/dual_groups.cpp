#include "common/cardinality/dual_groups.hpp"

namespace matchstream {

Array<Vertex> dual_groups(const AlternatingForest& forest, SolveContext& context, const BitSet* complete) {
  BitSet open(context.memory, forest.vertices());  // By blossom.
  if (complete != nullptr) {
    for (const Vertex v : forest.even_vertices()) {
      context.poll();
      if (!(*complete)[v]) open.set(forest.blossom(v));
    }
  }
  const auto group_of = [&](Vertex v, Vertex rest) {
    const Parity parity = forest.parity(v);
    if (parity == Parity::even) return open[forest.blossom(v)] ? rest : forest.blossom(v);
    return parity == Parity::odd ? kNoVertex : forest.is_settled_leaf(v) ? v : rest;
  };
  constexpr Vertex kUnnamed = kNoVertex - 1;
  Array<Vertex> groups(context.memory, forest.vertices());
  context.for_vertices(forest.vertices(), [&](Vertex v) { groups[v] = group_of(v, kUnnamed); });
  const auto rest = static_cast<Vertex>(std::ranges::find(groups, kUnnamed) - groups.begin());
  context.for_vertices(forest.vertices(), [&](Vertex v) { groups[v] = groups[v] == kUnnamed ? rest : groups[v]; });
  return groups;
}

}  // namespace matchstream
