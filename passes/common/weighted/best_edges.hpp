// Each vertex's few best edges of a scan. What it holds depends on no order of offers, threads or ranks.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/edge.hpp"
#include "core/random.hpp"
#include "schedule/metered_scanner.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

/// Orders edges by a gain, kept to 12 significant bits, and then by lot. No edge has rank 0.
class Ranking {
 public:
  using Rank = std::uint32_t;

  explicit Ranking(std::uint64_t salt) : salt_(salt) {}

  /// The highest rank that the lot can give this gain.
  static Rank ceiling(Units gain) {
    const auto size = static_cast<std::uint64_t>(gain < 0 ? -gain : gain);
    const int shift = 63 - kMantissaBits - std::countl_zero(size | kLeadingBit);
    const auto code = static_cast<Rank>((shift << kMantissaBits) + ((size + (1ULL << shift) - 1) >> shift));
    return (gain < 0 ? kZero - code : kZero + code) << kLotBits | kLotMask;
  }

  /// At least the gain that was given this rank, and 0 unless it was positive.
  static Units gain_at_most(Rank rank) {
    if (rank >> kLotBits <= kZero) return 0;
    const Rank code = (rank >> kLotBits) - kZero;
    const Rank shift = code < kLeadingBit ? 0 : (code >> kMantissaBits) - 1;
    return Units{code - (shift << kMantissaBits)} << shift;
  }

  [[nodiscard]] std::uint64_t lot(Vertex u, Vertex v) const { return mix((std::uint64_t{u} << 32 | v) ^ salt_); }
  [[nodiscard]] Rank rank(Vertex u, Vertex v, Units gain) const { return ceiling(gain) ^ (lot(u, v) & kLotMask); }
  /// A rank by lot alone, independent of the other, and of the same edge's rank from v to u.
  [[nodiscard]] Rank random_rank(Vertex u, Vertex v) const { return static_cast<Rank>(lot(u, v) >> 32) | 1; }

 private:
  static constexpr int kMantissaBits = 11;
  static constexpr int kLotBits = 14;
  static constexpr Rank kLeadingBit = 1U << kMantissaBits;
  static constexpr Rank kLotMask = (1U << kLotBits) - 1;
  static constexpr Rank kZero = 1U << (31 - kLotBits);

  std::uint64_t salt_;
};

class BestEdges {
  struct Slot {
    Ranking::Rank rank;
    Vertex to;
    double weight;
  };

 public:
  BestEdges() = default;
  /// A slot takes as much memory as a WeightedEdge.
  BestEdges(Account& memory, std::uint64_t vertices, unsigned slots);

  /// Each is one pass, which offers every positive edge to both its ends. Its buffers take at most `room` bytes.
  /// Ranked by weight, or if there are `prices` by the excess of weight over price:
  Task scan(MeteredScanner& scanner, Ranking ranking, WeightScale scale, const Dual* prices, std::uint64_t room,
            bool& complete);
  Task scan_at_random(MeteredScanner& scanner, Ranking ranking, std::uint64_t room, bool& complete);

  /// Adds what the other ranks saw.
  void merge(Peers& peers);

  /// The rank of a vertex's best edge, or 0.
  [[nodiscard]] Ranking::Rank best_rank(Vertex v) const { return slots_[std::size_t{v} * width_].rank; }

  /// After the scan: drops the `known` edges, and the second copy of any that both its ends hold.
  void remove_repeats(std::span<const WeightedEdge> known);

  /// Gives up the edges. On one machine, no edge that a vertex turned away ranks above its bar.
  Array<Ranking::Rank> bars() && {
    slots_ = {};
    return std::move(bars_);
  }

  /// An edge that both its ends hold comes twice.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Vertex v = 0; v < bars_.size(); ++v) {
      for (const Slot& slot : slots_.span().subspan(std::size_t{v} * width_, width_)) {
        if (slot.rank != 0) visit(WeightedEdge{v, slot.to, slot.weight});
      }
    }
  }

 private:
  struct [[gnu::packed, gnu::aligned(4)]] Offer {
    Vertex to;
    Vertex neighbour;
    double weight;
    Ranking::Rank rank;
  };

  template <class RankOf>
  Task offer_each(MeteredScanner& scanner, RankOf rank_of, const Units* prices, std::uint64_t room, bool& complete);
  void remove(Vertex v, Vertex to);
  Ranking::Rank insert(Vertex v, const Slot& slot);

  unsigned width_ = 0;
  Array<Slot> slots_;          // Each vertex's, best first.
  Array<Ranking::Rank> bars_;  // The rank that an edge needs to get in.
};

}  // namespace matchstream
