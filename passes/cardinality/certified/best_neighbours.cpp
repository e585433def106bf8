#include "cardinality/certified/best_neighbours.hpp"

#include <functional>
#include <vector>

namespace matchstream::certified {

void BestNeighbours::merge(Peers& peers) {
  peers.merge_rows(slots_.span(), width_, [&](std::size_t v, std::span<const std::uint64_t> theirs) {
    for (const std::uint64_t slot : theirs) offer(v, neighbour_in(slot), ~slot >> 32);
  });
}

void BestNeighbours::conclude(std::span<const Vertex> mate, const BitSet& settled, std::uint64_t limit,
                              Interruption& interruption) {
  const std::uint64_t held = drop_repeats(mate, settled, interruption);
  for (Vertex v = 0; v < mate.size(); ++v) {
    interruption.poll();
    std::ranges::sort(row(v), std::greater());  // Until now, a row's order depended on the threads.
  }
  if (held > limit) trim(limit);
  concluded_ = true;
  for (Vertex u = 0; u < mate.size(); ++u) {
    for (const std::uint64_t slot : row(u)) {
      slots_[chosen_] = std::uint64_t{u} << 32 | neighbour_in(slot);
      chosen_ += slot != kEmpty;
    }
  }
}

/// An edge that both ends chose stays with the end that gave it the higher key, which has fewer options. Returns how
/// many are left. Which slots are in use is unpredictable, so nothing here branches on it.
std::uint64_t BestNeighbours::drop_repeats(std::span<const Vertex> mate, const BitSet& settled,
                                           Interruption& interruption) {
  constexpr std::size_t kBatchSlots = 128;
  std::vector<std::pair<Vertex, std::uint64_t*>> upward(kBatchSlots + width_);
  for (Vertex next = 0; next < mate.size();) {
    std::size_t count = 0;
    for (; next < mate.size() && count < kBatchSlots; ++next) {
      interruption.poll();
      const bool is_open = !settled[next];
      for (std::uint64_t& slot : row(next)) {
        const bool is_live = is_live_slot(slot, settled);
        const bool is_new = neighbour_in(slot) != mate[next];
        slot *= is_open & is_live & is_new;
        upward[count] = {next, &slot};
        count += (slot != kEmpty) & (neighbour_in(slot) > next);
      }
    }
    for (const auto& [u, slot] : std::span(upward).first(count)) prefetch(neighbour_in(*slot));
    for (const auto& [u, slot] : std::span(upward).first(count)) {
      const std::uint64_t own = *slot;
      bool keeps_own = true;
      for (std::uint64_t& theirs : row(neighbour_in(own))) {
        const bool repeat = neighbour_in(theirs) == u;
        keeps_own &= !repeat | (theirs > own);
        theirs *= !repeat | (theirs <= own);
      }
      *slot *= keeps_own;
    }
  }
  return slots_.size() - std::ranges::count(slots_, kEmpty);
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
  for (; counts[last] <= limit; ++last) limit -= counts[last];

  std::uint64_t credit = 0;  // Spreads what is left evenly over the tier that fits only in part.
  for_each_slot([&](std::uint64_t& slot, std::size_t tier) {
    if (tier == last) credit += limit;
    if (tier == last && credit >= counts[last]) {
      credit -= counts[last];
    } else if (tier >= last) {
      slot = kEmpty;
    }
  });
}

}  // namespace matchstream::certified
