// A slot's key is its rank and its lot; in a random slot, the other way round. The highest keys stay.
#include "common/weighted/edge_slots.hpp"

#include <algorithm>

namespace matchstream {
namespace {

/// Fewer need no prefetching.
constexpr std::size_t kBytesInCache = 4 << 20;

std::uint64_t joined(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; }

template <unsigned Best, unsigned Random>
struct Shaped {};

/// Without a branch, as about a third of the offers get in.
[[gnu::always_inline]] inline void sink(std::uint64_t* keys, unsigned count, std::uint64_t key) {
#pragma GCC unroll 6
  for (unsigned i = 0; i < count; ++i) {
    const std::uint64_t swapped = (keys[i] ^ key) & -std::uint64_t{key > keys[i]};
    keys[i] ^= swapped;
    key ^= swapped;
  }
}

}  // namespace

void EdgeSlots::take(std::span<const Offer> offers) {
  const auto take_all = [&, words = words_.data(), stride = std::size_t{shape_.words()}](auto best, auto random) {
    const auto row_of = [=](const Offer& offer) { return words + offer.to * stride; };
    for_each_ahead(offers, row_of, [&](const Offer& offer) {
      std::uint64_t* const keys = row_of(offer);
      sink(keys, best, joined(offer.rank, lots(offer.to, false).of(offer.neighbour)));
      sink(keys + best, random, joined(lots(offer.to, true).of(offer.neighbour), offer.rank));
    });
  };
  // The usual shapes get loops of their own.
  const auto take_if = [&]<unsigned Best, unsigned Random>(Shaped<Best, Random>) {
    if (shape_.best != Best || shape_.random != Random) return false;
    take_all(std::integral_constant<unsigned, Best>(), std::integral_constant<unsigned, Random>());
    return true;
  };
  if (take_if(Shaped<2, 2>()) || take_if(Shaped<4, 0>()) || take_if(Shaped<3, 3>()) || take_if(Shaped<6, 0>())) return;
  take_all(shape_.best, shape_.random);
}

void EdgeSlots::take(std::span<const WeightedOffer> offers) {
  const auto take_one = [&](const WeightedOffer& offer) {
    const std::uint32_t r = row_for(offer.to, offer.neighbour);
    const auto weight = std::bit_cast<std::uint64_t>(double{offer.weight});
    if (offer.rank >= row(r)[shape_.best - 1] >> 32)
      insert(row(r), shape_.best, joined(offer.rank, lots(r, false).of(offer.neighbour)), weight);
    if (shape_.random != 0)
      insert(row(r) + shape_.best, shape_.random, joined(lots(r, true).of(offer.neighbour), offer.rank), weight);
  };
  if (words_.span().size_bytes() <= kBytesInCache) return void(std::ranges::for_each(offers, take_one));
  for_each_ahead(offers, [&](const WeightedOffer& offer) { return row(row_for(offer.to, offer.neighbour)); }, take_one);
}

WeightedEdgeList EdgeSlots::edges() const {
  const unsigned width = shape_.width();
  return {std::uint64_t{rows_} * width, [this, width](std::uint64_t first, std::size_t count, WeightedEdge* out) {
            const bool one_each = first_rows_.empty();
            Vertex u = one_each ? 0 : std::ranges::upper_bound(first_rows_, first / width) - first_rows_.begin() - 1;
            auto r = static_cast<std::uint32_t>(first / width);
            for (unsigned slot = first % width; count-- > 0; r += ++slot == width, slot %= width) {
              u = one_each ? r : u + (first_rows_[u + 1] == r);
              if (row(r)[slot] == 0) continue;
              const auto [v, rank] = entry(r, slot);
              // It is listed from its smaller end before its larger, and from a best slot before a random one.
              const bool is_listed =
                  (slot >= shape_.best && holds(r, v, rank, false)) ||
                  (v < u && (holds(row_for(v, u), u, rank, false) || holds(row_for(v, u), u, rank, true)));
              if (!is_listed) *out++ = {u, v, weight(r, slot)};
            }
            return out;
          }};
}

// A row has what it was offered, unless it is full of higher keys.
bool EdgeSlots::holds(std::uint32_t r, Vertex neighbour, std::uint32_t rank, bool random) const {
  if (random) return shape_.random != 0 && joined(lots(r, true).of(neighbour), rank) >= row(r)[shape_.width() - 1];
  return joined(rank, lots(r, false).of(neighbour)) >= row(r)[shape_.best - 1];
}

[[gnu::always_inline]] inline void EdgeSlots::insert(std::uint64_t* keys, unsigned count, std::uint64_t key,
                                                     std::uint64_t weight) const {
  if (count == 0 || key <= keys[count - 1]) return;
  std::uint64_t* const weights = keys + shape_.width();
  unsigned place = count - 1;
  for (; place > 0 && key > keys[place - 1]; --place) {
    keys[place] = keys[place - 1];
    weights[place] = weights[place - 1];
  }
  keys[place] = key;
  weights[place] = weight;
}

void EdgeSlots::merge(Peers& peers) {
  peers.merge_rows(words_.span(), shape_.words(), [&](std::uint32_t r, std::span<const std::uint64_t> theirs) {
    for (unsigned slot = 0; slot < shape_.best + shape_.random; ++slot) {
      std::uint64_t* const keys = row(r) + (slot < shape_.best ? 0 : shape_.best);
      const unsigned count = slot < shape_.best ? shape_.best : shape_.random;
      shape_.weights ? insert(keys, count, theirs[slot], theirs[shape_.width() + slot])
                     : sink(keys, count, theirs[slot]);
    }
  });
}

}  // namespace matchstream
