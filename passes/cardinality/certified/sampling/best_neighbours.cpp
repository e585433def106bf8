// Which slots are in use is unpredictable, so the loops over them do not branch on it.
#include "cardinality/certified/sampling/best_neighbours.hpp"

#include <array>
#include <functional>
#include <vector>

namespace matchstream::certified {

void BestNeighbours::merge(Peers& peers, BitSet& complete) {
  peers.merge_rows(slots_.span(), width_, [&](Vertex v, std::span<const std::uint64_t> theirs) {
    for (const std::uint64_t slot : theirs) {
      const Offer offer{v, neighbour_in(slot), key_in(slot)};
      if (slot == kEmpty) return;
      take({&offer, 1}, [&](Vertex, bool overfull, std::uint32_t) { complete.assign(v, complete[v] && !overfull); });
    }
  });
  peers.merge(complete.words(), std::bit_and<>());
}

void BestNeighbours::shrink(const RankedBits& staying, SolveContext& context) {
  const BitSet& members = staying.members();
  context.for_ranges(vertices_, [&](Vertex first, Vertex last) {
    members.for_each(first, last, [&](Vertex v) {
      for (std::uint64_t& slot : row(v)) {
        const bool used = slot != kEmpty;
        const Vertex neighbour = neighbour_in(slot) * used;
        slot = (slot ^ neighbour ^ staying.rank(neighbour)) * (used & members[neighbour]);
      }
    });
  });
  vertices_ = 0;
  members.for_each([&](Vertex v) {
    context.poll();
    const std::span to = row(vertices_++);
    for (std::size_t i = 0; i < width_; ++i) to[i] = row(v)[i];
  });
}

std::uint64_t BestNeighbours::conclude(std::span<const Vertex> mate, std::uint64_t limit, BitSet& complete,
                                       SolveContext& context) {
  const std::uint64_t useful = context.sum(vertices_, [&](Vertex v) {
    std::uint64_t left = 0;
    for (std::uint64_t& slot : row(v)) {
      slot *= neighbour_in(slot) != mate[v];
      left += slot != kEmpty;
    }
    return left;
  });
  const std::uint64_t distinct = useful - drop_repeats(context);
  if (distinct > limit) trim(limit, complete, context);
  return std::min(distinct, limit);
}

EdgeList BestNeighbours::edges() const {
  return {vertices_ * width_, [this](std::uint64_t first, std::size_t count, Edge* out) {
            Vertex u = first / width_;
            std::size_t column = first % width_;
            for (const std::uint64_t slot : slots_.span().subspan(first, count)) {
              *out = {u, neighbour_in(slot)};
              out += slot != kEmpty;
              if (++column == width_) column = 0, ++u;
            }
            return out;
          }};
}

/// An edge that both ends chose stays with the lower one. Returns how many were dropped.
std::uint64_t BestNeighbours::drop_repeats(SolveContext& context) {
  std::atomic<std::uint64_t> dropped = 0;
  const auto forget = [&](std::span<const Arc> arcs) {
    std::uint64_t repeats = 0;
    const auto forget_one = [&](const Arc& arc) {
      for (std::uint64_t& slot : row(arc.to)) {
        const bool repeat = neighbour_in(slot) == arc.neighbour;
        slot *= !repeat;
        repeats += repeat;
      }
    };
    for_each_ahead(arcs, [&](const Arc& arc) { return address(arc.to); }, forget_one);
    dropped += repeats;
  };
  const EdgeList chosen = edges();
  Dealer<Arc> dealer(context.memory, context.shape(vertices_, bytes_for(vertices_, width_), chosen.items), forget);
  context.deal(dealer, chosen.items, [&](std::uint64_t first, std::size_t count, Mail<Arc>& mail) {
    std::array<Edge, kSliceEdges> listed;
    for (const Edge& edge : std::span(listed.data(), chosen.write(first, count, listed.data()))) {
      mail.to_second({edge.v, edge.u}, edge.u < edge.v);
    }
  });
  return dropped;
}

/// Urgent edges go before ordinary ones, and within each, every vertex's first choice before any second choice.
void BestNeighbours::trim(std::uint64_t limit, BitSet& complete, SolveContext& context) {
  const auto for_each_slot = [&](const auto& visit) {
    for (Vertex v = 0; v < vertices_; ++v) {
      context.poll();
      std::size_t choice = 0;
      for (std::uint64_t& slot : row(v)) {
        if (slot != kEmpty) visit(v, slot, (key_in(slot) < kOrdinary ? 0 : width_) + choice++);
      }
    }
  };
  std::vector<std::uint64_t> counts(2 * width_);
  for_each_slot([&](Vertex, std::uint64_t, std::size_t tier) { ++counts[tier]; });
  std::size_t last = 0;
  for (; counts[last] <= limit; ++last) limit -= counts[last];

  std::uint64_t credit = 0;  // Spreads what is left evenly over the tier that fits only in part.
  for_each_slot([&](Vertex v, std::uint64_t& slot, std::size_t tier) {
    if (tier == last) credit += limit;
    if (tier == last && credit >= counts[last]) {
      credit -= counts[last];
    } else if (tier >= last) {
      complete.reset(v);
      complete.reset(neighbour_in(std::exchange(slot, kEmpty)));
    }
  });
}

}  // namespace matchstream::certified
