// A matching with capacities, and a price per vertex, on a bipartite graph or on the double cover of any other.
//
// In the cover every vertex has a node on each side, and every edge can be taken in each direction. The matching is
// optimal once every edge that gains more than the prices of its ends is taken, none that gains less is, and no node is
// hungry: none has both a price and room to spare.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bit_set.hpp"
#include "core/capacities.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/event_queue.hpp"
#include "solve/weighted/gains.hpp"

namespace matchstream::capacity {

using Node = std::uint32_t;

template <class Units>
class Flow {
 public:
  struct State {
    Units price = 0;
    Units due = EventQueue<Units, State>::kNever;
    std::int32_t spare = 0;  ///< Below 0 while it has too many partners.
    Node from = 0;
    Node queued_next = 0;
    bool marked = false;
  };

  Flow(const WeightedAdjacency& graph, const GraphInfo& whole, const Capacities& capacities, const Gains& gains,
       Account& memory)
      : graph_(graph),
        gains_(gains),
        step_(Units{1} << std::min(static_cast<int>(8 * sizeof(Units)) - 4 - bits_in(gains.most()), 24)),
        first_right_(whole.bipartite ? whole.left_vertices : whole.vertices),
        shift_(whole.bipartite ? 0 : whole.vertices),
        right_arcs_(whole.bipartite ? 0 : 2 * graph.edges()),
        states_(memory, whole.vertices + shift_),
        taken_(memory, 2 * graph.edges() + right_arcs_) {
    for (Node x = 0; x < nodes(); ++x) {
      states_[x] = {.spare = static_cast<std::int32_t>(std::min<std::uint32_t>(capacities[vertex(x)], INT32_MAX))};
    }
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

  [[nodiscard]] State& operator[](Node x) { return states_[x]; }
  [[nodiscard]] std::span<State> states() { return states_.span(); }
  [[nodiscard]] bool is_hungry(Node x) const { return states_[x].spare > 0 && states_[x].price > 0; }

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
    [[nodiscard]] std::size_t place_of(Node y) const {
      const auto is_before = [to = y - shift](const WeightedArc& arc) { return arc.to < to; };
      return std::ranges::partition_point(arcs, is_before) - arcs.begin();
    }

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

  [[nodiscard]] Row row(Node x) const {
    return {this, graph_.arcs(vertex(x)), graph_.first_arc(vertex(x)) + (is_right(x) ? right_arcs_ : 0),
            is_right(x) ? 0 : shift_};
  }

  /// Takes or drops edge `i` of a node, at both ends.
  void flip(Node x, std::size_t i) {
    const Row own = row(x);
    const Row theirs = row(own.other(i));
    const bool taken = !own.is_taken(i);
    taken_.assign(own.first_bit + i, taken);
    taken_.assign(theirs.first_bit + theirs.place_of(x), taken);
    states_[x].spare += taken ? -1 : 1;
    states_[own.other(i)].spare += taken ? -1 : 1;
  }
  void flip_between(Node x, Node y) { flip(x, row(x).place_of(y)); }

 private:
  const WeightedAdjacency& graph_;
  Gains gains_;
  Units step_;
  Node first_right_;
  Node shift_;
  std::uint64_t right_arcs_;  // Where the bits of the right nodes start.
  Array<State> states_;
  BitSet taken_;
};

}  // namespace matchstream::capacity
