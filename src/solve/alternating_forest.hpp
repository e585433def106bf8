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
  odd,        ///< Not even, but next to an even vertex.
  unreached,  ///< Every maximum matching pairs it with another such vertex.
};

class AlternatingForest {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(Node) + sizeof(Vertex)) + 4 * BitSet::bytes_for(vertices);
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
  Vertex blossom(Vertex v) {
    while (nodes_[v].base != v) v = nodes_[v].base = nodes_[nodes_[v].base].base;
    return v;
  }
  /// The number of odd vertices between a reached vertex's blossom, or its mate, and the root.
  std::uint32_t depth(Vertex v) { return nodes_[parity(v) == Parity::odd ? v : blossom(v)].depth; }
  /// No depth is greater.
  [[nodiscard]] std::uint32_t deepest() const { return deepest_; }

  /// The unmatched edges that, with the matching, are enough to grow this forest again. They are fewer than the
  /// vertices.
  [[nodiscard]] Array<Edge> edges(Account& memory) const;

 private:
  struct Node {
    Vertex root = kNoVertex;
    Vertex base = kNoVertex;  // Even: a step towards its blossom's base. Odd: kNoVertex.
    Vertex link = kNoVertex;  // Even: the even vertex above its mate; if bridged, one end of the bridge.
    union {
      std::uint32_t depth = 0;
      Vertex bridge_end;  // If bridged, the other end.
    };
  };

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
  BitSet bridged_;  // Was odd, until an edge (the bridge) closed a blossom round it.
  BitSet first_of_bridge_;
  bool any_spent_ = false;
  std::uint32_t deepest_ = 0;
};

}  // namespace matchstream
