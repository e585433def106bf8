// Each vertex's few neighbours with the lowest keys. The outcome does not depend on the order of the offers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/ranked_bits.hpp"
#include "schedule/peers.hpp"
#include "solve/adjacency.hpp"

namespace matchstream::certified {

struct Offer {
  Vertex to;
  Vertex neighbour;
  std::uint32_t key;
};

class BestNeighbours {
 public:
  /// Keys below this are urgent: `trim` keeps them first.
  static constexpr std::uint32_t kOrdinary = std::uint32_t{1} << 31;
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t width) { return vertices * width * 8; }

  BestNeighbours(std::uint64_t vertices, std::size_t width, Account& memory)
      : vertices_(vertices), width_(width), slots_(memory, vertices * width) {}

  [[nodiscard]] std::uint64_t bytes() const { return bytes_for(vertices_, width_); }
  [[nodiscard]] const void* address(Vertex v) const { return &slots_[v * width_]; }

  /// Calls `note(v, overfull, key)` after each offer. If the vertex had no room for it all, offers past that key
  /// are in vain.
  template <class Note>
  void take(std::span<const Offer> offers, const Note& note) {
    const auto take_all = [&, slots = slots_.data()](auto given_width) {
      const auto take_one = [&](const Offer& offer) {
        const std::uint64_t offered = ~(std::uint64_t{offer.key} << 32 | offer.neighbour);
        const std::size_t width = given_width;
        std::uint64_t* const row = slots + std::size_t{offer.to} * width;
        std::uint64_t above = UINT64_MAX;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < width; ++i) {
          const std::uint64_t pushed_down = std::min(above, offered);
          above = row[i];
          row[i] = std::max(above, pushed_down);
        }
        note(offer.to, above != kEmpty, key_in(row[width - 1]));
      };
      for_each_ahead(offers, [&](const Offer& offer) { return slots + std::size_t{offer.to} * given_width; }, take_one);
    };
    width_ == kUsualWidth ? take_all(std::integral_constant<std::size_t, kUsualWidth>()) : take_all(width_);
  }

  /// After the scan: joins the ranks' choices. `complete` marks the vertices that hold all their edges.
  void merge(Peers& peers, BitSet& complete);

  /// A vertex's neighbours in the sample that are `staying`.
  struct Options {
    std::size_t count = 0;
    Vertex sum = 0;  // The neighbour, if there is just one.
  };
  [[nodiscard]] Options options(Vertex v, const BitSet& staying) const {
    Options found;
    for (const std::uint64_t slot : slots_.span().subspan(v * width_, width_)) {
      const bool used = slot != kEmpty;
      const Vertex neighbour = neighbour_in(slot) * used;
      const bool counts = used & staying[neighbour];
      found.count += counts;
      found.sum += counts * neighbour;
    }
    return found;
  }
  /// Drops the other vertices, and renumbers these.
  void shrink(const RankedBits& staying, SolveContext& context);

  /// Drops repeats and the pairs of `mate`, and leaves at most `limit` edges.
  /// An edge that is lost for want of room takes its ends out of `complete`. Returns how many are left.
  std::uint64_t conclude(std::span<const Vertex> mate, std::uint64_t limit, BitSet& complete, SolveContext& context);

  /// The chosen edges. Before `conclude`, some may come twice.
  [[nodiscard]] EdgeList edges() const;

 private:
  /// A slot is the complement of key and neighbour, so that fresh, zeroed memory is empty and higher is better.
  static constexpr std::uint64_t kEmpty = 0;
  static constexpr std::size_t kUsualWidth = 4;
  static Vertex neighbour_in(std::uint64_t slot) { return static_cast<Vertex>(~slot); }
  static std::uint32_t key_in(std::uint64_t slot) { return ~slot >> 32; }

  std::span<std::uint64_t> row(Vertex v) { return {&slots_[v * width_], width_}; }
  std::uint64_t drop_repeats(SolveContext& context);
  void trim(std::uint64_t limit, BitSet& complete, SolveContext& context);

  std::uint64_t vertices_;
  std::size_t width_;
  Array<std::uint64_t> slots_;  // Each vertex's, best first.
};

}  // namespace matchstream::certified
