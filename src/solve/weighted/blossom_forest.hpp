// Nested blossoms with their prices. A node is a vertex or a blossom: an odd cycle of nodes. Nothing here recurses.
#pragma once

#include <cstdint>
#include <utility>

#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// Vertices keep their ids; blossoms are numbered after them.
using Node = std::uint32_t;
inline constexpr Node kNoNode = UINT32_MAX;

template <class Units>
class BlossomForest {
 public:
  /// A node's place in its parent's cycle.
  struct Link {
    Node parent = kNoNode;
    Node next = kNoNode;
    Vertex from = 0;  ///< The cycle's edge leaves this node here,
    Vertex to = 0;    ///< and enters the next one here.
  };

  struct Blossom {
    Units price = 0;
    Node child = kNoNode;    ///< The largest. Unused blossoms are chained through it.
    std::uint32_t size = 0;  ///< In vertices; 0 while the blossom is unused.
    Vertex base = 0;         ///< The vertex that is not matched inside. A search updates only outermost ones.
    Vertex entry = 0;        ///< While it is odd in a search tree: where the tree enters.
  };

  static constexpr std::uint64_t kBytesPerVertex = (3 * sizeof(Link) + sizeof(Blossom)) / 2;

  BlossomForest(Account& memory, Vertex vertices)
      : vertices_(vertices), links_(memory, std::size_t{vertices} + vertices / 2), blossoms_(memory, vertices / 2) {
    clear();
  }

  void clear() {
    for (Vertex v = 0; v < vertices_; ++v) links_[v] = {};
    end_ = vertices_;
    unused_ = kNoNode;
  }

  /// Whether there has been no blossom since it was cleared.
  [[nodiscard]] bool is_untouched() const { return end_ == vertices_; }
  [[nodiscard]] bool is_blossom(Node node) const { return node >= vertices_; }
  [[nodiscard]] std::uint32_t size(Node node) const { return is_blossom(node) ? blossom(node).size : 1; }
  [[nodiscard]] Link& link(Node node) { return links_[node]; }
  [[nodiscard]] const Link& link(Node node) const { return links_[node]; }
  [[nodiscard]] Blossom& blossom(Node node) { return blossoms_[node - vertices_]; }
  [[nodiscard]] const Blossom& blossom(Node node) const { return blossoms_[node - vertices_]; }

  Node create() {
    const Node node = unused_ != kNoNode ? std::exchange(unused_, blossom(unused_).child) : end_++;
    links_[node] = {};
    blossom(node) = {};
    return node;
  }

  /// The children become outermost, and keep their cycle links for now. Any ancestors must be removed too.
  void remove(Node node) {
    for_each_child(node, [&](Node child) { links_[child].parent = kNoNode; });
    blossom(node) = {.child = std::exchange(unused_, node)};
  }

  template <class Visit>
  void for_each_blossom(const Visit& visit) const {
    for (Node node = vertices_; node < end_; ++node) {
      if (blossom(node).size != 0) visit(node);
    }
  }

  template <class Visit>
  void for_each_outermost_blossom(const Visit& visit) const {
    for_each_blossom([&](Node node) {
      if (links_[node].parent == kNoNode) visit(node);
    });
  }

  template <class Visit>
  void for_each_child(Node node, const Visit& visit) const {
    const Node first = blossom(node).child;
    Node child = first;
    do {
      visit(child);
      child = links_[child].next;
    } while (child != first);
  }

  /// Depth first, largest child first: `enter` sees every node, and `leave` each blossom after its content.
  template <class Enter, class Leave>
  void walk(Node root, const Enter& enter, const Leave& leave) const {
    for (Node node = root;; node = links_[node].next) {
      for (enter(node); is_blossom(node); enter(node)) node = blossom(node).child;
      while (node != root && links_[node].next == blossom(links_[node].parent).child) {
        node = links_[node].parent;
        leave(node);
      }
      if (node == root) return;
    }
  }

  template <class Visit>
  void for_each_vertex(Node root, const Visit& visit) const {
    const auto enter = [&](Node node) {
      if (!is_blossom(node)) visit(node);
    };
    walk(root, enter, [](Node) {});
  }

  /// Matches a cycle around the child that holds its base: `pair(child)` is to match `child` along its link.
  template <class Pair>
  void match_cycle(Node base_child, const Pair& pair) const {
    for (Node child = links_[base_child].next; child != base_child; child = links_[links_[child].next].next) {
      pair(child);
    }
  }

 private:
  Vertex vertices_;
  Node end_ = 0;
  Node unused_ = kNoNode;
  Array<Link> links_;
  Array<Blossom> blossoms_;
};

}  // namespace matchstream
