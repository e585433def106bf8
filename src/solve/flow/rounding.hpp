// From the best flow in the double cover to a matching of the graph, which takes each edge in both directions or none.
//
// The edges that are taken one way only form trails, and each trail keeps every other edge. That loses nothing, except
// on a closed trail of odd length, which loses at most a third. Augmenting paths then win back what they can.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "solve/flow/path_search.hpp"
#include "solve/tuning.hpp"

namespace matchstream::flow {

template <class Units>
class Rounding {
 public:
  Rounding(Flow<Units>& flow, SolveContext& context) : flow_(flow), context_(context), vertices_(flow.first_right()) {}

  /// `taken` is the number of edges in the flow. It charges 4 bytes for each.
  void round(std::uint64_t taken) {
    looked_ = Array<std::uint32_t>(context_.memory, vertices_);
    trail_ = Array<Node>(context_.memory, taken + 1);
    odd_ = BitSet(context_.memory, vertices_);
    for (Node v = 0; v < vertices_; ++v) odd_.assign(v, (flow_.spare(v) - flow_.spare(flow_.twin(v))) % 2 != 0);
    for (Node v = 0; v < vertices_; ++v) {
      if (odd_[v]) follow(v);
    }
    for (Node v = 0; v < vertices_; ++v) {
      while (follow(v)) {
      }
    }
    looked_ = {};
    trail_ = {};
    mend();
  }

 private:
  [[nodiscard]] Units gain(Node u, Node v) const { return flow_.edge(u, flow_.twin(v)).gain; }

  void flip_both_ways(Node x, Node y) {
    const bool taken = flow_.is_taken(x, flow_.edge(x, y));
    flow_.set(x, flow_.edge(x, y), !taken);
    flow_.set(flow_.twin(x), flow_.edge(flow_.twin(x), flow_.twin(y)), !taken);
  }

  /// Drops one of a vertex's half edges, and returns its other end; or the vertex itself, if it has none.
  Node drop_a_half(Node v) {
    const std::span arcs = flow_.graph().arcs(v);
    for (std::uint32_t& i = looked_[v]; i < arcs.size(); ++i) {
      context_.poll();
      const Node u = arcs[i].to;
      const bool there = flow_.is_taken(v, {flow_.twin(u), i});
      if (there == flow_.is_taken(flow_.twin(v), {u, i})) continue;
      flow_.set(there ? v : flow_.twin(v), {there ? flow_.twin(u) : u, i}, false);
      return u;
    }
    return v;
  }

  bool follow(Node start) {
    std::size_t edges = 0;
    trail_[0] = start;
    for (Node next = drop_a_half(start); next != trail_[edges]; next = drop_a_half(next)) trail_[++edges] = next;
    odd_.assign(start, false);
    odd_.assign(trail_[edges], false);
    if (edges == 0) return false;
    if (trail_[edges] == start && edges % 2 != 0) {
      std::size_t lightest = 0;
      for (std::size_t i = 1; i < edges; ++i) {
        if (gain(trail_[i], trail_[i + 1]) < gain(trail_[lightest], trail_[lightest + 1])) lightest = i;
      }
      std::rotate(trail_.begin(), trail_.begin() + lightest + 1, trail_.begin() + edges);
      --edges;
    }
    std::array<Int128, 2> totals{};
    for (std::size_t i = 0; i < edges; ++i) totals[i % 2] += gain(trail_[i], trail_[i + 1]);
    for (std::size_t i = totals[1] > totals[0] ? 1 : 0; i < edges; i += 2) {
      flip_both_ways(trail_[i], flow_.twin(trail_[i + 1]));
    }
    return true;
  }

  // The mean of a vertex's two prices is optimal too. It guides the searches, which no longer keep it so.
  void mend() {
    for (Node v = 0; v < vertices_; ++v) {
      Units& other = flow_.price[flow_.twin(v)];
      other = flow_.price[v] = (flow_.price[v] + other) / 2;
    }
    PathSearch<Units> search(flow_, context_);
    const std::uint64_t effort = tuning::kMendingLooks * (2 * flow_.graph().edges() + 1024);
    for (Node v = 0; v < vertices_ && search.steps() < effort; ++v) {
      // An end with a price is one that the rounding has left short too. A single place cannot be both ends.
      const auto toll = [&](Node y) {
        const bool is_root = y == flow_.twin(v) && flow_.spare(y) < 2;
        return is_root ? flow_.price[v] : std::max<Units>(flow_.price[v] - flow_.price[y], 0) / 2;
      };
      // The cheapest path may run round the odd cycle that caused the loss. The one with the fewest edges rarely does.
      const auto any_end = [&](Node y) { return toll(y) == flow_.price[v] ? flow_.price[v] : 0; };
      while (flow_.is_hungry(v) &&
             (try_path(search, v, search.find(v, toll)) || try_path(search, v, search.find(v, any_end, true)))) {
      }
    }
  }

  /// A path that runs round an odd cycle comes back along its own edges, and is of no use.
  bool try_path(const PathSearch<Units>& search, Node root, Node end) {
    Int128 gained = 0;
    Node x = end;
    for (; x != root; x = search.from(x)) {
      const auto edge = flow_.edge(x, search.from(x));
      if (flow_.is_taken(x, edge) == flow_.is_right(x)) break;
      gained += flow_.is_right(x) ? edge.gain : -edge.gain;
      flip_both_ways(x, edge.other);
    }
    if (x == root && gained > 0 && flow_.spare(root) >= 0 && flow_.spare(end) >= 0) return true;
    for (Node y = end; y != x; y = search.from(y)) flip_both_ways(y, search.from(y));
    return false;
  }

  Flow<Units>& flow_;
  SolveContext& context_;
  Node vertices_;
  Array<std::uint32_t> looked_;  // How many of its edges a vertex has passed.
  Array<Node> trail_;
  BitSet odd_;  // It has an odd number of half edges, and so must end a trail.
};

}  // namespace matchstream::flow
