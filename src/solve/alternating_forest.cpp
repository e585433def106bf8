#include "solve/alternating_forest.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "solve/arc_walk.hpp"

namespace matchstream {

AlternatingForest::AlternatingForest(std::span<Vertex> mate, SolveContext& context, const BitSet* settled)
    : AlternatingTrees({mate, Array<TreeNode>(context.memory, mate.size()), Array<Vertex>(context.memory, mate.size())},
                       mate.size(), context.memory),
      context_(&context) {
  if (settled != nullptr) std::ranges::copy(settled->words(), odd_.words().begin());
  constexpr std::size_t kLarge = 1 << 22;
  if (mate.size() > kLarge) context.touch(records_.nodes);
  plant_roots();
}

void AlternatingForest::plant_roots() {
  context_->for_vertices(records_.mates.size(), [&](Vertex v) {
    if (records_.mates[v] == kNoVertex) plant(v);
  });
  even_.for_each([&](Vertex v) { records_.enqueue(v); });
}

void AlternatingForest::replant() {
  for (const Vertex v : even_vertices()) {
    context_->poll();
    uproot(v);
    if (records_.mates[v] != kNoVertex) uproot(records_.mates[v]);
  }
  spent_.clear();
  records_.queued = scanned_ = deepest_ = 0;
  any_spent_ = any_blossom_ = false;
  plant_roots();
}

/// A blossom's vertices enter the queue together and share a bridge, which is listed for the first of them.
Array<Edge> AlternatingForest::edges() const {
  const auto for_each_edge = [&](const auto& add) {
    Edge last{kNoVertex, kNoVertex};
    const auto visit = [&](Vertex v) {
      context_->poll();
      const Edge edge{records_.nodes[v].link, bridged_[v] ? records_.nodes[v].bridge_end : records_.mates[v]};
      if (edge.u != kNoVertex && edge != std::exchange(last, edge)) add(edge);
    };
    for_each_ahead(even_vertices(), [&](Vertex v) { return &records_.nodes[v]; }, visit);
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
  while (scanned_ < records_.queued && augmented < enough) {
    const std::span<const Vertex> next = walk.take({&records_.queue[scanned_], records_.queued - scanned_});
    scanned_ += next.size();
    frontier.clear();
    const auto add_if_alive = [&](Vertex u) {
      if (!spent_[records_.nodes[u].root]) frontier.push_back(u);
    };
    for_each_ahead(next, [&](Vertex u) { return &records_.nodes[u]; }, add_if_alive);
    work_ += frontier.size();
    context_->poll(next.size());
    const auto prefetch = [&](Vertex v) __attribute__((always_inline)) {
      __builtin_prefetch(&records_.nodes[v]);
      __builtin_prefetch(&records_.mates[v]);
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
    records_.nodes[v].base = find_base(v);
  });
}

void AlternatingForest::offer(const EdgeBlock& edges) {
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Vertex u = edges.u[i];
    const Vertex v = edges.v[i];
    if (even_[u] || even_[v]) any_spent_ |= even_[u] ? follow(u, v) : follow(v, u);
  }
}

bool AlternatingForest::end_offers() {
  const bool changed = any_spent_ || scanned_ != records_.queued;
  if (std::exchange(any_spent_, false)) fell_spent_trees();
  spent_.clear();
  scanned_ = records_.queued;
  shorten_ways_to_bases();
  return changed;
}

/// Leaves all their vertices in `spent_`.
void AlternatingForest::fell_spent_trees() {
  std::size_t living = 0;
  const auto keep_or_orphan = [&](Vertex v) {
    context_->poll();
    if (!orphan_if_spent(v)) records_.queue[living++] = v;
  };
  for_each_ahead(even_vertices(), [&](Vertex v) { return &records_.nodes[v]; }, keep_or_orphan);
  records_.queued = scanned_ = living;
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
