// Edmonds' search for augmenting paths, from all free vertices at once, with Gabow's labels for blossoms.
//
// Two trees that meet give an augmenting path and are spent; the others are kept from phase to phase. A forest that
// cannot grow is the Gallai-Edmonds decomposition. Nothing recurses, however deep the paths or blossoms.
#pragma once

#include <cstdint>
#include <span>

#include "core/bit_set.hpp"
#include "core/edge.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

enum class Parity : std::uint8_t {
  even,       ///< Some maximum matching leaves it free.
  odd,        ///< Not even, but next to an even vertex; or settled.
  unreached,  ///< Every maximum matching pairs it with another such vertex.
};

class AlternatingForest {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(Node) + sizeof(Vertex)) + 4 * BitSet::bytes_for(vertices);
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

  [[nodiscard]] Vertex vertices() const { return mate_.size(); }
  [[nodiscard]] Parity parity(Vertex v) const {
    return odd_[v] ? Parity::odd : even_[v] ? Parity::even : Parity::unreached;
  }
  /// The base of an even vertex's outermost blossom.
  [[nodiscard]] Vertex blossom(Vertex v) const { return nodes_[v].base; }
  /// An unreached vertex that is the mate of a settled one.
  [[nodiscard]] bool is_settled_leaf(Vertex v) const { return odd_[mate_[v]]; }
  [[nodiscard]] std::span<const Vertex> even_vertices() const { return queue_.span().first(queued_); }
  /// The number of odd vertices between a reached vertex's blossom, or its mate, and the root.
  [[nodiscard]] std::uint32_t depth(Vertex v) const { return nodes_[odd_[v] ? v : blossom(v)].depth; }
  /// No depth is greater.
  [[nodiscard]] std::uint32_t deepest() const { return deepest_; }
  /// Deeper than trees get where edges fall at random: it has met a long chain of bottlenecks, or a wide mesh.
  [[nodiscard]] bool is_deep() const { return deepest_ >= 24; }

  /// The unmatched edges that, with the matching, are enough to grow this forest again. They are fewer than the
  /// vertices.
  [[nodiscard]] Array<Edge> edges() const;

 private:
  /// Holds only while its vertex is even or odd.
  struct Node {
    Vertex root;
    Vertex base;  // Even: a step towards its blossom's base.
    Vertex link;  // Even: the even vertex above its mate, or kNoVertex; if bridged, one end of the bridge.
    union {
      std::uint32_t depth;
      Vertex bridge_end;  // If bridged, the other end.
    };
  };

  void plant_roots();
  Vertex find_base(Vertex v) {
    while (nodes_[v].base != v) v = nodes_[v].base = nodes_[nodes_[v].base].base;
    return v;
  }
  bool follow(Vertex u, Vertex v);
  void grow(Vertex even, Vertex odd);
  void shrink(Vertex u, Vertex v);
  void rematch(Vertex v, Vertex partner);
  void uproot(Vertex v);
  void fell_spent_trees();
  void graft(const Adjacency& graph);
  void shorten_ways_to_bases();

  std::span<Vertex> mate_;
  SolveContext* context_;
  Array<Node> nodes_;
  Array<Vertex> queue_;  // Every even vertex; those before `scanned_` have had their turn.
  std::size_t queued_ = 0;
  std::size_t scanned_ = 0;
  BitSet even_;
  BitSet odd_;
  BitSet spent_;    // By root; while grafting, at every vertex of those trees.
  BitSet bridged_;  // Was odd, until an edge (the bridge) closed a blossom round it.
  bool any_spent_ = false;
  bool any_blossom_ = false;
  std::uint32_t deepest_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace matchstream
