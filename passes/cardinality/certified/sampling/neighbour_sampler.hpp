// One pass of the certified algorithm: every vertex samples a few neighbours, those of low bias first.
//
// Most edges cannot matter, and are sifted out before anything is looked up for them: those at a vertex that is gone,
// and in a dense graph all but a random share. A keen vertex is spared that thinning, and so sees all its edges.
// Vertices of low degree are keen, and so is at least one end of every edge that violates the dual.
#pragma once

#include <cstdint>
#include <optional>

#include "cardinality/certified/residual.hpp"
#include "cardinality/certified/sampling/best_neighbours.hpp"
#include "cardinality/certified/sampling/sampling_bias.hpp"
#include "common/cardinality/tutte_berge.hpp"

namespace matchstream::certified {

class NeighbourSampler {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(Entry) + sizeof(Vertex)) + BitSet::bytes_for(vertices) + RoughSet::bytes_for(vertices);
  }

  /// `groups` are the last solve's `dual_groups`, or empty before the first.
  NeighbourSampler(const SamplingBias& bias, Thinning thinning, Array<Vertex> groups, SolveContext& context);

  /// Fills `sample`, with the edges that violate the dual as urgent. Those also join their groups in `components`.
  Task scan(MeteredScanner& scanner, const Residual& residual, BestNeighbours& sample, TutteBerge* components,
            bool& complete);

  [[nodiscard]] std::span<const Vertex> groups() const { return groups_.span(); }
  /// After a whole scan: the vertices that hold all their edges.
  BitSet complete_vertices(SolveContext& context) &&;

 private:
  enum Role : std::uint8_t { kOdd, kInLargestGroup, kInOtherGroup };
  static constexpr int kRoleShift = 14;
  static constexpr std::uint16_t kOpen = UINT16_MAX;

  struct Entry {
    [[nodiscard]] unsigned role() const { return role_and_bias >> kRoleShift; }
    [[nodiscard]] std::uint32_t bias() const { return role_and_bias % (1U << kRoleShift); }

    std::uint16_t role_and_bias;
    std::uint16_t cutoff;  // kOpen until it turns an edge down; then the upper half of its worst key.
  };

  void post(const EdgeBlock& edges, std::uint32_t seed, TutteBerge* components, Mail<Offer>& mail);
  void mark_violations(const EdgeBlock& edges, std::uint32_t* keys_at_u, std::uint32_t* keys_at_v,
                       TutteBerge& components) const;

  Thinning thinning_;
  Array<Vertex> groups_;
  Array<Entry> entries_;
  BitSet keen_;
};

}  // namespace matchstream::certified
