#include "common/weighted/candidates.hpp"

#include <array>
#include <atomic>
#include <type_traits>

#include "core/random.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {
namespace {

template <class Message>
Message offer_of(Vertex to, Vertex neighbour, std::uint32_t rank, double weight) {
  Message offer{to, neighbour, rank};
  if constexpr (std::is_same_v<Message, EdgeSlots::WeightedOffer>) offer.weight = weight;
  return offer;
}

}  // namespace

Candidates::Candidates(MeteredScanner& scanner, const Gains& gains, SlotShape shape)
    : scanner_(&scanner),
      scale_(gains, FixedPoint::kCoarseBits),
      slots_(scanner.memory(), scanner.graph().vertices, fitted(shape, gains), hash(scanner.seed, scanner.passes())),
      width_(shape.width()) {}

template <class Message>
Task Candidates::scan_with(std::span<const Price> prices, bool& complete) {
  const auto post = [prices, scale = scale_](const EdgeBlock& edges, Mail<Message>& mail) {
    std::array<std::uint32_t, kSliceEdges> at_u;
    std::array<std::uint32_t, kSliceEdges> at_v;
    std::array<bool, kSliceEdges> usable;
    const std::size_t size = edges.size();
    for (std::size_t i = 0; i < size; ++i) {
      if (!prices.empty()) __builtin_prefetch(&prices[edges.v[i]]);
      const std::int64_t gain = scale.units(edges.weight[i]);
      at_u[i] = at_v[i] = rank_of(static_cast<Price>(gain));
      usable[i] = gain > 0;
    }
    for (std::size_t i = 0; i < size && !prices.empty(); ++i) {
      at_u[i] -= prices[edges.v[i]];
      at_v[i] -= prices[edges.u[i]];
    }
    Mail<Message> out = mail;
    for (std::size_t i = 0; i < size; ++i) {
      out.to_first(offer_of<Message>(edges.u[i], edges.v[i], at_u[i], edges.weight[i]), usable[i]);
      out.to_second(offer_of<Message>(edges.v[i], edges.u[i], at_v[i], edges.weight[i]), usable[i]);
    }
    mail = out;
  };
  return slots_.scan<Message>(*scanner_, post, complete);
}

Task Candidates::scan(std::span<const Price> prices, bool& complete) {
  return shape().weights ? scan_with<EdgeSlots::WeightedOffer>(prices, complete)
                         : scan_with<EdgeSlots::Offer>(prices, complete);
}

void Candidates::offer(const WeightedEdge& edge) {
  const auto offer_as = [&]<class Message>(Message) {
    const std::uint32_t rank = rank_of(static_cast<Price>(scale_.units(edge.weight)));
    slots_.take(std::array{offer_of<Message>(edge.u, edge.v, rank, edge.weight),
                           offer_of<Message>(edge.v, edge.u, rank, edge.weight)});
  };
  shape().weights ? offer_as(EdgeSlots::WeightedOffer()) : offer_as(EdgeSlots::Offer());
}

void Candidates::finish(std::span<const Price> prices, const std::function<void(Vertex, Seen)>& note,
                        SolveContext context) {
  constexpr Vertex kAhead = 8;
  const bool needs_prices = !prices.empty() && !shape().weights;
  context.for_ranges(vertices(), [&](Vertex first, Vertex last) {
    for (Vertex v = first; v < last + kAhead; ++v) {
      if (v < last) {  // First the worths, while the prices that turn them into gains are on their way.
        std::uint64_t* const row = slots_.row(v);
        for (unsigned slot = 0; slot < width_; ++slot) {
          const auto [to, rank] = slots_.entry(v, slot);
          const bool repeat = slot >= shape().best && std::any_of(row, row + shape().best, [other = to](auto word) {
                                return to_in(word) == other;
                              });
          row[slot] = to == kNoVertex || repeat ? word_of(v, 0) : word_of(to, static_cast<Price>(rank - rank_of(0)));
        }
        const std::uint64_t bar = row[shape().best - 1];
        const std::int64_t twice_floor = std::int64_t{gain_in(bar)} + (prices.empty() ? 0 : prices[v]);
        note(v,
             {std::max(gain_in(row[0]), 0), to_in(bar) == v ? kNoFloor : static_cast<Price>((twice_floor + 1) >> 1)});
        if (needs_prices) prefetch_neighbours(v, prices.data());
      }
      if (prices.empty() || v < first + kAhead) continue;
      const Vertex earlier = v - kAhead;
      for (unsigned slot = 0; slot < width_; ++slot) {
        std::uint64_t& word = slots_.row(earlier)[slot];
        if (to_in(word) == earlier) continue;
        word = word_of(to_in(word), needs_prices ? gain_in(word) + prices[to_in(word)]
                                                 : static_cast<Price>(scale_.units(slots_.weight(earlier, slot))));
      }
    }
  });
}

void Candidates::adopt(const EdgeSpool& pairs, SolveContext& context) {
  pairs.for_each_piece([&](std::span<const WeightedEdge> piece) {
    context.for_vertices(piece.size(), [&](std::size_t i) {
      if (i + 8 < piece.size()) prefetch_row(piece[i + 8].v);
      const auto [u, v, weight] = piece[i];
      for (const auto [from, to] : {Edge{u, v}, Edge{v, u}}) {
        if (slot_of(from, to) != width_) continue;
        slots_.row(from)[width_ - 1] = word_of(to, static_cast<Price>(scale_.units(weight)));
        if (shape().weights) slots_.row(from)[2 * width_ - 1] = std::bit_cast<std::uint64_t>(weight);
      }
    });
  });
}

std::uint64_t Candidates::drop_repeats(SolveContext& context) {
  // Other threads read a row while its own blanks slots, but of two copies the one that stays is never blanked.
  const auto slot_in = [&](Vertex v, unsigned slot) { return std::atomic_ref(slots_.row(v)[slot]); };
  const std::uint64_t edges = context.sum(vertices(), [&](Vertex u) {
    if (const Vertex later = u + 4; later < vertices()) {
      for (unsigned slot = 0; slot < width_; ++slot)
        prefetch_row(to_in(slot_in(later, slot).load(std::memory_order_relaxed)));
    }
    unsigned left = 0;
    for (unsigned slot = 0; slot < width_; ++slot) {
      const std::uint64_t word = slots_.row(u)[slot];
      const Vertex v = to_in(word);
      bool repeat = v == u;
      for (unsigned theirs = 0; theirs <= slot; ++theirs) {
        repeat |= (to_in(slot_in(v, theirs).load(std::memory_order_relaxed)) == u) & (theirs < slot + (v < u));
      }
      slot_in(u, slot).store(repeat ? word_of(u, 0) : word, std::memory_order_relaxed);
      left += !repeat;
    }
    return left;
  });
  has_repeats_ = false;
  return edges;
}

unsigned Candidates::slot_of(Vertex u, Vertex v) const {
  unsigned slot = 0;
  while (slot < width_ && to_in(slots_.row(u)[slot]) != v) ++slot;
  return slot;
}

double Candidates::weight_in(Vertex v, unsigned slot) const {
  if (shape().weights) return slots_.weight(v, slot);
  return scale_.weight(gain_in(slots_.row(v)[slot]));
}

PairList Candidates::pairs(std::span<const Vertex> mates) const {
  return [this, mates](const EdgeCallback& visit) {
    list_pairs(mates, [&](Vertex u, Vertex v) {
      const unsigned slot = slot_of(u, v);
      visit({u, v, slot != width_ ? weight_in(u, slot) : weight_in(v, slot_of(v, u))});
    });
  };
}

WeightedEdgeList Candidates::edges(bool each_once) const {
  return {std::uint64_t{vertices()} * width_,
          [this, each_once](std::uint64_t first, std::size_t count, WeightedEdge* out) {
            auto u = static_cast<Vertex>(first / width_);
            for (unsigned slot = first % width_; count-- > 0;) {
              const Vertex v = to_in(slots_.row(u)[slot]);
              *out = {u, v, weight_in(u, slot)};
              out += v != u && !(each_once && has_repeats_ && v < u && slot_of(v, u) != width_);
              if (++slot == width_) slot = 0, ++u;
            }
            return out;
          }};
}

}  // namespace matchstream
