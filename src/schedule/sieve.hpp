// Sifts a slice of edges by a bit per vertex, which stays in cache, before anything larger is looked up for them.
#pragma once

#include <array>
#include <cstdint>

#include "core/ranked_bits.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/dealer.hpp"

namespace matchstream {

/// 32 random bits for an edge, in arithmetic that vectorises.
constexpr std::uint32_t edge_luck(Vertex u, Vertex v, std::uint32_t seed) {
  std::uint32_t bits = (u + seed) * 0x9E3779B1U;
  bits = (bits ^ (bits >> 15) ^ v) * 0x85EBCA6BU;
  return (bits ^ (bits >> 15)) * 0xC2B2AE35U;
}

/// A set of vertices that may take in a few more. If it is small, it is folded onto fewer bits, which stay in cache.
class RoughSet {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return BitSet::bytes_for(vertices) / kFoldShare; }

  /// `members` must outlive it, unchanged.
  RoughSet(const BitSet& members, Account& memory);
  RoughSet(const RoughSet&) = delete;
  RoughSet& operator=(const RoughSet&) = delete;

  [[nodiscard]] bool empty() const { return bits_ == nullptr; }

 private:
  friend class Sieve;
  static constexpr std::uint64_t kFoldShare = 2;

  BitSet folded_;
  const BitSet* bits_ = nullptr;
  Vertex mask_ = kNoVertex;
};

/// Each function keeps the edges' order, and returns ends without weights, which are valid until the next call.
/// It takes at most `kSliceEdges` edges, and they may be the ones that it returned last.
class Sieve {
 public:
  /// `portable` forgoes the vector code, which gives the same result.
  explicit Sieve(bool portable = false);

  /// The edges with both ends in `vertices`; or, if `inside` is false, with both ends outside.
  EdgeBlock both_ends(const EdgeBlock& edges, const BitSet& vertices, bool inside = true);
  EdgeBlock not_both_ends(const EdgeBlock& edges, const BitSet& vertices);
  EdgeBlock without_loops(const EdgeBlock& edges);
  /// The edges with an end in `vertices`, and those whose luck is below `share`.
  EdgeBlock either_end_or_lucky(const EdgeBlock& edges, const RoughSet& vertices, std::uint32_t share = 0,
                                std::uint32_t seed = 0);
  /// Puts `rename(end)` in the place of each end.
  template <class Rename>
  EdgeBlock renamed(const EdgeBlock& edges, const Rename& rename) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      u_[i] = rename(edges.u[i]);
      v_[i] = rename(edges.v[i]);
    }
    return first(edges.size());
  }

  /// The edges with both ends in `vertices`, between their ranks.
  EdgeBlock ranked(const EdgeBlock& edges, const RankedBits& vertices) {
    return renamed(both_ends(edges, vertices.members()), [&](Vertex v) { return vertices.rank(v); });
  }

  /// Where each run of equal first ends starts, and then the number of edges.
  std::span<const std::uint32_t> rows(const EdgeBlock& edges);

 private:
  template <class Test>
  EdgeBlock sift(const EdgeBlock& edges, const Test& test);
  [[nodiscard]] EdgeBlock first(std::size_t count) const { return {.u = {u_.data(), count}, .v = {v_.data(), count}}; }

  bool vectors_;
  std::array<Vertex, kSliceEdges + 1> u_;
  std::array<Vertex, kSliceEdges> v_;
};

}  // namespace matchstream
