// An auction for many places at once, which brings the prices of a flow near their optimum in a few large steps.
//
// A hungry node takes its best edges and lowers its price. A crowded one drops its worst, and raises its price.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "solve/context.hpp"
#include "solve/flow/global_update.hpp"
#include "solve/tuning.hpp"

namespace matchstream::flow {

template <class Units>
class Bidding {
  struct Option {
    Units worth;
    std::uint32_t place;
    bool has_room;
  };

 public:
  static constexpr std::uint64_t kBytesPerNode =
      sizeof(Option) + 2 * sizeof(Node) + EventQueue<Units, typename Flow<Units>::State>::kBytesPerVertex;

  Bidding(Flow<Units>& flow, SolveContext& context)
      : flow_(flow),
        context_(context),
        options_(context.memory, flow.nodes()),
        bidders_(context.memory, flow.nodes()),
        crowded_(context.memory, flow.nodes()) {}

  /// Makes the flow fit a finer increment. Returns how many edges were above their prices at all.
  std::uint64_t reopen(Units increment) {
    std::uint64_t above = 0;
    for (Node x = 0; x < flow_.first_right(); ++x) {
      const auto row = flow_.row(x);
      Units& price = flow_[x].price;
      Units best = price;
      context_.poll(row.size() + 1);
      row.for_each(false, [&](std::size_t i) { best = std::max(best, row.worth(i)); });
      above += best > price;
      if (best <= price + increment) continue;
      // A higher price changes no pair. Where that is not enough, the edge is taken.
      row.for_each(true, [&](std::size_t i) { best = std::min(best, row.worth(i)); });
      price = best;
      row.for_each(false, [&](std::size_t i) {
        if (row.worth(i) > price + increment) flow_.flip(x, row.other(i), i);
      });
      shed(x, [](Node) {});
    }
    for (Node y = flow_.first_right(); y < flow_.nodes(); ++y) shed(y, [](Node) {});
    return above;
  }

  /// The sides take turns, until only `stragglers` places are hungry or after so many `turns`. A side that gains slowly
  /// gets global updates.
  void settle(Units increment, std::uint64_t stragglers, unsigned turns) {
    std::array<std::uint64_t, 2> left_over{UINT64_MAX / 2, UINT64_MAX / 2};
    std::array<bool, 2> is_slow{};
    for (; left_over[0] + left_over[1] > stragglers && turns != 0; --turns) {
      for (const bool right : {false, true}) {
        const bool updates = is_slow[right] && 2 * left_over[right] > stragglers;
        if (updates) update_globally(flow_, right, increment, context_);
        const std::uint64_t before = std::exchange(left_over[right], take_turn(right, increment, updates));
        is_slow[right] |= left_over[right] > before / 2;
      }
    }
  }

 private:
  /// Returns how many places are still hungry.
  std::uint64_t take_turn(bool right, Units increment, bool after_update) {
    const Node first = right ? flow_.first_right() : 0;
    const Node last = right ? flow_.nodes() : flow_.first_right();
    const std::uint64_t enough_work = work_ + (after_update ? tuning::kStepsPerUpdatedEdge * flow_.graph().edges() : 0);
    std::size_t next = 0;
    std::size_t waiting = 0;
    const auto invite = [&](Node x) {
      if (!flow_.is_hungry(x) || std::exchange(flow_[x].marked, true)) return;
      bidders_[(next + waiting++) % bidders_.size()] = x;
    };
    const auto next_bidder = [&] {
      const Node x = bidders_[std::exchange(next, (next + 1) % bidders_.size())];
      --waiting;
      flow_[x].marked = false;
      return x;
    };
    for (Node x = first; x < last; ++x) invite(x);
    for (unsigned round = 0; (round < tuning::kRoundsPerTurn || work_ < enough_work) && waiting != 0; ++round) {
      std::size_t crowded = 0;
      for (std::size_t count = waiting; count != 0; --count) {
        const Node x = next_bidder();
        Node last_taken = 0;
        bid(x, increment, [&](Node y) {
          last_taken = y;
          if (flow_.room(y) < 0 && !std::exchange(flow_[y].marked, true)) crowded_[crowded++] = y;
        });
        const std::int64_t over = -flow_.room(last_taken);
        if (over > 0 && tuning::kCrowdedOneIn * static_cast<std::uint64_t>(over) >= flow_.degree(last_taken))
          shed(last_taken, invite);
        invite(x);  // At a price of 0 it may still lack its minimum.
      }
      for (const Node y : crowded_.span().first(crowded)) {
        flow_[y].marked = false;
        shed(y, invite);
      }
    }
    std::uint64_t left_over = 0;
    for (std::size_t count = waiting; count != 0; --count) left_over += flow_.hunger(next_bidder());
    return left_over;
  }

  template <class Taken>
  void bid(Node x, Units increment, const Taken& on_taken) {
    const auto row = flow_.row(x);
    context_.poll(row.size() + 1);
    work_ += row.size() + 1;
    const Units floor = flow_[x].price > 0 ? 0 : flow_.lowest_price();
    Option* end = options_.begin();
    row.for_each(false, [&](std::size_t i) {
      *end = {row.worth(i), static_cast<std::uint32_t>(i), flow_[row.other(i)].spare > 0};
      end += end->worth > floor;
    });
    Units price = floor;
    if (const std::ptrdiff_t wanted = flow_.hunger(x); wanted <= end - options_.begin()) {
      Option* const last = options_.begin() + wanted - 1;
      select(last, end, [](const Option& a, const Option& b) {
        return a.worth != b.worth ? a.worth > b.worth : a.has_room > b.has_room;
      });
      Units runner_up = floor;
      for (; end != last + 1; --end) runner_up = std::max(runner_up, end[-1].worth);
      // Half of the margin leaves both parties content, so that a finer increment reopens fewer pairs.
      price = last->worth - std::max(increment, (last->worth - runner_up) / 2);
    }
    flow_[x].price = std::clamp<Units>(price, floor, flow_[x].price);
    for (const Option& option : std::span(options_.begin(), end)) {
      flow_.flip(x, row.other(option.place), option.place);
      on_taken(row.other(option.place));
    }
  }

  /// A negative price stops at 0, where the places beyond the minimum open.
  template <class Dropped>
  void shed(Node y, const Dropped& on_dropped) {
    while (flow_.room(y) < 0) {
      const auto row = flow_.row(y);
      context_.poll(row.size());
      work_ += row.size();
      Option* end = options_.begin();
      row.for_each(true, [&](std::size_t i) { *end++ = {row.worth(i), static_cast<std::uint32_t>(i)}; });
      Option* const worst_kept = options_.begin() - flow_.room(y);
      select(worst_kept, end, [](const Option& a, const Option& b) { return a.worth < b.worth; });
      const bool stops_at_zero = flow_[y].price < 0 && worst_kept->worth > 0;
      flow_[y].price = stops_at_zero ? 0 : worst_kept->worth;
      for (const Option& option : std::span(options_.begin(), worst_kept)) {
        if (stops_at_zero && option.worth >= 0) continue;
        flow_.flip(y, row.other(option.place), option.place);
        on_dropped(row.other(option.place));
      }
    }
  }

  /// As `nth_element`, which is slow to find the first or the second.
  template <class Before>
  void select(Option* nth, Option* end, const Before& before) {
    if (nth - options_.begin() > 1) return std::nth_element(options_.begin(), nth, end, before);
    for (Option* one = options_.begin(); one <= nth; ++one) std::swap(*one, *std::min_element(one, end, before));
  }

  Flow<Units>& flow_;
  SolveContext& context_;
  Array<Option> options_;
  Array<Node> bidders_;  // A ring. Those in it are marked, and so are the crowded.
  Array<Node> crowded_;
  std::uint64_t work_ = 0;  // Edges looked at.
};

}  // namespace matchstream::flow
