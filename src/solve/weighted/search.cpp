// The search's trees: planting, growing, augmenting and felling. `head` always names a leader.
#include "solve/weighted/search.hpp"

#include <algorithm>

#include "solve/tuning.hpp"
#include "solve/weighted/search_blossoms.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kStepsBetweenPolls = 1 << 15;

}  // namespace

template <class Units>
auto PrimalDualSearch<Units>::load(Account& memory, std::span<const Units> prices, std::span<const Vertex> mates,
                                   const Forest& forest) -> Array<State> {
  Array<State> states(memory, prices.size());
  for (Vertex v = 0; v < states.size(); ++v) {
    states[v] = {.price = prices[v], .due = kNever, .leader = v, .mate = mates[v], .from = kNoVertex, .node = v};
  }
  forest.for_each_outermost_blossom([&](Node node) {
    Vertex head = kNoVertex;
    forest.for_each_vertex(node, [&](Vertex v) {
      if (head == kNoVertex) head = v;
      if (v != head) states[v].price -= prices[head];
      states[v].leader = head;
    });
    states[head].node = node;
  });
  return states;
}

template <class Units>
void PrimalDualSearch<Units>::store(std::span<const State> states, std::span<Units> prices, std::span<Vertex> mates) {
  for (Vertex v = 0; v < states.size(); ++v) {
    prices[v] = states[v].price + (states[v].leader == v ? 0 : states[states[v].leader].price);
    mates[v] = states[v].mate;
  }
}

template <class Units>
auto PrimalDualSearch<Units>::price(Vertex v) const -> Units {
  const State& head = states_[leader(v)];
  return head.price + head.label * events_.now() + (leader(v) == v ? 0 : states_[v].price);
}

template <class Units>
Vertex PrimalDualSearch<Units>::base(Vertex head) const {
  return states_[head].node == head ? head : forest_.blossom(states_[head].node).base;
}

template <class Units>
Vertex PrimalDualSearch<Units>::entry(Vertex head) const {
  return states_[head].node == head ? head : forest_.blossom(states_[head].node).entry;
}

template <class Units>
bool PrimalDualSearch<Units>::is_root(Vertex v) const {
  return states_[v].mate == kNoVertex && label(v) == kUnlabelled && base(leader(v)) == v && price(v) > 0;
}

// Prices are stored as of time zero, so a new rate needs a new starting point. A blossom's price moves twice as fast
// as its vertices', the other way, which keeps its inner edges as they are.
template <class Units>
void PrimalDualSearch<Units>::set_label(Vertex head, Label label) {
  State& state = states_[head];
  const Units shift = (state.label - label) * events_.now();
  state.price += shift;
  if (state.node != head) forest_.blossom(state.node).price -= 2 * shift;
  state.label = label;
}

template <class Units>
void PrimalDualSearch<Units>::match(Vertex v, Vertex mate) {
  states_[v].mate = mate;
  if (const Node node = states_[leader(v)].node; node != v) forest_.blossom(node).base = v;
}

template <class Units>
void PrimalDualSearch<Units>::join_tree(Vertex head, Vertex member) {
  const Vertex before = leader(member);
  const Vertex after = std::exchange(states_[before].next, head);
  states_[head].previous = before;
  states_[head].next = after;
  states_[after].previous = head;
}

template <class Units>
void PrimalDualSearch<Units>::leave_tree(Vertex head) {
  states_[states_[head].previous].next = states_[head].next;
  states_[states_[head].next].previous = states_[head].previous;
}

template <class Units>
void PrimalDualSearch<Units>::wake(Vertex head) {
  woken_ += forest_.size(states_[head].node);
  forest_.for_each_vertex(states_[head].node, [&](Vertex v) { events_.schedule(v, events_.now()); });
}

template <class Units>
void PrimalDualSearch<Units>::make_even(Vertex head, Vertex member) {
  join_tree(head, member);
  set_label(head, kEven);
  wake(head);
}

template <class Units>
void PrimalDualSearch<Units>::make_odd(Vertex v, Vertex parent) {
  const Vertex head = leader(v);
  join_tree(head, parent);
  set_label(head, kOdd);
  states_[head].from = parent;
  if (states_[head].node == head) return;
  auto& blossom = forest_.blossom(states_[head].node);
  blossom.entry = v;
  events_.schedule(head, blossom.price / 2);
}

template <class Units>
void PrimalDualSearch<Units>::plant(Vertex root) {
  const Vertex head = leader(root);
  states_[head].next = head;
  make_even(head, head);
  ++trees_;
}

template <class Units>
bool PrimalDualSearch<Units>::search_singly(std::uint64_t steps, std::uint64_t most_abandoned) {
  std::uint64_t abandoned = 0;
  // A search that runs into a huge blossom wakes all of it, however few steps it may take.
  const std::uint64_t most_woken = woken_ + tuning::kWakesPerVertex * states_.size();
  for (Vertex v = 0; v < states_.size() && abandoned <= most_abandoned && woken_ <= most_woken && !stopped_; ++v) {
    if (!is_root(v) || forest_.size(states_[leader(v)].node) > steps) continue;
    plant(v);
    run(kNever, steps_ + steps);
    abandoned += trees_;
    if (std::exchange(trees_, 0) != 0) fell(v);
    events_.reset();
  }
  return abandoned <= most_abandoned && !stopped_;
}

template <class Units>
bool PrimalDualSearch<Units>::search_together(std::uint64_t steps, std::uint64_t spared) {
  const std::uint64_t last_step = steps_ + std::min(steps, kNoLimit - steps_);
  // Roots of odd price start one tick late. All even vertices then share a parity, and meet at whole times.
  for (const Units start : {0, 1}) {
    if (stopped_) break;
    events_.advance(start);
    for (Vertex v = 0; v < states_.size(); ++v) {
      if (is_root(v) && price(v) % 2 == start) plant(v);
    }
    // Nothing may still be due when the clock ticks, however few the trees are.
    start == 0 ? run(0, kNoLimit) : run(kNever, last_step, spared);
  }
  if (trees_ <= tuning::kFewTrees + states_.size() / tuning::kFewTreesOneIn) run(kNever, kNoLimit, spared);
  const bool solved = trees_ <= spared && !stopped_;
  if (std::exchange(trees_, 0) != 0) {
    for (Vertex v = 0; v < states_.size(); ++v) {
      if (label(v) != kUnlabelled) fell(v);
    }
  }
  events_.reset();
  return solved;
}

template <class Units>
[[gnu::always_inline]] inline void PrimalDualSearch<Units>::prefetch_state(Vertex v) const {
  if (v == kNoVertex) return;
  __builtin_prefetch(&states_[v]);
  __builtin_prefetch(&states_[v].label);
}

// Most events grow a tree: they read the states and rows of a vertex's parent and mate, each a cache miss that waits
// for the one before. So they are asked for in steps, while earlier events are served.
template <class Units>
[[gnu::always_inline]] inline void PrimalDualSearch<Units>::prefetch_next_event(bool rows) const {
  const Vertex next = events_.upcoming(0);
  if (next == kNoVertex) return;
  for (const Vertex v : {states_[next].from, states_[next].mate}) {
    if (v == kNoVertex) continue;
    prefetch_state(v);
    rows ? graph_.prefetch_row(v) : graph_.prefetch_start(v);
  }
  prefetch_state(events_.upcoming(1));
  prefetch_state(events_.upcoming(2));
}

template <class Units>
void PrimalDualSearch<Units>::run(Units until, std::uint64_t last_step, std::uint64_t spared) {
  while (trees_ > spared && steps_ < last_step && !stopped_) {
    if (++steps_ >= next_poll_) {
      next_poll_ = steps_ + kStepsBetweenPolls;
      stopped_ = stop_ && stop_();
    }
    if (const Vertex v = events_.pop(); v == kNoVertex) {
      if (events_.next_time() > until) return;
      events_.advance(events_.next_time());
      prefetch_next_event(false);
    } else if (label(v) == kEven) {
      look_from_even(v);
    } else if (label(v) == kOdd) {
      look_from_odd(v);
    } else {
      look_from_unlabelled(v);
    }
  }
}

template <class Units>
void PrimalDualSearch<Units>::look_from_even(Vertex v) {
  const Units now = events_.now();
  const Units own = price(v);
  if (own == 0) {
    flip_path(v, kNoVertex);
    --trees_;
    fell(v);
    events_.schedule(v, now);
    return;
  }
  const auto arcs = graph_.arcs(v);
  steps_ += arcs.size();
  for (const auto& arc : arcs) prefetch_state(arc.to);
  prefetch_next_event(true);
  Units wait = own;
  for (const auto& arc : arcs) {
    const Vertex u = arc.to;
    const Label other = label(u);
    if (other == kOdd || leader(u) == leader(v)) continue;
    const Units slack = own + price(u) - gains_.halves<Units>(arc.weight);
    if (slack == 0) {
      other == kEven ? meet(v, u) : grow(v, u);
      if (label(v) == kEven) continue;
      wait = 0;  // Its tree is gone, but it still answers for its edges to other trees.
      break;
    }
    if (other == kEven) {
      wait = std::min(wait, slack / 2);
    } else if (slack < own && events_.schedule(u, now + slack)) {
      states_[u].from = v;
    }
  }
  events_.schedule(v, now + wait);
}

template <class Units>
void PrimalDualSearch<Units>::look_from_unlabelled(Vertex v) {
  const Units own = price(v);
  Vertex nearest = states_[v].from;
  prefetch_state(states_[v].mate);
  if (states_[v].mate != kNoVertex) graph_.prefetch_start(states_[v].mate);
  // Usually the vertex that set the time is still right, which spares a hub the walk over its edges.
  const auto* hint = nearest != kNoVertex && label(nearest) == kEven ? graph_.find(nearest, v) : nullptr;
  Units wait = hint != nullptr ? own + price(nearest) - gains_.halves<Units>(hint->weight) : kNever;
  if (wait != 0) {
    const auto arcs = graph_.arcs(v);
    for (const auto& arc : arcs.first(std::min<std::size_t>(arcs.size(), 16))) prefetch_state(arc.to);
    for (const auto& arc : arcs) {
      ++steps_;
      if (label(arc.to) != kEven) continue;
      const Units slack = own + price(arc.to) - gains_.halves<Units>(arc.weight);
      if (slack >= wait) continue;
      wait = slack;
      nearest = arc.to;
      if (slack == 0) break;
    }
  }
  if (wait == kNever) return;
  states_[v].from = nearest;
  if (wait == 0) grow(nearest, v);
  if (label(v) == kUnlabelled) events_.schedule(v, events_.now() + wait);
}

template <class Units>
void PrimalDualSearch<Units>::look_from_odd(Vertex v) {
  if (leader(v) != v || states_[v].node == v) return;
  const Units worthless_at = forest_.blossom(states_[v].node).price / 2;
  if (worthless_at == events_.now()) {
    expand(v);
  } else {
    events_.schedule(v, worthless_at);
  }
}

template <class Units>
void PrimalDualSearch<Units>::grow(Vertex even, Vertex v) {
  if (const Vertex mate = states_[base(leader(v))].mate; mate != kNoVertex) {
    make_odd(v, even);
    make_even(leader(mate), even);
    return;
  }
  flip_path(even, v);
  match(v, even);
  --trees_;
  fell(even);
}

template <class Units>
void PrimalDualSearch<Units>::meet(Vertex u, Vertex v) {
  if (const Vertex ancestor = common_ancestor(leader(u), leader(v)); ancestor != kNoVertex) {
    shrink(u, v, ancestor);
    return;
  }
  flip_path(u, v);
  flip_path(v, u);
  trees_ -= 2;
  fell(u);
  fell(v);
}

// Gives the even vertex `v` a new mate, and moves every matched edge above it one step towards the root.
template <class Units>
void PrimalDualSearch<Units>::flip_path(Vertex v, Vertex mate) {
  while (true) {
    const Vertex above = states_[base(leader(v))].mate;
    match(v, mate);
    if (above == kNoVertex) return;
    mate = entry(leader(above));
    v = states_[leader(above)].from;
    match(mate, v);
  }
}

template <class Units>
void PrimalDualSearch<Units>::fell(Vertex member) {
  const Vertex first = leader(member);
  Vertex head = first;
  do {
    // Edges from other trees to an odd node stood still, and now start to tighten.
    if (trees_ != 0 && states_[head].label == kOdd) wake(head);
    set_label(head, kUnlabelled);
    head = states_[head].next;
  } while (head != first);
}

template class PrimalDualSearch<std::int64_t>;
template class PrimalDualSearch<Int128>;

}  // namespace matchstream
