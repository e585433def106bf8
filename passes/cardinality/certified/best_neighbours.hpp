// Each vertex's few neighbours with the lowest keys. The outcome does not depend on the order of the offers.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <span>

#include "core/bit_set.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"
#include "schedule/peers.hpp"
#include "solve/interruption.hpp"

namespace matchstream::certified {

class BestNeighbours {
 public:
  /// Keys below this are urgent: `trim` keeps them first.
  static constexpr std::uint32_t kOrdinary = std::uint32_t{1} << 31;
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t width) { return vertices * width * 8; }

  BestNeighbours(std::uint64_t vertices, std::size_t width, Account& memory)
      : width_(width), slots_(memory, vertices * width) {}

  [[gnu::always_inline]] void prefetch(Vertex v) const {
    __builtin_prefetch(&slots_[v * width_]);
    __builtin_prefetch(&slots_[v * width_ + width_ - 1]);
  }

  /// Returns a key past which later offers to this vertex are in vain. Any number of threads may call it at once:
  /// slots only improve, so the worst one seen is still the worst if the exchange finds it unchanged.
  std::uint32_t offer(Vertex to, Vertex neighbour, std::uint32_t key) {
    const std::uint64_t offered = ~(std::uint64_t{key} << 32 | neighbour);
    std::uint64_t* row = &slots_[to * width_];
    while (true) {
      std::uint64_t worst = UINT64_MAX;
      std::uint64_t next_worst = offered;
      std::size_t at = 0;
      for (std::size_t i = 0; i < width_; ++i) {
        const std::uint64_t held = std::atomic_ref(row[i]).load(std::memory_order_relaxed);
        at += (i - at) * static_cast<std::size_t>(held < worst);
        next_worst = std::min(next_worst, std::max(worst, held));
        worst = std::min(worst, held);
      }
      if (offered <= worst) return ~worst >> 32;
      if (std::atomic_ref(row[at]).compare_exchange_weak(worst, offered, std::memory_order_relaxed)) {
        return ~next_worst >> 32;
      }
    }
  }

  /// After the scan: joins the ranks' choices.
  void merge(Peers& peers);

  /// A vertex's neighbours in the sample that are not settled.
  struct Options {
    bool complete = false;  // A slot is empty, so no offer was turned down.
    std::size_t count = 0;
    Vertex sum = 0;  // The neighbour, if there is just one.
  };
  [[nodiscard]] Options options(Vertex v, const BitSet& settled) const {
    Options found;
    for (const std::uint64_t slot : slots_.span().subspan(v * width_, width_)) {
      const bool is_live = is_live_slot(slot, settled);
      found.complete |= slot == kEmpty;
      found.count += is_live;
      found.sum += is_live * neighbour_in(slot);
    }
    return found;
  }

  /// Drops repeats, the pairs of `mate` and the edges at settled vertices, and leaves at most `limit` edges.
  void conclude(std::span<const Vertex> mate, const BitSet& settled, std::uint64_t limit, Interruption& interruption);

  /// Calls `add(u, v)` for each chosen edge. Before `conclude`, some may come twice.
  template <class Add>
  void list_edges(const Add& add) const {
    for (std::size_t i = 0; !concluded_ && i < slots_.size(); ++i) {
      if (slots_[i] != kEmpty) add(i / width_, neighbour_in(slots_[i]));
    }
    for (const std::uint64_t ends : slots_.span().first(chosen_)) add(ends >> 32, static_cast<Vertex>(ends));
  }

 private:
  /// A slot is the complement of key and neighbour, so that fresh, zeroed memory is empty and higher is better.
  static constexpr std::uint64_t kEmpty = 0;
  static Vertex neighbour_in(std::uint64_t slot) { return static_cast<Vertex>(~slot); }
  static bool is_live_slot(std::uint64_t slot, const BitSet& settled) {
    const bool used = slot != kEmpty;
    return used & !settled[neighbour_in(slot) * used];
  }

  std::span<std::uint64_t> row(Vertex v) { return {&slots_[v * width_], width_}; }
  std::uint64_t drop_repeats(std::span<const Vertex> mate, const BitSet& settled, Interruption& interruption);
  void trim(std::uint64_t limit);

  std::size_t width_;
  Array<std::uint64_t> slots_;  // In the end, the first `chosen_` hold the two ends of an edge each.
  std::size_t chosen_ = 0;
  bool concluded_ = false;
};

}  // namespace matchstream::certified
