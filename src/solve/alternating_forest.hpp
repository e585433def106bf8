// Edmonds' search for augmenting paths, from all free vertices at once, with Gabow's labels for blossoms.
//
// Two trees that meet give an augmenting path and are spent; the others are kept from phase to phase. A forest that
// cannot grow is the Gallai-Edmonds decomposition. Nothing recurses, however deep the paths or blossoms.
#pragma once

#include <cstdint>
#include <span>

#include "core/bit_set.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

enum class Parity : std::uint8_t {
  even,       ///< Some maximum matching leaves it free.
  odd,        ///< Not even, but next to an even vertex.
  unreached,  ///< Every maximum matching pairs it with another such vertex.
};

class AlternatingForest {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(Node) + sizeof(Vertex)) + 3 * BitSet::bytes_for(vertices);
  }

  AlternatingForest(std::span<Vertex> mate, Account& memory);

  /// Grows the trees as far as they go, and returns how many augmenting paths it applied.
  /// After a phase with none, the matching is maximum and the functions below hold.
  std::uint64_t phase(const Adjacency& graph, Interruption& interruption);
  /// Forgets the trees, so that the next phase grows them breadth first from the free vertices.
  void replant();

  [[nodiscard]] Parity parity(Vertex v) const {
    if (nodes_[v].root == kNoVertex) return Parity::unreached;
    return nodes_[v].base == kNoVertex ? Parity::odd : Parity::even;
  }
  /// The base of an even vertex's outermost blossom.
  Vertex blossom(Vertex v);
  /// The number of odd vertices between a reached vertex's blossom, or its mate, and the root.
  std::uint32_t depth(Vertex v) { return depth_of_base(parity(v) == Parity::odd ? mate_[v] : blossom(v)); }
  /// No depth is greater.
  [[nodiscard]] std::uint32_t deepest() const { return deepest_; }

  /// Calls `add(u, v)` for the unmatched edges that, with the matching, are enough to grow this forest again.
  /// They are fewer than the vertices.
  template <class Add>
  void list_edges(const Add& add) const {
    for (Vertex v = 0; v < nodes_.size(); ++v) {
      const Node& node = nodes_[v];
      if (parity(v) != Parity::even || node.root == v) continue;
      if (node.bridge_end == kNoVertex) add(node.link, mate_[v]);
      if (first_of_bridge_[v]) add(node.link, node.bridge_end);
    }
  }

 private:
  struct Node {
    Vertex root = kNoVertex;
    Vertex base = kNoVertex;  // Even: a step towards its blossom's base. Odd: kNoVertex.
    // Odd: its depth. Even from the start: the even vertex above its mate. Made even by a blossom: one end of the
    // edge that closed it, with `bridge_end` the other.
    Vertex link = kNoVertex;
    Vertex bridge_end = kNoVertex;
  };

  [[nodiscard]] std::uint32_t depth_of_base(Vertex base) const {
    return nodes_[base].root == base ? 0 : nodes_[mate_[base]].link;
  }
  bool scan(Vertex u, std::span<const Vertex> neighbours);
  void grow(Vertex even, Vertex odd);
  void shrink(Vertex u, Vertex v);
  void rematch(Vertex v, Vertex partner);
  void graft(const Adjacency& graph, Interruption& interruption);

  std::span<Vertex> mate_;
  Array<Node> nodes_;
  Array<Vertex> queue_;
  std::size_t queued_ = 0;
  BitSet spent_;  // By root.
  BitSet orphans_;
  BitSet first_of_bridge_;
  bool any_spent_ = false;
  std::uint32_t deepest_ = 0;
};

}  // namespace matchstream
