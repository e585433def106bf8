#include "cardinality/best_neighbours.hpp"

#include <functional>
#include <vector>

namespace matchstream {

void BestNeighbours::conclude(Peers& peers, std::span<const Vertex> mate, std::uint64_t limit,
                              Interruption& interruption) {
  peers.merge_rows(slots_.span(), width_, [&](std::size_t v, std::span<const std::uint64_t> theirs) {
    for (const std::uint64_t slot : theirs) offer(v, neighbour_in(slot), ~slot >> 32);
  });
  for (Vertex v = 0; v < mate.size(); ++v) {
    interruption.poll();
    std::ranges::sort(row(v), std::greater());
  }
  drop_repeats(mate, interruption);
  trim(limit);
}

/// An edge that both ends chose stays with the one that ranks it higher.
void BestNeighbours::drop_repeats(std::span<const Vertex> mate, Interruption& interruption) {
  constexpr Vertex kAhead = 8;
  for (Vertex u = 0; u < mate.size(); ++u) {
    interruption.poll();
    for (const std::uint64_t slot : row(std::min<Vertex>(u + kAhead, mate.size() - 1))) {
      prefetch(slot != kEmpty && neighbour_in(slot) > u ? neighbour_in(slot) : u);
    }
    for (std::size_t i = 0; i < width_; ++i) {
      std::uint64_t& slot = row(u)[i];
      const Vertex v = neighbour_in(slot);
      if (v == mate[u]) slot = kEmpty;
      if (slot == kEmpty || v < u) continue;
      for (std::size_t j = 0; j < width_; ++j) {
        if (neighbour_in(row(v)[j]) == u) (j < i ? slot : row(v)[j]) = kEmpty;
      }
    }
  }
}

/// Urgent edges go before ordinary ones, and within each, every vertex's first choice before any second choice.
void BestNeighbours::trim(std::uint64_t limit) {
  const auto for_each_slot = [&](const auto& visit) {
    for (std::uint64_t* slot = slots_.begin(); slot != slots_.end();) {
      for (std::size_t i = 0; i < width_; ++i, ++slot) {
        if (*slot != kEmpty) visit(*slot, (~*slot >> 32 < kOrdinary ? 0 : width_) + i);
      }
    }
  };
  std::vector<std::uint64_t> counts(2 * width_);
  for_each_slot([&](std::uint64_t /*slot*/, std::size_t tier) { ++counts[tier]; });
  std::size_t last = 0;
  for (; last < counts.size() && counts[last] <= limit; ++last) limit -= counts[last];
  if (last == counts.size()) return;

  std::uint64_t credit = 0;  // Spreads what is left evenly over the tier that fits only in part.
  for_each_slot([&](std::uint64_t& slot, std::size_t tier) {
    if (tier == last && (credit += limit) >= counts[last]) {
      credit -= counts[last];
    } else if (tier >= last) {
      slot = kEmpty;
    }
  });
}

}  // namespace matchstream
