// One phase of cost scaling, as an auction for many places at once. A bid is Goldberg and Kennedy's double push: a
// hungry node takes its best edges and lowers its price, and a node that this crowds drops its worst and raises its
// own.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "solve/flow/global_update.hpp"
#include "solve/tuning.hpp"

namespace matchstream::flow {

template <class Units>
class Bidding {
  using Edge = typename Flow<Units>::Edge;

 public:
  /// And an `Edge` more, unless all nodes are single.
  static constexpr std::uint64_t kBytesPerNode = sizeof(Node) + 1;

  Bidding(Flow<Units>& flow, SolveContext& context)
      : flow_(flow),
        context_(context),
        options_(context.memory, flow.all_are_single() ? 0 : flow.graph().vertices()),
        slots_(context.memory, flow.nodes()),
        waits_(context.memory, flow.nodes()),
        sides_{Ring{slots_.span().first(flow.first_right())}, Ring{slots_.span().subspan(flow.first_right())}} {}

  /// Makes the invariant hold for a finer increment. Returns how many left nodes were hungry, or had an edge of
  /// positive excess.
  std::uint64_t reopen(Units increment) {
    std::uint64_t violated = 0;
    for (Node x = 0; x < flow_.first_right(); ++x) {
      if (x + kAhead < flow_.first_right()) flow_.prefetch_prices(x + kAhead);
      Units& price = flow_.price[x];
      Units best = price;
      context_.poll(8);
      flow_.for_each_free(x, [&](const Edge& edge) { best = std::max(best, flow_.worth(edge)); });
      violated += best > price || flow_.is_hungry(x);
      if (best <= price + increment) continue;
      // A higher price covers it. The pairs that are worth less must go.
      price = best;
      flow_.for_each_taken(x, [&](const Edge& edge) {
        if (flow_.worth(edge) < best) flow_.set(x, edge, false);
      });
    }
    return violated;
  }

  /// The sides take turns, until only `stragglers` nodes are hungry. A global update follows whenever the bids have
  /// cost as much as one. It serves the sides in turn, unless one has far fewer hungry nodes, and that side then bids
  /// first.
  void settle(Units increment, std::uint64_t stragglers) {
    for (Node x = 0; x < flow_.nodes(); ++x) invite(x);
    const std::uint64_t update_after = flow_.graph().edges() + flow_.nodes();
    std::uint64_t next_update = work_ + 2 * update_after;
    bool updated_right = true;
    GlobalUpdate<Units> update(flow_, context_);
    while (sides_[0].size + sides_[1].size > stragglers) {
      if (work_ >= next_update) {
        updated_right = sides_[!updated_right].size * 4 >= sides_[updated_right].size ? !updated_right : updated_right;
        update.run(updated_right, increment);
        next_update = work_ + update_after;
        for (const std::uint64_t end = work_ + update_after / 2;
             work_ < end && sides_[updated_right].size > stragglers / 2;)
          bid_round(updated_right, increment);
      }
      for (const bool right : {false, true}) {
        for (unsigned round = 0; round < tuning::kRoundsPerTurn && sides_[right].size != 0; ++round)
          bid_round(right, increment);
      }
    }
  }

  /// After a stop.
  void shed_all() {
    for (Node y = 0; y < flow_.nodes(); ++y) shed(y);
  }

 private:
  static constexpr std::size_t kAhead = 4;

  /// The nodes of one side that may be hungry, in turn.
  struct Ring {
    [[nodiscard]] Node& operator[](std::size_t i) const {
      return nodes[first + i - (first + i >= nodes.size() ? nodes.size() : 0)];
    }
    Node pop() {
      const Node x = nodes[first];
      first = first + 1 == nodes.size() ? 0 : first + 1;
      --size;
      return x;
    }

    std::span<Node> nodes;
    std::size_t first = 0;
    std::size_t size = 0;
  };

  void invite(Node x) {
    if (flow_.is_hungry(x)) enqueue(x);
  }
  void enqueue(Node x) {
    if (waits_[x]) return;
    waits_.set(x);
    Ring& ring = sides_[flow_.is_right(x)];
    ring[ring.size++] = x;
  }

  /// A crowded node waits for the end of the round in its own side's ring, behind the hungry ones.
  void bid_round(bool right, Units increment) {
    Ring& bidders = sides_[right];
    Ring& others = sides_[!right];
    for (std::size_t count = bidders.size; count != 0; --count) {
      if (bidders.size > 3 * kAhead) flow_.prefetch_node(bidders[3 * kAhead]);
      if (bidders.size > 2 * kAhead) flow_.prefetch_row(bidders[2 * kAhead]);
      if (bidders.size > kAhead) flow_.prefetch_prices(bidders[kAhead]);
      const Node x = bidders.pop();
      waits_.assign(x, false);
      if (!flow_.is_hungry(x)) continue;
      context_.poll(8);
      flow_.hunger(x) == 1 ? bid_for_one(x, increment) : bid_for_several(x, increment);
      invite(x);
    }
    for (std::size_t count = std::exchange(has_crowded_, false) ? others.size : 0; count != 0; --count) {
      const Node y = others.pop();
      waits_.assign(y, false);
      shed(y);
      invite(y);
    }
  }

  [[nodiscard]] Units floor_of(Node x) const { return flow_.price[x] > 0 ? 0 : flow_.lowest_price(); }

  /// Half of the margin leaves both parties content, so that a finer increment reopens fewer pairs.
  void lower_price(Node x, Units last_taken, Units runner_up, Units increment) {
    const Units cut = std::max(increment, (last_taken - runner_up) / 2);
    flow_.price[x] = std::clamp(last_taken - cut, floor_of(x), flow_.price[x]);
  }

  void bid_for_one(Node x, Units increment) {
    Edge choice{kNoNode};
    Units best = floor_of(x);
    Units second = best;
    std::uint64_t steps = 4;
    flow_.for_each_free(x, [&](const Edge& edge) {
      const Units worth = flow_.worth(edge);
      ++steps;
      if (worth == best && choice.other != kNoNode && flow_.spare(edge.other) > flow_.spare(choice.other))
        choice = edge;
      second = std::max(second, std::min(best, worth));
      choice = worth > best ? edge : choice;
      best = std::max(best, worth);
    });
    work_ += steps;
    lower_price(x, best, second, increment);
    if (choice.other != kNoNode) push(x, choice);
  }

  void bid_for_several(Node x, Units increment) {
    const Units floor = floor_of(x);
    Edge* end = options_.begin();
    flow_.for_each_free(x, [&](const Edge& edge) {
      *end = edge;
      end += flow_.worth(edge) > floor;
    });
    work_ += flow_.degree(x) + 4;
    context_.poll(flow_.degree(x));
    if (const std::ptrdiff_t wanted = flow_.hunger(x); wanted <= end - options_.begin()) {
      Edge* const last = options_.begin() + wanted - 1;
      select(last, end, [&](const Edge& a, const Edge& b) {
        return flow_.worth(a) != flow_.worth(b) ? flow_.worth(a) > flow_.worth(b)
                                                : flow_.spare(a.other) > flow_.spare(b.other);
      });
      Units runner_up = floor;
      for (; end != last + 1; --end) runner_up = std::max(runner_up, flow_.worth(end[-1]));
      lower_price(x, flow_.worth(*last), runner_up, increment);
    } else {
      flow_.price[x] = floor;
    }
    for (const Edge& edge : std::span(options_.begin(), end)) push(x, edge, false);
  }

  /// A single node keeps the better of its two offers. Shedding reads a whole row, so any other waits until the end of
  /// the round, or until a good part of its row is too many.
  [[gnu::always_inline]] void push(Node x, const Edge& edge, bool may_shed = true) {
    const Node y = edge.other;
    if (!flow_.is_single(y)) {
      flow_.set(x, edge, true);
      if (flow_.room(y) >= 0) return;
      if (may_shed && tuning::kCrowdedOneIn * -flow_.room(y) >= flow_.degree(y)) return shed(y);
      has_crowded_ = true;
      return enqueue(y);
    }
    flow_.price[y] = edge.gain - flow_.price[x];
    if (const Edge old = flow_.pair_of(y); old.other != kNoNode) {
      if (!flow_.all_are_single() && flow_.worth(old) > flow_.price[y]) return void(flow_.price[y] = flow_.worth(old));
      flow_.set(y, old, false);
      enqueue(old.other);
    }
    flow_.set(x, edge, true);
  }

  /// A negative price stops at 0, where the places beyond the minimum open.
  void shed(Node y) {
    while (flow_.room(y) < 0) {
      Edge* end = options_.begin();
      flow_.for_each_taken(y, [&](const Edge& edge) { *end++ = edge; });
      work_ += end - options_.begin();
      Edge* const worst_kept = options_.begin() - flow_.room(y);
      select(worst_kept, end, [&](const Edge& a, const Edge& b) { return flow_.worth(a) < flow_.worth(b); });
      const bool stops_at_zero = flow_.price[y] < 0 && flow_.worth(*worst_kept) > 0;
      flow_.price[y] = stops_at_zero ? 0 : flow_.worth(*worst_kept);
      for (const Edge& edge : std::span(options_.begin(), worst_kept)) {
        if (stops_at_zero && flow_.worth(edge) >= 0) continue;
        flow_.set(y, edge, false);
        enqueue(edge.other);
      }
    }
  }

  /// As `nth_element`, which is slow to find the first or the second.
  template <class Before>
  void select(Edge* nth, Edge* end, const Before& before) {
    if (nth - options_.begin() > 1) return std::nth_element(options_.begin(), nth, end, before);
    for (Edge* one = options_.begin(); one <= nth; ++one) std::swap(*one, *std::min_element(one, end, before));
  }

  Flow<Units>& flow_;
  SolveContext& context_;
  Array<Edge> options_;
  Array<Node> slots_;
  BitSet waits_;  // In a ring.
  std::array<Ring, 2> sides_;
  bool has_crowded_ = false;
  std::uint64_t work_ = 0;  // Edges looked at.
};

}  // namespace matchstream::flow
