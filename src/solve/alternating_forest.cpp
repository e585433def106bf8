#include "solve/alternating_forest.hpp"

#include <algorithm>
#include <utility>

namespace matchstream {

AlternatingForest::AlternatingForest(std::span<Vertex> mate, Account& memory)
    : mate_(mate),
      nodes_(memory, mate.size()),
      queue_(memory, mate.size()),
      spent_(memory, mate.size()),
      orphans_(memory, mate.size()),
      bridged_(memory, mate.size()),
      first_of_bridge_(memory, mate.size()) {
  replant();
}

void AlternatingForest::replant() {
  queued_ = 0;
  any_spent_ = false;
  deepest_ = 0;
  spent_.clear();
  bridged_.clear();
  first_of_bridge_.clear();
  for (Vertex v = 0; v < nodes_.size(); ++v) {
    const bool free = mate_[v] == kNoVertex;
    const Vertex root = v | (Vertex{free} - 1);  // kNoVertex if it is matched, without a branch.
    nodes_[v] = {.root = root, .base = root};
    queue_[queued_] = v;
    queued_ += free;
  }
}

Array<Edge> AlternatingForest::edges(Account& memory) const {
  const auto has_tree_edge = [&](Vertex v) {
    const bool bridged = bridged_[v];
    const bool linked = nodes_[v].link != kNoVertex;
    return linked & !bridged;
  };
  std::size_t count = 0;
  for (Vertex v = 0; v < nodes_.size(); ++v) count += has_tree_edge(v) + first_of_bridge_[v];
  Array<Edge> listed(memory, count);
  std::size_t next = 0;
  first_of_bridge_.for_each([&](Vertex v) { listed[next++] = {nodes_[v].link, nodes_[v].bridge_end}; });
  for (Vertex v = 0; next < count; ++v) {
    listed[next] = {nodes_[v].link, mate_[v]};
    next += has_tree_edge(v);
  }
  return listed;
}

std::uint64_t AlternatingForest::phase(const Adjacency& graph, Interruption& interruption) {
  if (any_spent_) graft(graph, interruption);
  std::uint64_t augmented = 0;
  for (std::size_t next = 0; next < queued_; ++next) {
    interruption.poll();
    graph.prefetch({&queue_[next], queued_ - next}, nodes_.data());
    const Vertex u = queue_[next];
    if (!spent_[nodes_[u].root] && scan(u, graph[u])) ++augmented;
  }
  queued_ = 0;
  any_spent_ = augmented > 0;
  return augmented;
}

/// Returns whether it augmented, which spends the tree.
bool AlternatingForest::scan(Vertex u, std::span<const Vertex> neighbours) {
  const Vertex root = nodes_[u].root;
  for (const Vertex v : neighbours) {
    const Node& other = nodes_[v];
    if (other.root == kNoVertex) {
      grow(u, v);
    } else if (other.base == kNoVertex || spent_[other.root]) {
      continue;
    } else if (other.root == root) {
      shrink(u, v);
    } else {
      spent_.set(root);
      spent_.set(other.root);
      rematch(u, v);
      rematch(v, u);
      return true;
    }
  }
  return false;
}

void AlternatingForest::grow(Vertex even, Vertex odd) {
  const Vertex root = nodes_[even].root;
  const Vertex below = mate_[odd];
  const std::uint32_t depth = nodes_[blossom(even)].depth + 1;
  nodes_[odd] = {.root = root, .depth = depth};
  nodes_[below] = {.root = root, .base = below, .link = even, .depth = depth};
  queue_[queued_++] = below;
  deepest_ = std::max(deepest_, depth);
}

/// Climbs from both ends of the edge, always on the deeper side, until the two meet.
void AlternatingForest::shrink(Vertex u, Vertex v) {
  Vertex deeper = blossom(u);
  Vertex other = blossom(v);
  if (deeper == other) return;
  const std::size_t first = queued_;
  while (deeper != other) {
    if (nodes_[deeper].depth < nodes_[other].depth) std::swap(deeper, other);
    const Vertex odd = mate_[deeper];
    const Vertex above = blossom(nodes_[deeper].link);
    nodes_[deeper].base = above;
    nodes_[odd] = {.root = nodes_[odd].root, .base = above, .link = u, .bridge_end = v};
    bridged_.set(odd);
    queue_[queued_++] = odd;
    deeper = above;
  }
  first_of_bridge_.set(queue_[first]);
}

/// Gives the even vertex `v` a new partner, and flips its path to the root. A blossom leaves its second half for later,
/// on a stack threaded through `base`, which a spent tree no longer needs.
void AlternatingForest::rematch(Vertex v, Vertex partner) {
  Vertex postponed = kNoVertex;
  while (true) {
    const Vertex former = std::exchange(mate_[v], partner);
    Node& node = nodes_[v];
    if (former == kNoVertex || mate_[former] != v) {
      if (postponed == kNoVertex) return;
      const Node& resumed = nodes_[postponed];
      v = resumed.bridge_end;
      partner = resumed.link;
      postponed = resumed.base;
    } else if (!bridged_[v]) {
      v = mate_[former] = node.link;
      partner = former;
    } else {
      node.base = std::exchange(postponed, v);
      v = node.link;
      partner = node.bridge_end;
    }
  }
}

/// Hands the vertices of the spent trees to the living ones next to them.
void AlternatingForest::graft(const Adjacency& graph, Interruption& interruption) {
  orphans_.clear();
  for (Vertex v = 0; v < nodes_.size(); ++v) {
    if (nodes_[v].root == kNoVertex || !spent_[nodes_[v].root]) continue;
    nodes_[v] = {};
    orphans_.set(v);
    bridged_.reset(v);
    first_of_bridge_.reset(v);
  }
  orphans_.for_each([&](Vertex v) {
    interruption.poll();
    if (nodes_[v].root != kNoVertex) return;
    for (const Vertex u : graph[v]) {
      if (!orphans_[u] && parity(u) == Parity::even) return grow(u, v);
    }
  });
}

}  // namespace matchstream
