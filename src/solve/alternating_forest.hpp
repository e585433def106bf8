// Edmonds' search for augmenting paths in memory, from all free vertices at once.
//
// The trees that a phase has not spent are kept for the next. A forest that cannot grow is the Gallai-Edmonds
// decomposition.
#pragma once

#include <cstdint>
#include <span>

#include "core/edge.hpp"
#include "solve/adjacency.hpp"
#include "solve/alternating_trees.hpp"

namespace matchstream {

/// The records of `AlternatingTrees`, in memory.
struct TreesInMemory {
  [[nodiscard]] Vertex mate(Vertex v) const { return mates[v]; }
  void set_mate(Vertex v, Vertex partner) { mates[v] = partner; }
  [[nodiscard]] const TreeNode& node(Vertex v) const { return nodes[v]; }
  TreeNode& edit(Vertex v) { return nodes[v]; }
  void enqueue(Vertex v) { queue[queued++] = v; }

  std::span<Vertex> mates;
  Array<TreeNode> nodes;
  Array<Vertex> queue;  ///< Every even vertex.
  std::size_t queued = 0;
};

class AlternatingForest : public AlternatingTrees<TreesInMemory> {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(TreeNode) + sizeof(Vertex)) + label_bytes(vertices);
  }

  /// No tree enters a `settled` vertex. It counts as odd. Its mate must have no neighbour that is not settled.
  AlternatingForest(std::span<Vertex> mate, SolveContext& context, const BitSet* settled = nullptr);

  /// Grows the trees as far as they go, or until it has found `enough` augmenting paths, and returns how many it
  /// applied. After a phase with none, the matching is maximum and the functions below hold.
  std::uint64_t phase(const Adjacency& graph, std::uint64_t enough = UINT64_MAX);
  /// A phase without lists: it is shown every edge once, and follows those that it can at that moment.
  void offer(const EdgeBlock& edges);
  /// Ends such a phase, after which the labels are valid. Returns whether it changed anything; if not, it is a phase
  /// with no augmenting path.
  bool end_offers();
  /// Forgets the trees, so that the next phase grows them breadth first from the free vertices.
  void replant();
  /// How many lists all phases have read.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  [[nodiscard]] Vertex vertices() const { return records_.mates.size(); }
  /// The base of an even vertex's outermost blossom.
  [[nodiscard]] Vertex blossom(Vertex v) const { return records_.nodes[v].base; }
  /// An unreached vertex that is the mate of a settled one.
  [[nodiscard]] bool is_settled_leaf(Vertex v) const { return odd_[records_.mates[v]]; }
  [[nodiscard]] std::span<const Vertex> even_vertices() const { return records_.queue.span().first(records_.queued); }
  /// The number of odd vertices between a reached vertex's blossom, or its mate, and the root.
  [[nodiscard]] std::uint32_t depth(Vertex v) const { return records_.nodes[odd_[v] ? v : blossom(v)].depth; }
  /// No depth is greater.
  [[nodiscard]] std::uint32_t deepest() const { return deepest_; }
  /// Deeper than trees get where edges fall at random: it has met a long chain of bottlenecks, or a wide mesh.
  [[nodiscard]] bool is_deep() const { return deepest_ >= 24; }

  /// The unmatched edges that, with the matching, are enough to grow this forest again. They are fewer than the
  /// vertices.
  [[nodiscard]] Array<Edge> edges() const;

 private:
  void plant_roots();
  void fell_spent_trees();
  void graft(const Adjacency& graph);
  void shorten_ways_to_bases();

  SolveContext* context_;
  std::size_t scanned_ = 0;  // So many of the queue have had their turn.
  bool any_spent_ = false;
  std::uint64_t work_ = 0;
};

}  // namespace matchstream
