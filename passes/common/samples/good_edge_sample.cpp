// Keeps sampled edges for as long as they are good.
#include "common/samples/good_edge_sample.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace matchstream {
namespace {

constexpr std::uint64_t kFilterBitsPerTest = 64;  // Before rounding up to a power of two.
constexpr std::uint64_t kMaxTests = (std::uint64_t{1} << 31) - 1;

Vertex filter_mask_for(std::uint64_t capacity) {
  return static_cast<Vertex>(std::min<std::uint64_t>(std::bit_ceil(kFilterBitsPerTest * capacity) - 1, UINT32_MAX));
}

}  // namespace

std::uint64_t CoinTosses::draw_tails(Random& random) const {
  if (rate_ >= 1) return 0;
  return static_cast<std::uint64_t>(std::min(0x1p62, std::log(1 - random.unit()) / std::log1p(-rate_)));
}

std::uint64_t GoodEdgeSample::capacity_within(std::uint64_t bytes) {
  const std::uint64_t each = 2 * sizeof(End) + KeyTable<Watch>::bytes_for(2) - KeyTable<Watch>::bytes_for(0) +
                             BitSet::bytes_for(2 * kFilterBitsPerTest);
  return std::min(bytes / each - 1, kMaxTests);
}

GoodEdgeSample::GoodEdgeSample(Account& account, std::uint64_t capacity, std::uint64_t slack, std::size_t levels)
    : slack_(static_cast<std::uint32_t>(slack)),
      tests_(account, capacity),
      watches_(account, 2 * capacity),
      level_sizes_(levels),
      filter_mask_(filter_mask_for(capacity)),
      filter_(account, std::uint64_t{filter_mask_} + 1) {}

void GoodEdgeSample::feed(const KeyedEdges& edges, const Choose& choose, const Offer& offer) {
  for (std::size_t start = 0; start < edges.size(); start += kChunk) {
    const std::size_t stop = std::min<std::size_t>(start + kChunk, edges.size());
    picks_.clear();
    choose(static_cast<std::uint32_t>(stop - start), picks_);
    std::size_t counted = start;
    // Between two picks the order of the ticks makes no difference, so each column is counted on its own.
    const auto count_up_to = [&](std::size_t last) {
      for (const unsigned side : {0U, 1U}) count_ends(edges, side, counted, last);
      counted = last;
    };
    for (const Pick pick : picks_) {
      const std::size_t i = start + pick.index;
      count_up_to(i + 1);
      on_offer_ = {edges.key(i, 0), edges.key(i, 1)};
      offer(pick.level);
    }
    count_up_to(stop);
  }
}

void GoodEdgeSample::count_ends(const KeyedEdges& edges, unsigned side, std::size_t first, std::size_t last) {
  constexpr std::size_t kRunEdges = 16;
  const Vertex* const low = edges.low_halves(side).data();
  const std::uint64_t* const filter = filter_.words().data();
  const auto is_marked = [filter, mask = filter_mask_](Vertex v) { return (filter[(v & mask) / 64] >> (v % 64)) & 1; };
  std::array<std::uint32_t, kChunk> suspects;
  std::size_t count = 0;
  const auto sift = [&](std::size_t i) {
    suspects[count] = static_cast<std::uint32_t>(i);
    count += is_marked(low[i]);
  };
  const auto is_one_row = [&](std::size_t from) {
    Vertex others = 0;
    for (std::size_t i = 0; i < kRunEdges; ++i) others |= low[from + i] ^ low[from];
    return others == 0;
  };

  for (; first + kRunEdges <= last; first += kRunEdges) {
    if (side == 0 && !edges.has_high_halves() && is_one_row(first)) {
      if (is_marked(low[first]) != 0) tick(low[first], kRunEdges);
      continue;
    }
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kRunEdges; ++i) sift(first + i);
  }
  for (; first < last; ++first) sift(first);

  // Hubs are watched nearly all the time, and most of their ticks need neither a search nor an expiry.
  for (const std::uint32_t i : std::span(suspects).first(std::exchange(count, 0))) {
    const auto [watch, found] = watches_.peek(edges.key(i, side));
    const unsigned quiet = static_cast<unsigned>(found) & static_cast<unsigned>(watch.ticks_left > 1);
    watch.ticks_left -= static_cast<std::int32_t>(quiet);
    suspects[count] = i;
    count += 1 - quiet;
  }
  for (const std::uint32_t i : std::span(suspects).first(count)) tick(edges.key(i, side), 1);
}

inline void GoodEdgeSample::tick(Key vertex, std::int32_t edges) {
  Watch* const watch = watches_.find(vertex);
  if (watch == nullptr) return;
  watch->ticks_left -= edges;
  if (watch->ticks_left <= 0) expire(vertex);
}

void GoodEdgeSample::expire(Key vertex) {
  while (const Watch* const watch = watches_.find(vertex)) {
    if (watch->ticks_left > 0) return;
    remove(watch->oldest / 2);
  }
}

void GoodEdgeSample::mark(const std::array<End, 2>& test) {
  for (const End& end : test) filter_.set(end.vertex & filter_mask_);
  ++marked_;
}

/// Marks are never taken back one by one, as other vertices may share them.
void GoodEdgeSample::refresh_filter() {
  filter_.clear();
  marked_ = 0;
  for (const auto& test : tests_.span().first(used_)) {
    if (test[0].level != kNone) mark(test);
  }
}

void GoodEdgeSample::keep(std::uint32_t level) {
  const std::uint32_t test = recycled_ == kNone ? used_++ : std::exchange(recycled_, tests_[recycled_][0].older);
  for (const unsigned side : {0U, 1U}) {
    const EndId id = 2 * test + side;
    const std::size_t watched = watches_.size();
    Watch& watch = watches_[on_offer_[side]];
    if (watches_.size() > watched) {
      watch = {static_cast<std::int32_t>(slack_ + 1), id};
      end(id) = {on_offer_[side], slack_ + 1, id, id, level};
      continue;
    }
    End& oldest = end(watch.oldest);
    const std::uint32_t clock = oldest.expiry - watch.ticks_left;
    end(id) = {on_offer_[side], clock + slack_ + 1, oldest.older, watch.oldest, level};
    end(oldest.older).newer = id;
    oldest.older = id;
  }
  mark(tests_[test]);
  if (marked_ > tests_.size() * 3 / 2) refresh_filter();
  ++size_;
  ++level_sizes_[level];
}

void GoodEdgeSample::remove(std::uint32_t test) {
  for (const EndId id : {2 * test, 2 * test + 1}) {
    const End& gone = end(id);
    if (gone.newer == id) {
      watches_.erase(gone.vertex);
      continue;
    }
    end(gone.older).newer = gone.newer;
    end(gone.newer).older = gone.older;
    if (Watch& watch = watches_[gone.vertex]; watch.oldest == id) {
      watch = {watch.ticks_left + static_cast<std::int32_t>(end(gone.newer).expiry - gone.expiry), gone.newer};
    }
  }
  --size_;
  --level_sizes_[std::exchange(tests_[test][0].level, kNone)];
  tests_[test][0].older = std::exchange(recycled_, test);
}

void GoodEdgeSample::drop(std::uint32_t level) {
  for (std::uint32_t test = 0; level_sizes_[level] > 0; ++test) {
    if (tests_[test][0].level == level) remove(test);
  }
}

Interval matching_from_good_edges(const EstimateRun& run, Interval good_edges, std::uint64_t slack) {
  // The good edges have maximum degree slack + 1, so they split into slack + 2 matchings (Vizing),
  // and into slack + 1 if there is no odd cycle (Kőnig).
  const bool bipartite = run.graph().bipartite || run.result.arboricity == 1;
  return {good_edges.low / static_cast<double>(slack + (bipartite ? 1 : 2)), good_edges.high};
}

}  // namespace matchstream
