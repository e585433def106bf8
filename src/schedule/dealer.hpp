// Keeps updates of vertex state in the processor's cache, however many vertices there are.
//
// A visitor does not update a vertex; it posts a message to it. Each block's messages are dealt into ranges of
// vertices, and kept until a batch is full. Then every range is delivered by one thread, which has that range's state
// to itself and in its cache. This is the propagation blocking of Beamer, Asanović and Patterson (IPDPS 2017).
//
// Posting and delivering take turns. A vertex gets its messages in an order that depends on neither the threads nor
// the size of the batch, except for the shortcut that `post` offers.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <utility>

#include "core/team.hpp"
#include "matchstream/algorithm.hpp"

namespace matchstream {

/// What the scheduler needs to know of a dealer.
class Batch {
 public:
  /// How many workers may post at once. With none, there is no batch: blocks must come one at a time, in order.
  [[nodiscard]] virtual unsigned hands() const = 0;
  /// Once it is, no further block may start.
  [[nodiscard]] virtual bool full() const = 0;
  /// `keep_going` is asked on the calling thread now and then. If it says no, the rest is lost.
  virtual bool deliver(Team& team, const std::function<bool()>& keep_going) = 0;

 protected:
  ~Batch() = default;
};

/// Blocks are posted in slices of at most this many edges.
inline constexpr std::size_t kSliceEdges = 512;

/// `count` edges of a block, from `first` on.
inline EdgeBlock slice(const EdgeBlock& block, std::size_t first, std::size_t count) {
  const auto part = [&](auto column) { return column.empty() ? column : column.subspan(first, count); };
  return {part(block.u), part(block.v), part(block.weight), part(block.deleted), block.position + first, block.worker};
}

template <class Visit>
void for_each_slice(const EdgeBlock& block, const Visit& visit) {
  for (std::size_t first = 0; first < block.size(); first += kSliceEdges) {
    visit(slice(block, first, std::min(kSliceEdges, block.size() - first)));
  }
}

/// Takes one slice's messages: for each edge at most one to its first end, in the edges' order, and one to its second.
/// Whether a message is wanted is unpredictable, so it is written in any case.
template <class Message>
struct Mail {
  void to_first(const Message& message, bool wanted = true) {
    *first = message;
    first += wanted;
  }
  void to_second(const Message& message, bool wanted = true) {
    *second = message;
    second += wanted;
  }

  Message* first;
  Message* second;
};

struct DealShape {
  std::uint64_t vertices = 0;
  std::uint64_t state_bytes = 0;  ///< Of all vertices: what delivering touches.
  std::uint64_t edges = 0;
  std::uint64_t block_edges = 0;
  unsigned workers = 1;
  std::uint64_t room = UINT64_MAX;  ///< The most to take of what the account has left.

  /// For messages to fewer vertices.
  [[nodiscard]] DealShape among(std::uint64_t fewer) const {
    DealShape shape = *this;
    shape.vertices = fewer;
    return shape;
  }
};

/// A `Message` names its vertex in the member `to`.
template <class Message>
class Dealer final : public Batch {
 public:
  using Deliver = std::function<void(std::span<const Message>)>;

  Dealer(Account& memory, const DealShape& shape, Deliver deliver)
      : deliver_(std::move(deliver)), block_messages_(2 * std::min(shape.block_edges, shape.edges) + 2) {
    const std::uint64_t ranges = std::clamp<std::uint64_t>(shape.state_bytes / kRangeBytes, kFewestRanges, kMostRanges);
    shift_ = std::bit_width(shape.vertices / ranges);
    ranges_ = (shape.vertices >> shift_) + 1;
    if (shape.edges <= shape.block_edges || (shape.workers == 1 && shape.state_bytes <= kRangeBytes)) return;

    // A slab's share of the batch: a quarter of the largest block, and its index.
    const std::uint64_t share = block_messages_ / 4 + 1;
    const std::uint64_t slab_bytes = share * sizeof(Message) + sizeof(Slab) + (ranges_ + 1) * sizeof(std::uint32_t);
    const std::uint64_t wanted = std::clamp(shape.state_bytes / kStateShare, kSmallestBatch, kLargestBatch);
    const std::uint64_t slabs =
        std::min(std::min(shape.room, memory.available()) / slab_bytes,
                 std::max(std::min(wanted / slab_bytes, 4 * (shape.edges / shape.block_edges + 1)),
                          kSlabsPerHand * shape.workers));
    hands_ = std::min<std::uint64_t>(shape.workers, slabs / kSlabsPerHand);
    if (hands_ == 0) return;
    messages_ = Array<Message>(memory, slabs * share);
    slabs_ = Array<Slab>(memory, slabs);
    bounds_ = Array<std::uint32_t>(memory, slabs * (ranges_ + 1));
    used_ = hands_ * block_messages_;
  }

  [[nodiscard]] unsigned hands() const override { return hands_; }
  [[nodiscard]] bool full() const override {
    return hands_ != 0 && (used_ + hands_ * block_messages_ > messages_.size() || dealt_ + hands_ > slabs_.size());
  }

  /// Posts one block of `edges` edges: `write(first, count, mail)` is called for each slice.
  ///
  /// With `own_rows`, the stream is sorted, so all rows but the block's first and last belong to this worker alone.
  /// Messages to their first ends are then delivered at once, while other workers still post.
  template <class Write>
  void post(std::uint64_t position, unsigned worker, std::size_t edges, bool own_rows, const Write& write) {
    const auto post_slices = [&](const auto& post_slice) {
      for (std::size_t first = 0; first < edges; first += kSliceEdges)
        post_slice(first, std::min(kSliceEdges, edges - first));
    };
    if (hands_ == 0) {
      std::array<Message, kSliceEdges + 1> firsts;
      std::array<Message, kSliceEdges + 1> seconds;
      return post_slices([&](std::size_t first, std::size_t count) {
        Mail<Message> mail{firsts.data(), seconds.data()};
        write(first, count, mail);
        deliver_({seconds.data(), mail.second});
        deliver_({firsts.data(), mail.first});
      });
    }
    Message* const hand = hand_of(worker);
    Message* const firsts = hand + block_messages_ / 2;
    std::array<Message, kSliceEdges + 1> few_firsts;
    Mail<Message> mail{own_rows ? firsts : few_firsts.data(), hand};
    post_slices([&](std::size_t first, std::size_t count) {
      write(first, count, mail);
      if (own_rows) return;
      mail.second = std::copy(few_firsts.data(), std::exchange(mail.first, few_firsts.data()), mail.second);
    });
    if (own_rows) {
      Message* from = firsts;
      Message* to = mail.first;
      while (from != to && from->to == firsts->to) ++from;
      while (from != to && to[-1].to == mail.first[-1].to) --to;
      deliver_({from, to});
      mail.second = std::copy(to, mail.first, std::copy(firsts, from, mail.second));
    }
    if (mail.second != hand) deal(position, {hand, mail.second});
  }

  bool deliver(Team& team, const std::function<bool()>& keep_going) override {
    if (dealt_ == 0) return true;
    std::atomic<bool> whole = true;
    const std::span slabs = slabs_.span().first(dealt_);
    std::ranges::sort(slabs, {}, &Slab::position);
    const auto deliver_range = [&](std::size_t range, unsigned worker) {
      if (worker == 0 && whole && !keep_going()) whole = false;
      if (!whole) return;
      Message* const hand = hand_of(worker);
      Message* end = hand;
      for (std::size_t i = 0; i < slabs.size(); ++i) {
        if (i + 8 < slabs.size()) __builtin_prefetch(slabs[i + 8].bounds + range);
        if (i + 3 < slabs.size()) __builtin_prefetch(slabs[i + 3].part(range).data());
        const std::span part = slabs[i].part(range);
        if (part.size() >= kLongPart || end - hand + part.size() > std::min(block_messages_, kLongRun)) {
          if (end != hand) deliver_({hand, std::exchange(end, hand)});
        }
        if (part.size() >= kLongPart) {
          deliver_(part);
        } else {
          end = std::ranges::copy(part, end).out;  // Short parts are joined, so that the receiver can look ahead.
        }
      }
      if (end != hand) deliver_({hand, end});
    };
    team.for_each(ranges_, deliver_range, hands_);
    used_ = hands_ * block_messages_;
    dealt_ = 0;
    return whole;
  }

 private:
  static constexpr std::uint64_t kRangeBytes = std::uint64_t{1} << 19;
  static constexpr std::uint64_t kFewestRanges = 32;
  static constexpr std::uint64_t kMostRanges = 1024;
  static constexpr std::uint64_t kStateShare = 6;
  static constexpr std::uint64_t kSmallestBatch = std::uint64_t{3} << 20;
  static constexpr std::uint64_t kLargestBatch = std::uint64_t{384} << 20;
  static constexpr std::uint64_t kSlabsPerHand = 10;  // Its own buffer, one block, and some to spare.
  static constexpr std::size_t kLongPart = 256;
  static constexpr std::size_t kLongRun = 2048;

  /// One block's messages, ordered by range.
  struct Slab {
    std::uint64_t position;
    const Message* messages;
    const std::uint32_t* bounds;

    [[nodiscard]] std::span<const Message> part(std::size_t range) const {
      return {messages + bounds[range], messages + bounds[range + 1]};
    }
  };

  Message* hand_of(unsigned worker) { return &messages_[worker * block_messages_]; }

  void deal(std::uint64_t position, std::span<const Message> posted) {
    const std::size_t number = dealt_++;
    Message* const dealt = &messages_[used_.fetch_add(posted.size())];
    std::uint32_t* const bounds = &bounds_[number * (ranges_ + 1)];
    slabs_[number] = {position, dealt, bounds};

    const unsigned shift = shift_;
    std::array<std::uint32_t, kMostRanges + 2> next;
    std::fill_n(next.begin(), ranges_ + 1, 0);
    for (const Message& message : posted) ++next[(std::uint64_t{message.to} >> shift) + 1];
    std::partial_sum(next.begin(), next.begin() + ranges_ + 1, next.begin());
    std::copy_n(next.begin(), ranges_ + 1, bounds);
    for (const Message& message : posted) dealt[next[std::uint64_t{message.to} >> shift]++] = message;
  }

  Deliver deliver_;
  std::size_t block_messages_;
  unsigned shift_ = 0;
  std::size_t ranges_ = 0;
  unsigned hands_ = 0;
  Array<Message> messages_;  // Each hand's buffer, then the slabs.
  Array<Slab> slabs_;
  Array<std::uint32_t> bounds_;
  alignas(64) std::atomic<std::size_t> used_ = 0;
  std::atomic<std::size_t> dealt_ = 0;
};

/// Calls `touch` for each item, and `prefetch` some items before.
template <class Item, class Prefetch, class Touch>
[[gnu::always_inline]] inline void for_each_ahead(std::span<Item> items, const Prefetch& address, const Touch& touch) {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < std::min(kAhead, items.size()); ++i) __builtin_prefetch(address(items[i]));
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i + kAhead < items.size()) __builtin_prefetch(address(items[i + kAhead]));
    touch(items[i]);
  }
}

}  // namespace matchstream
