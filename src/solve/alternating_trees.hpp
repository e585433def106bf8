// The steps of Edmonds' search, with Gabow's labels for blossoms, wherever the vertices' records are kept.
//
// A tree grows from each free vertex. Two trees that meet give an augmenting path and are spent. Nothing recurses,
// however deep the paths or blossoms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "core/bit_set.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

enum class Parity : std::uint8_t {
  even,       ///< Some maximum matching leaves it free.
  odd,        ///< Not even, but next to an even vertex; or settled.
  unreached,  ///< Every maximum matching pairs it with another such vertex.
};

/// Holds only while its vertex is even or odd.
struct TreeNode {
  Vertex root;
  Vertex base;  ///< Even: a step towards its blossom's base.
  Vertex link;  ///< Even: the even vertex above its mate, or kNoVertex; if bridged, one end of the bridge.
  union {
    std::uint32_t depth;
    Vertex bridge_end;  ///< If bridged, the other end.
  };
};

/// `Records` has `mate(v)`, `set_mate(v, partner)`, `node(v)`, `edit(v)` and `enqueue(v)`, which is told of each vertex
/// that a step makes even. A node's reference is used only until the next of those calls.
template <class Records>
class AlternatingTrees {
 public:
  static constexpr std::uint64_t label_bytes(std::uint64_t vertices) { return 4 * BitSet::bytes_for(vertices); }

  [[nodiscard]] Parity parity(Vertex v) const {
    return odd_[v] ? Parity::odd : even_[v] ? Parity::even : Parity::unreached;
  }

 protected:
  AlternatingTrees(Records records, std::uint64_t vertices, Account& memory)
      : records_(std::move(records)),
        even_(memory, vertices),
        odd_(memory, vertices),
        spent_(memory, vertices),
        bridged_(memory, vertices) {}

  void plant(Vertex root) {
    records_.edit(root) = {.root = root, .base = root, .link = kNoVertex, .depth = 0};
    even_.set(root);
  }

  void uproot(Vertex v) {
    even_.reset(v);
    odd_.reset(v);
    bridged_.reset(v);
  }

  /// Takes an even vertex and its mate out of a spent tree, and leaves both in `spent_`. Every odd vertex of such a
  /// tree is still the mate of an even one.
  bool orphan_if_spent(Vertex v) {
    if (!spent_[records_.node(v).root]) return false;
    for (const Vertex orphan : {v, records_.mate(v)}) {
      uproot(orphan);
      spent_.set(orphan);
    }
    return true;
  }

  Vertex find_base(Vertex v) {
    for (Vertex above = records_.node(v).base; above != v; above = records_.node(v).base) {
      const Vertex further = records_.node(above).base;
      if (further == above) return above;
      records_.edit(v).base = further;
      v = further;
    }
    return v;
  }

  /// One edge from the even vertex u. Returns whether it augmented, which spends two trees.
  [[gnu::always_inline]] bool follow(Vertex u, Vertex v) {
    const Vertex root = records_.node(u).root;
    if (odd_[v] || spent_[root]) return false;
    if (!even_[v]) {
      grow(u, v);
    } else if (const Vertex other = records_.node(v).root; other == root) {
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

  void grow(Vertex even, Vertex odd) {
    const Vertex root = records_.node(even).root;
    const std::uint32_t depth = records_.node(find_base(even)).depth + 1;
    const Vertex below = records_.mate(odd);
    records_.edit(odd) = {.root = root, .base = kNoVertex, .link = kNoVertex, .depth = depth};
    records_.edit(below) = {.root = root, .base = below, .link = even, .depth = depth};
    odd_.set(odd);
    even_.set(below);
    records_.enqueue(below);
    deepest_ = std::max(deepest_, depth);
  }

  Records records_;
  BitSet even_;
  BitSet odd_;
  BitSet spent_;    // By root; while grafting, at every vertex of those trees.
  BitSet bridged_;  // Was odd, until an edge (the bridge) closed a blossom round it.
  bool any_blossom_ = false;
  std::uint32_t deepest_ = 0;

 private:
  /// Climbs from both ends of the edge, always on the deeper side, until the two meet.
  void shrink(Vertex u, Vertex v) {
    Vertex deeper = find_base(u);
    Vertex other = find_base(v);
    while (deeper != other) {
      if (const std::uint32_t depth = records_.node(deeper).depth; depth < records_.node(other).depth) {
        std::swap(deeper, other);
      }
      const Vertex odd = records_.mate(deeper);
      const TreeNode node = records_.node(deeper);
      const Vertex above = find_base(node.link);
      records_.edit(deeper).base = above;
      records_.edit(odd) = {.root = node.root, .base = above, .link = u, .bridge_end = v};
      odd_.reset(odd);
      even_.set(odd);
      bridged_.set(odd);
      records_.enqueue(odd);
      any_blossom_ = true;
      deeper = above;
    }
  }

  /// Gives the even vertex `v` a new partner, and flips its path to the root. A blossom leaves its second half for
  /// later, on a stack threaded through `base`, which a spent tree no longer needs.
  void rematch(Vertex v, Vertex partner) {
    Vertex postponed = kNoVertex;
    while (true) {
      const Vertex former = records_.mate(v);
      records_.set_mate(v, partner);
      const TreeNode node = records_.node(v);
      if (former == kNoVertex || records_.mate(former) != v) {
        if (postponed == kNoVertex) return;
        const TreeNode resumed = records_.node(postponed);
        v = resumed.bridge_end;
        partner = resumed.link;
        postponed = resumed.base;
      } else if (!bridged_[v]) {
        records_.set_mate(former, node.link);
        v = node.link;
        partner = former;
      } else {
        records_.edit(v).base = postponed;
        postponed = v;
        v = node.link;
        partner = node.bridge_end;
      }
    }
  }
};

}  // namespace matchstream
