// The search's blossoms: shrinking an odd cycle of a tree, and expanding an odd blossom whose price is spent.
#pragma once

#include <utility>

#include "solve/weighted/search.hpp"

namespace matchstream {

template <class Units>
Vertex PrimalDualSearch<Units>::even_parent(Vertex head) const {
  const Vertex mate = states_[base(head)].mate;
  return mate == kNoVertex ? kNoVertex : leader(states_[leader(mate)].from);
}

// Climbs from both even nodes in turn, so the cost is that of the cycle or path found. No vertex if the trees differ.
template <class Units>
Vertex PrimalDualSearch<Units>::common_ancestor(Vertex a, Vertex b) {
  Vertex ancestor = kNoVertex;
  for (Vertex x = a, y = b; ancestor == kNoVertex && (x != kNoVertex || y != kNoVertex); std::swap(x, y)) {
    if (x == kNoVertex) continue;
    if (std::exchange(states_[x].marked, true)) ancestor = x;
    x = even_parent(x);
  }
  for (Vertex x : {a, b}) {
    while (x != kNoVertex && std::exchange(states_[x].marked, false)) x = even_parent(x);
  }
  return ancestor;
}

// The cycle runs from the ancestor down to u, across to v, and back up.
template <class Units>
void PrimalDualSearch<Units>::link_cycle(Vertex u, Vertex v, Vertex ancestor) {
  const auto link = [&](Vertex from, Vertex to) {
    forest_.link(states_[leader(from)].node) = {.next = states_[leader(to)].node, .from = from, .to = to};
  };
  const auto climb = [&](Vertex start, const auto& edge) {
    for (Vertex head = leader(start); head != ancestor; head = even_parent(head)) {
      const Vertex mate = states_[base(head)].mate;
      edge(base(head), mate);
      edge(entry(leader(mate)), states_[leader(mate)].from);
    }
  };
  climb(u, [&](Vertex lower, Vertex upper) { link(upper, lower); });
  link(u, v);
  climb(v, link);
}

template <class Units>
void PrimalDualSearch<Units>::shrink(Vertex u, Vertex v, Vertex ancestor) {
  link_cycle(u, v, ancestor);
  const Node node = forest_.create();
  auto& blossom = forest_.blossom(node);
  blossom.base = base(ancestor);
  blossom.child = states_[ancestor].node;

  Node largest = blossom.child;
  forest_.for_each_child(node, [&](Node child) {
    forest_.link(child).parent = node;
    blossom.size += forest_.size(child);
    if (forest_.size(child) > forest_.size(largest)) largest = child;
    const Vertex head = leader(forest_.link(child).from);
    if (states_[head].label == kOdd) wake(head);
    set_label(head, kUnlabelled);
  });
  blossom.child = largest;

  const Vertex new_head = leader(forest_.link(largest).from);
  forest_.for_each_child(node, [&](Node child) {
    if (child == largest) return;
    const Vertex head = leader(forest_.link(child).from);
    leave_tree(head);
    const Units offset = std::exchange(states_[head].price, 0) - states_[new_head].price;
    forest_.for_each_vertex(child, [&](Vertex member) {
      states_[member].price += offset;
      states_[member].leader = new_head;
    });
  });
  states_[new_head].node = node;
  set_label(new_head, kEven);
}

// Makes the children of an unlabelled blossom outermost, unlabelled nodes.
template <class Units>
void PrimalDualSearch<Units>::release_children(Vertex head) {
  const Node node = states_[head].node;
  const Node largest = forest_.blossom(node).child;
  forest_.for_each_child(node, [&](Node child) {
    if (child == largest) return;
    Vertex new_head = kNoVertex;
    forest_.for_each_vertex(child, [&](Vertex member) {
      if (new_head == kNoVertex) new_head = member;
      if (member != new_head) states_[member].price -= states_[new_head].price;
      states_[member].leader = new_head;
    });
    states_[new_head].price += states_[head].price;
    states_[new_head].node = child;
    states_[new_head].label = kUnlabelled;
    steps_ += forest_.size(child);
  });
  states_[head].node = largest;
  forest_.remove(node);
}

template <class Units>
void PrimalDualSearch<Units>::expand(Vertex head) {
  const Vertex old_base = base(head);
  const Vertex old_entry = entry(head);
  const Vertex parent = states_[head].from;
  leave_tree(head);
  set_label(head, kUnlabelled);
  release_children(head);

  const Node base_child = states_[leader(old_base)].node;
  const Node entry_child = states_[leader(old_entry)].node;
  bool forwards = false;  // The tree runs from the entry to the base, starting along the entry child's matched edge.
  match(old_base, states_[old_base].mate);
  forest_.match_cycle(base_child, [&](Node child) {
    const auto& link = forest_.link(child);
    match(link.from, link.to);
    match(link.to, link.from);
    forwards = forwards || child == entry_child;
  });

  make_odd(old_entry, parent);
  const Node first = forwards ? entry_child : base_child;
  const Node last = forwards ? base_child : entry_child;
  for (Node child = first; child != last;) {
    const auto& into_even = forest_.link(child);
    const auto& out_of_even = forest_.link(into_even.next);
    make_even(leader(into_even.to), parent);
    forwards ? make_odd(out_of_even.to, out_of_even.from) : make_odd(into_even.from, into_even.to);
    child = out_of_even.next;
  }
  for (Node child = forest_.link(last).next; child != first; child = forest_.link(child).next) {
    wake(leader(forest_.link(child).from));
  }
}

}  // namespace matchstream
