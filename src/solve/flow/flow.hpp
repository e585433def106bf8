// A matching with capacities and its prices, on a bipartite graph or on the double cover of any other. In the cover
// every vertex has a node on each side, and every edge can be taken in each direction. solver.hpp defines the terms.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bit_set.hpp"
#include "solve/flow/solver.hpp"
#include "solve/weighted/event_queue.hpp"

namespace matchstream::flow {

using Node = std::uint32_t;

template <class Units>
class Flow {
 public:
  struct State {
    Units price = 0;
    Units due = EventQueue<Units, State>::kNever;
    std::int32_t spare = 0;  ///< Its capacity less its load.
    Node from = 0;
    Node queued_next = 0;
    bool marked = false;
  };

  Flow(const WeightedAdjacency& graph, const Network& network, Account& memory)
      : graph_(graph),
        network_(network),
        gains_(network.gains),
        step_(Units{1} << std::min(static_cast<int>(8 * sizeof(Units)) - 4 - bits_in(gains_.span()), 24)),
        reward_(step_ * static_cast<Units>(gains_.reward())),
        first_right_(network.graph.bipartite ? network.graph.left_vertices : graph.vertices()),
        shift_(network.graph.bipartite ? 0 : graph.vertices()),
        right_arcs_(network.graph.bipartite ? 0 : 2 * graph.edges()),
        states_(memory, graph.vertices() + shift_),
        optional_(memory, reward_ != 0 ? nodes() : 0),
        taken_(memory, 2 * graph.edges() + right_arcs_),
        starts_(memory, graph.is_paged() ? graph.vertices() + 1 : 0),
        held_(memory, starts_.size()) {
    for (Node x = 0; x < nodes(); ++x) {
      const Load load = network.load(vertex(x));
      states_[x] = {.spare = static_cast<std::int32_t>(std::min<std::uint32_t>(load.most, INT32_MAX - 1))};
      if (reward_ != 0)
        optional_[x] =
            load.least == 0 ? INT32_MAX : std::max<std::int64_t>(states_[x].spare - std::int64_t{load.least}, 0);
    }
    for (Vertex v = 1; v < starts_.size(); ++v) starts_[v] = starts_[v - 1] + graph.arcs(v - 1).size();
  }

  /// A step of the gains has so many units, so that an auction can tell ties apart by their distance.
  [[nodiscard]] Units step() const { return step_; }
  [[nodiscard]] Node nodes() const { return states_.size(); }
  [[nodiscard]] Node first_right() const { return first_right_; }
  [[nodiscard]] bool is_right(Node x) const { return x >= first_right_; }
  [[nodiscard]] Vertex vertex(Node x) const { return is_right(x) ? x - shift_ : x; }
  /// In the cover, the other node of the same vertex.
  [[nodiscard]] Node twin(Node x) const { return is_right(x) ? x - shift_ : x + shift_; }
  [[nodiscard]] const WeightedAdjacency& graph() const { return graph_; }
  [[nodiscard]] std::uint64_t degree(Node x) const { return first_arc(vertex(x) + 1) - first_arc(vertex(x)); }
  /// Whether it can never have a partner, so that its price is best left alone.
  [[nodiscard]] bool is_idle(Node x) const { return degree(x) == 0 || network_.load(vertex(x)).most == 0; }

  [[nodiscard]] State& operator[](Node x) { return states_[x]; }
  [[nodiscard]] std::span<State> states() { return states_.span(); }

  /// The lowest price of a place that a minimum asks for; any other's is 0.
  [[nodiscard]] Units lowest_price() const { return -reward_; }
  /// That of a node's first empty place, and that of its last filled one.
  [[nodiscard]] Units next_floor(Node x) const { return reward_ != 0 && missing(x) > 0 ? -reward_ : 0; }
  [[nodiscard]] Units last_floor(Node x) const { return reward_ != 0 && missing(x) >= 0 ? -reward_ : 0; }
  [[nodiscard]] bool is_hungry(Node x) const { return states_[x].spare > 0 && states_[x].price > next_floor(x); }
  /// How many more partners a hungry node wants at its price.
  [[nodiscard]] std::int64_t hunger(Node x) const { return states_[x].price > 0 ? states_[x].spare : missing(x); }
  /// How many more it may have at its price; negative if it is crowded.
  [[nodiscard]] std::int64_t room(Node x) const { return states_[x].price >= 0 ? states_[x].spare : missing(x); }

  /// A node's edges.
  struct Row {
    [[nodiscard]] std::size_t size() const { return arcs.size(); }
    [[nodiscard]] Node other(std::size_t i) const { return arcs[i].to + shift; }
    [[nodiscard]] bool is_taken(std::size_t i) const { return flow->taken_[first_bit + i]; }
    [[nodiscard]] Units gain(std::size_t i) const {
      return flow->step_ * flow->gains_.template of<Units>(arcs[i].weight);
    }
    /// What is left of the gain once the other end is paid.
    [[nodiscard]] Units worth(std::size_t i) const { return gain(i) - flow->states_[other(i)].price; }

    /// Calls `visit(i)` for the edges that are taken, or for the others.
    template <class Visit>
    void for_each(bool taken, const Visit& visit) const {
      const std::span words = flow->taken_.words();
      for (std::size_t first = 0, count = 0; first < size(); first += count) {
        const std::uint64_t bit = first_bit + first;
        count = std::min<std::size_t>(size() - first, 64 - bit % 64);
        const std::uint64_t wanted =
            (taken ? words[bit / 64] : ~words[bit / 64]) >> bit % 64 & UINT64_MAX >> (64 - count);
        for (std::uint64_t rest = wanted; rest != 0; rest &= rest - 1) {
          __builtin_prefetch(&flow->states_[other(first + std::countr_zero(rest))]);
        }
        for (std::uint64_t rest = wanted; rest != 0; rest &= rest - 1) visit(first + std::countr_zero(rest));
      }
    }

    const Flow* flow;
    std::span<const WeightedArc> arcs;
    std::uint64_t first_bit;
    Node shift;
  };

  /// Valid until another vertex's row is asked for. A list from pages is copied, since a flip reads others.
  [[nodiscard]] Row row(Node x) {
    std::span<const WeightedArc> arcs = graph_.arcs(vertex(x));
    if (graph_.is_paged()) arcs = {held_.data(), std::ranges::copy(arcs, held_.data()).out};
    return {this, arcs, first_bit(x), is_right(x) ? 0 : shift_};
  }
  /// Where the edge to `y` is in the row of `x`.
  [[nodiscard]] std::size_t place_of(Node x, Node y) const {
    return graph_.find(vertex(x), vertex(y)) - graph_.arcs(vertex(x)).data();
  }

  /// Takes or drops the edge to `y`, which is at `place` in the row of `x`.
  void flip(Node x, Node y, std::size_t place) {
    const bool taken = !taken_[first_bit(x) + place];
    taken_.assign(first_bit(x) + place, taken);
    taken_.assign(first_bit(y) + place_of(y, x), taken);
    states_[x].spare += taken ? -1 : 1;
    states_[y].spare += taken ? -1 : 1;
  }
  void flip(Node x, Node y) { flip(x, y, place_of(x, y)); }

 private:
  /// What a node lacks of its minimum.
  [[nodiscard]] std::int64_t missing(Node x) const { return std::int64_t{states_[x].spare} - optional_[x]; }
  [[nodiscard]] std::uint64_t first_arc(Vertex v) const { return graph_.is_paged() ? starts_[v] : graph_.first_arc(v); }
  [[nodiscard]] std::uint64_t first_bit(Node x) const { return first_arc(vertex(x)) + (is_right(x) ? right_arcs_ : 0); }

  const WeightedAdjacency& graph_;
  const Network& network_;
  Gains gains_;
  Units step_;
  Units reward_;
  Node first_right_;
  Node shift_;
  std::uint64_t right_arcs_;  // Where the bits of the right nodes start.
  Array<State> states_;
  Array<std::int32_t> optional_;  // If there are minimums: the places beyond a node's, or INT32_MAX if it has none.
  BitSet taken_;
  Array<std::uint64_t> starts_;  // These two are for lists on pages.
  Array<WeightedArc> held_;
};

}  // namespace matchstream::flow
