// Dijkstra's search from a hungry node, along edges that are free and taken in turn, by their slack at the prices.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solve/context.hpp"
#include "solve/flow/flow.hpp"

namespace matchstream::flow {

template <class Units>
class PathSearch {
  using State = typename Flow<Units>::State;
  using Queue = EventQueue<Units, State>;

  struct Reached {
    Units distance;
    Node node;
  };

 public:
  static constexpr std::uint64_t kBytesPerNode = Queue::kBytesPerVertex + sizeof(Reached);

  PathSearch(Flow<Units>& flow, SolveContext& context)
      : flow_(flow), context_(context), queue_(context.memory, flow.states()), reached_(context.memory, flow.nodes()) {}

  /// Gives the root one more partner, or the floor as its price. The prices must fit the flow exactly, and still do
  /// afterwards.
  void feed(Node root) {
    const Node end = find(root, [](Node) -> Units { return 0; });
    for (const auto [distance, x] : reached_.span().first(count_)) {
      flow_[x].price += flow_.is_right(x) == flow_.is_right(root) ? distance - length_ : length_ - distance;
    }
    for (Node x = end; x != root; x = flow_[x].from) flow_.flip(x, flow_[x].from);
  }

  /// The end of the shortest path, whose nodes point back by `from`. It is a node of the other side with an empty
  /// place, which adds `toll(node)` to the length; or one of the root's side, perhaps the root, which gives a place up.
  /// Either adds how far its price must move to that place's floor.
  /// If it goes `by_hops`, no edge has a length, and nobody gives up.
  template <class Toll>
  Node find(Node root, const Toll& toll, bool by_hops = false) {
    Node end = root;
    length_ = flow_[root].price - flow_.next_floor(root);
    count_ = 0;
    for (queue_.schedule(root, 0); queue_.now() < length_;) {
      const Node x = queue_.pop();
      if (x == kNoVertex) {
        if (queue_.next_time() >= length_) break;
        queue_.advance(queue_.next_time());
        continue;
      }
      const Units now = queue_.now();
      const Units price = flow_[x].price;
      const bool takes = flow_.is_right(x) == flow_.is_right(root);
      const auto row = flow_.row(x);
      reached_[count_++] = {now, x};
      flow_[x].marked = true;
      context_.poll(row.size() + 1);
      steps_ += row.size();
      row.for_each(!takes, [&](std::size_t i) {
        const Node y = row.other(i);
        State& other = flow_[y];
        if (other.marked) return;
        const Units distance =
            now + (by_hops ? 0 : std::max<Units>(takes ? price - row.worth(i) : row.worth(i) - price, 0));
        if (distance >= length_ || !queue_.schedule(y, distance)) return;
        other.from = x;
        if (takes ? other.spare <= 0 : by_hops) return;
        const Units to_floor =
            takes ? std::max<Units>(flow_.next_floor(y) - other.price, 0) + toll(y) : other.price - flow_.last_floor(y);
        if (distance + to_floor < length_) {
          length_ = distance + to_floor;
          end = y;
        }
      });
    }
    queue_.reset();
    for (const Reached& one : reached_.span().first(count_)) flow_[one.node].marked = false;
    return end;
  }

  /// How many edges all searches have looked at.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  Flow<Units>& flow_;
  SolveContext& context_;
  Queue queue_;
  Array<Reached> reached_;
  std::size_t count_ = 0;
  Units length_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace matchstream::flow
