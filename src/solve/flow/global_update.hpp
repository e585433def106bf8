// Moves all prices at once, so that every hungry node of one side sees its way to a free place. Bids alone would find
// that out one increment at a time. This is the global update of Goldberg's cost scaling.
#pragma once

#include <algorithm>

#include "solve/context.hpp"
#include "solve/flow/flow.hpp"

namespace matchstream::flow {

/// Dijkstra's search, backwards from the other side's nodes that have room, and from this side's, each of which may
/// fall to its floor. A free edge is longer by the increment, so it is at most that far above its prices afterwards.
template <class Units>
void update_globally(Flow<Units>& flow, bool right, Units increment, SolveContext& context) {
  EventQueue<Units, typename Flow<Units>::State> queue(context.memory, flow.states());
  std::uint64_t hungry = 0;
  Units horizon = 0;
  Units cheapest = queue.kNever;
  const auto above_floor = [&](Node x) {
    return flow[x].price - (flow.is_hungry(x) ? flow.next_floor(x) : flow.last_floor(x));
  };
  for (Node x = 0; x < flow.nodes(); ++x) {
    if (flow.is_right(x) != right) {
      if (flow[x].spare > 0) queue.schedule(x, std::max<Units>(flow.next_floor(x) - flow[x].price, 0));
      continue;
    }
    cheapest = std::min(cheapest, above_floor(x));
    hungry += flow.is_hungry(x) ? 1 : 0;
    horizon = std::max(horizon, flow.is_hungry(x) ? above_floor(x) : 0);
  }
  // Giving up is rarely the shortest way, so it waits until it could be.
  const auto admit_giving_up = [&] {
    for (Node x = 0; x < flow.nodes(); ++x) {
      if (flow.is_right(x) == right && !flow[x].marked && above_floor(x) <= horizon) queue.schedule(x, above_floor(x));
    }
    cheapest = queue.kNever;
  };
  while (hungry != 0) {
    const Node y = queue.pop();
    if (y == kNoVertex) {
      cheapest <= queue.next_time() && cheapest != queue.kNever ? admit_giving_up() : queue.advance(queue.next_time());
      continue;
    }
    const Units now = queue.now();
    const bool own = flow.is_right(y) == right;
    const auto row = flow.row(y);
    context.poll(row.size() + 1);
    row.for_each(own, [&](std::size_t i) {
      if (flow[row.other(i)].marked) return;
      const Units distance = now + (own ? row.worth(i) - flow[y].price : flow[y].price - row.worth(i) + increment);
      if (distance <= horizon) queue.schedule(row.other(i), distance);
    });
    hungry -= own && flow.is_hungry(y) ? 1 : 0;
    flow[y].marked = true;
    flow[y].price += own ? -now : now;
  }
  for (Node x = 0; x < flow.nodes(); ++x) {
    if (std::exchange(flow[x].marked, false) || flow.is_idle(x)) continue;
    flow[x].price += flow.is_right(x) == right ? -queue.now() : queue.now();
  }
  queue.reset();
}

}  // namespace matchstream::flow
