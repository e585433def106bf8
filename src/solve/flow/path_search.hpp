// Dijkstra's search along edges that are free and taken in turn, by their slack at the prices.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solve/context.hpp"
#include "solve/flow/flow.hpp"
#include "solve/weighted/event_queue.hpp"

namespace matchstream::flow {

template <class Units>
class PathSearch {
  using Edge = typename Flow<Units>::Edge;
  struct Label {
    Units due;  // Its distance so far; kSettled once that is final.
    Node from;
    Node queued_next;
  };
  using Queue = EventQueue<Units, Label>;
  struct [[gnu::packed, gnu::aligned(4)]] Settled {
    Units distance;
    Node node;
  };

 public:
  static constexpr std::uint64_t kBytesPerNode = sizeof(Label) + Queue::kBytesPerVertex + sizeof(Settled);

  PathSearch(Flow<Units>& flow, SolveContext& context)
      : flow_(flow),
        context_(context),
        labels_(context.memory, flow.nodes(), {Queue::kNever}),
        queue_(context.memory, labels_.span()),
        settled_(context.memory, flow.nodes()) {}

  /// Gives the root one more partner, or the floor as its price. The increment must be 0, and still is afterwards.
  void feed(Node root) {
    const Node end = find(root, [](Node) -> Units { return 0; });
    for (const auto [distance, x] : settled_.span().first(count_)) {
      flow_.price[x] += flow_.is_right(x) == flow_.is_right(root) ? distance - length_ : length_ - distance;
    }
    for (const bool taken : {false, true}) {
      for (Node x = end; x != root; x = from(x)) {
        if ((flow_.is_right(x) != flow_.is_right(root)) == taken) flow_.set(from(x), flow_.edge(from(x), x), taken);
      }
    }
  }

  /// The end of the shortest path, whose nodes point back by `from`. It is a node of the other side with an empty
  /// place, which adds `toll(node)` to the length; or one of the root's side, perhaps the root, which gives a place up.
  /// Either adds how far its price must move to that place's floor.
  /// If it goes `by_hops`, no edge has a length, and nobody gives up.
  template <class Toll>
  Node find(Node root, const Toll& toll, bool by_hops = false) {
    Node end = root;
    length_ = flow_.price[root] - flow_.next_floor(root);
    count_ = 0;
    queue_.schedule(root, 0);
    for (Node x = 0; (x = settle_next(length_)) != kNoNode;) {
      const Units now = queue_.now();
      const Units price = flow_.price[x];
      const bool takes = flow_.is_right(x) == flow_.is_right(root);
      const auto relax = [&](const Edge& edge) {
        const Node y = edge.other;
        const Units distance =
            now + (by_hops ? 0 : std::max<Units>(takes ? price - flow_.worth(edge) : flow_.worth(edge) - price, 0));
        ++steps_;
        if (distance >= length_ || !queue_.schedule(y, distance)) return;
        labels_[y].from = x;
        if (takes ? flow_.spare(y) <= 0 : by_hops) return;
        const Units to_floor = takes ? std::max<Units>(flow_.next_floor(y) - flow_.price[y], 0) + toll(y)
                                     : flow_.price[y] - flow_.last_floor(y);
        if (distance + to_floor < length_) std::tie(length_, end) = std::pair(distance + to_floor, y);
      };
      takes ? flow_.for_each_free(x, relax) : flow_.for_each_taken(x, relax);
    }
    forget();
    return end;
  }
  [[nodiscard]] Node from(Node x) const { return labels_[x].from; }

  /// How many edges all searches have looked at.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  static constexpr Units kSettled = -2;

  /// The nearest node that is not settled, if it is nearer than `limit`.
  [[gnu::always_inline]] Node settle_next(Units limit) {
    while (queue_.now() < limit) {
      if (const Node x = queue_.pop(); x != kNoNode) {
        labels_[x].due = kSettled;
        settled_[count_++] = {queue_.now(), x};
        context_.poll(8);
        return x;
      }
      if (queue_.next_time() >= limit) break;
      queue_.advance(queue_.next_time());
      if (const Node soon = queue_.upcoming(0); soon != kNoNode) flow_.prefetch_node(soon);
    }
    return kNoNode;
  }

  void forget() {
    queue_.reset();
    for (const Settled& one : settled_.span().first(count_)) labels_[one.node].due = Queue::kNever;
  }

  Flow<Units>& flow_;
  SolveContext& context_;
  Array<Label> labels_;
  Queue queue_;
  Array<Settled> settled_;
  std::size_t count_ = 0;
  Units length_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace matchstream::flow
