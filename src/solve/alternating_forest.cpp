#include "solve/alternating_forest.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "solve/arc_walk.hpp"

namespace matchstream {

AlternatingForest::AlternatingForest(std::span<Vertex> mate, SolveContext& context, const BitSet* settled)
    : mate_(mate),
      context_(&context),
      nodes_(context.memory, mate.size()),
      queue_(context.memory, mate.size()),
      even_(context.memory, mate.size()),
      odd_(context.memory, mate.size()),
      spent_(context.memory, mate.size()),
      bridged_(context.memory, mate.size()) {
  if (settled != nullptr) std::ranges::copy(settled->words(), odd_.words().begin());
  constexpr std::size_t kLarge = 1 << 22;
  if (mate.size() > kLarge) context.touch(nodes_);
  plant_roots();
}

void AlternatingForest::plant_roots() {
  context_->for_vertices(mate_.size(), [&](Vertex v) {
    if (mate_[v] != kNoVertex) return;
    nodes_[v] = {.root = v, .base = v, .link = kNoVertex, .depth = 0};
    even_.set(v);
  });
  even_.for_each([&](Vertex v) { queue_[queued_++] = v; });
}

void AlternatingForest::uproot(Vertex v) {
  even_.reset(v);
  odd_.reset(v);
  bridged_.reset(v);
}

void AlternatingForest::replant() {
  for (const Vertex v : even_vertices()) {
    context_->poll();
    uproot(v);
    if (mate_[v] != kNoVertex) uproot(mate_[v]);
  }
  spent_.clear();
  queued_ = scanned_ = deepest_ = 0;
  any_spent_ = any_blossom_ = false;
  plant_roots();
}

/// A blossom's vertices enter the queue together and share a bridge, which is listed for the first of them.
Array<Edge> AlternatingForest::edges() const {
  const auto for_each_edge = [&](const auto& add) {
    Edge last{kNoVertex, kNoVertex};
    const auto visit = [&](Vertex v) {
      context_->poll();
      const Edge edge{nodes_[v].link, bridged_[v] ? nodes_[v].bridge_end : mate_[v]};
      if (edge.u != kNoVertex && edge != std::exchange(last, edge)) add(edge);
    };
    for_each_ahead(even_vertices(), [&](Vertex v) { return &nodes_[v]; }, visit);
  };
  std::size_t count = 0;
  for_each_edge([&](Edge) { ++count; });
  Array<Edge> listed(context_->memory, count);
  for_each_edge([&, next = listed.begin()](Edge edge) { next[--count] = edge; });
  return listed;
}

std::uint64_t AlternatingForest::phase(const Adjacency& graph, std::uint64_t enough) {
  if (any_spent_) graft(graph);
  ArcWalk walk(graph, *context_);
  std::vector<Vertex> frontier;
  std::uint64_t augmented = 0;
  while (scanned_ < queued_ && augmented < enough) {
    const std::span<const Vertex> next = walk.take({&queue_[scanned_], queued_ - scanned_});
    scanned_ += next.size();
    frontier.clear();
    const auto add_if_alive = [&](Vertex u) {
      if (!spent_[nodes_[u].root]) frontier.push_back(u);
    };
    for_each_ahead(next, [&](Vertex u) { return &nodes_[u]; }, add_if_alive);
    work_ += frontier.size();
    context_->poll(next.size());
    const auto prefetch = [&](Vertex v) __attribute__((always_inline)) {
      __builtin_prefetch(&nodes_[v]);
      __builtin_prefetch(&mate_[v]);
    };
    walk(
        frontier, [&](Vertex v) { return !odd_[v]; }, prefetch, [&](Vertex u, Vertex v) { augmented += follow(u, v); });
  }
  any_spent_ = augmented > 0;
  if (!any_spent_) shorten_ways_to_bases();
  return augmented;
}

void AlternatingForest::shorten_ways_to_bases() {
  if (!any_blossom_) return;
  even_.for_each([&](Vertex v) {
    context_->poll();
    nodes_[v].base = find_base(v);
  });
}

/// One edge from the even vertex u. Returns whether it augmented, which spends two trees.
[[gnu::always_inline]] inline bool AlternatingForest::follow(Vertex u, Vertex v) {
  const Vertex root = nodes_[u].root;
  if (odd_[v] || spent_[root]) return false;
  if (!even_[v]) {
    grow(u, v);
  } else if (const Vertex other = nodes_[v].root; other == root) {
    shrink(u, v);
  } else if (!spent_[other]) {
    spent_.set(root);
    spent_.set(other);
    rematch(u, v);
    rematch(v, u);
    return true;
  }
  return false;
}

void AlternatingForest::offer(const EdgeBlock& edges) {
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Vertex u = edges.u[i];
    const Vertex v = edges.v[i];
    if (even_[u] || even_[v]) any_spent_ |= even_[u] ? follow(u, v) : follow(v, u);
  }
}

bool AlternatingForest::end_offers() {
  const bool changed = any_spent_ || scanned_ != queued_;
  if (std::exchange(any_spent_, false)) fell_spent_trees();
  spent_.clear();
  scanned_ = queued_;
  shorten_ways_to_bases();
  return changed;
}

void AlternatingForest::grow(Vertex even, Vertex odd) {
  const Vertex root = nodes_[even].root;
  const Vertex below = mate_[odd];
  const std::uint32_t depth = nodes_[find_base(even)].depth + 1;
  nodes_[odd] = {.root = root, .base = kNoVertex, .link = kNoVertex, .depth = depth};
  nodes_[below] = {.root = root, .base = below, .link = even, .depth = depth};
  odd_.set(odd);
  even_.set(below);
  queue_[queued_++] = below;
  deepest_ = std::max(deepest_, depth);
}

/// Climbs from both ends of the edge, always on the deeper side, until the two meet.
void AlternatingForest::shrink(Vertex u, Vertex v) {
  Vertex deeper = find_base(u);
  Vertex other = find_base(v);
  while (deeper != other) {
    if (nodes_[deeper].depth < nodes_[other].depth) std::swap(deeper, other);
    const Vertex odd = mate_[deeper];
    const Vertex above = find_base(nodes_[deeper].link);
    nodes_[deeper].base = above;
    nodes_[odd] = {.root = nodes_[deeper].root, .base = above, .link = u, .bridge_end = v};
    odd_.reset(odd);
    even_.set(odd);
    bridged_.set(odd);
    queue_[queued_++] = odd;
    any_blossom_ = true;
    deeper = above;
  }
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

/// Leaves all their vertices in `spent_`.
void AlternatingForest::fell_spent_trees() {
  std::size_t living = 0;
  const auto keep_or_orphan = [&](Vertex v) {
    context_->poll();
    if (!spent_[nodes_[v].root]) {
      queue_[living++] = v;
      return;
    }
    for (const Vertex orphan : {v, mate_[v]}) {  // Every odd vertex is still the mate of an even one.
      uproot(orphan);
      spent_.set(orphan);
    }
  };
  for_each_ahead(even_vertices(), [&](Vertex v) { return &nodes_[v]; }, keep_or_orphan);
  queued_ = scanned_ = living;
}

/// Hands the vertices of the spent trees to the living ones next to them.
void AlternatingForest::graft(const Adjacency& graph) {
  fell_spent_trees();
  spent_.for_each([&](Vertex v) {
    context_->poll();
    if (parity(v) != Parity::unreached) return;
    for (const Vertex u : graph[v]) {
      if (even_[u] && !spent_[u]) return grow(u, v);
    }
  });
  spent_.clear();
}

}  // namespace matchstream
