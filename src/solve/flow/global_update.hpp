// The global update of Goldberg's cost scaling. It moves all prices at once, so that every hungry node of one side sees
// its way to an empty place, which bids would find out one increment at a time.
//
// The search goes backwards: from the other side's empty places, and from this side's nodes, each of which may fall to
// its floor. A free edge is longer by the increment, so its excess is at most that afterwards. Lengths are rounded down
// to a fraction of the increment, which keeps the invariant and lets buckets replace a heap.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solve/context.hpp"
#include "solve/flow/flow.hpp"
#include "solve/tuning.hpp"

namespace matchstream::flow {

template <class Units>
class GlobalUpdate {
  using Edge = typename Flow<Units>::Edge;
  struct Label {
    Units distance;
    Node previous;
    Node next;
  };

 public:
  static constexpr std::uint64_t kBytesPerNode = sizeof(Label) + sizeof(Node);

  GlobalUpdate(Flow<Units>& flow, SolveContext& context)
      : flow_(flow), context_(context), labels_(context.memory, flow.nodes()), heads_(context.memory, flow.nodes()) {}

  void run(bool right, Units increment) {
    width_bits_ = std::max(bits_in(increment) - 1 - tuning::kBucketsPerIncrementBits, 0);
    std::uint64_t hungry = 0;
    for (Node x = 0; x < flow_.nodes(); ++x) {
      Units distance = kFar;
      if (flow_.is_right(x) == right) {
        hungry += flow_.is_hungry(x) ? 1 : 0;
        distance = flow_.price[x] - (flow_.is_hungry(x) ? flow_.next_floor(x) : flow_.last_floor(x));
      } else if (flow_.spare(x) > 0) {
        distance = std::max<Units>(flow_.next_floor(x) - flow_.price[x], 0);
      }
      labels_[x].distance = distance >> width_bits_;
    }
    hungry -= hungry / tuning::kUnservedOneIn;
    now_ = 0;
    for (unsigned windows = tuning::kMostWindows; hungry != 0 && windows != 0; --windows) {
      open_window();
      settle_window(right, increment, hungry);
    }
    // The nodes that it has not reached are as far as the last one. The price of a closed node must not grow for ever.
    for (Node x = 0; x < flow_.nodes(); ++x) {
      if (!flow_.is_single(x) && flow_.is_closed(x)) continue;
      const Units distance = std::min(labels_[x].distance, now_) << width_bits_;
      flow_.price[x] += flow_.is_right(x) == right ? -distance : distance;
    }
  }

 private:
  static constexpr Units kFar = Units{1} << (8 * sizeof(Units) - 2);

  /// The buckets cover a window of distances. This moves it to the nearest node that is not settled.
  void open_window() {
    start_ = kFar;
    for (const Label& label : labels_) start_ = std::min(start_, label.distance >= now_ ? label.distance : kFar);
    now_ = start_;
    heads_.fill(kNoNode);
    for (Node x = 0; x < flow_.nodes(); ++x) {
      if (labels_[x].distance >= start_ && is_in_window(labels_[x].distance)) link(x);
    }
  }

  void settle_window(bool right, Units increment, std::uint64_t& hungry) {
    for (; is_in_window(now_); ++now_) {
      for (Node& head = heads_[now_ - start_]; head != kNoNode;) {
        const Node y = std::exchange(head, labels_[head].next);
        if (head != kNoNode) flow_.prefetch_row(head);
        context_.poll(8);
        const Units price = flow_.price[y];
        if (flow_.is_right(y) != right) {
          flow_.for_each_free(y, [&](const Edge& edge) { reach(edge.other, price - flow_.worth(edge) + increment); });
        } else if (flow_.is_hungry(y) && --hungry == 0) {
          return;
        } else {
          flow_.for_each_taken(y, [&](const Edge& edge) { reach(edge.other, flow_.worth(edge) - price); });
        }
      }
    }
  }

  [[nodiscard]] bool is_in_window(Units distance) const {
    return distance - start_ < static_cast<Units>(heads_.size());
  }

  [[gnu::always_inline]] void reach(Node x, Units length) {
    const Units distance = now_ + (length >> width_bits_);
    Label& label = labels_[x];
    if (distance >= label.distance) return;
    if (is_in_window(label.distance)) {
      Node& head = heads_[label.distance - start_];
      (head == x ? head : labels_[label.previous].next) = label.next;
      if (label.next != kNoNode) labels_[label.next].previous = label.previous;
    }
    label.distance = distance;
    if (!is_in_window(distance)) return;
    link(x);
    flow_.prefetch_node(x);
  }

  /// The `previous` of a bucket's head means nothing.
  void link(Node x) {
    const Node next = labels_[x].next = std::exchange(heads_[labels_[x].distance - start_], x);
    if (next != kNoNode) labels_[next].previous = x;
  }

  Flow<Units>& flow_;
  SolveContext& context_;
  Array<Label> labels_;
  Array<Node> heads_;  // Of each bucket's list.
  int width_bits_ = 0;
  Units start_ = 0;  // Of the window. Like all distances, it counts buckets.
  Units now_ = 0;
};

}  // namespace matchstream::flow
