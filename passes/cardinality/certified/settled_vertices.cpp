#include "cardinality/certified/settled_vertices.hpp"

namespace matchstream::certified {

void settle_vertices(const BestNeighbours& sample, const NeighbourSampler& sampler, std::span<Vertex> mate,
                     BitSet& settled, Account& memory, Interruption& interruption) {
  BitSet undecided(memory, mate.size());
  for (Vertex v = 0; v < mate.size(); ++v) {
    if (!sampler.is_odd(v)) undecided.set(v);  // An odd vertex was not offered all its edges.
  }
  // Each sweep makes new leaves for the next; they stop when one no longer pays for itself.
  const std::size_t worthwhile = mate.size() / 256 + 1;
  for (std::size_t gained = worthwhile; gained >= worthwhile;) {
    gained = 0;
    undecided.for_each([&](Vertex leaf) {
      interruption.poll();
      const BestNeighbours::Options options = sample.options(leaf, settled);
      if (options.complete && options.count > 1) return;
      undecided.reset(leaf);
      if (!options.complete || options.count == 0 || settled[leaf]) return;
      const Vertex neighbour = options.sum;
      if (mate[neighbour] != kNoVertex) mate[mate[neighbour]] = kNoVertex;
      mate[neighbour] = leaf;
      mate[leaf] = neighbour;
      settled.set(neighbour);
      ++gained;
    });
  }
}

}  // namespace matchstream::certified
