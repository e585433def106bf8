// Edmonds' primal-dual search, from any start that has the invariant of solver.hpp.
//
// Each root grows an alternating tree of tight edges. As the clock runs, even vertices get cheaper and odd ones dearer,
// until the tree reaches another tree or a free vertex, or an even vertex costs nothing and can be left free instead.
//
// A vertex's `due` time is never later than the first event it answers for, but may be earlier: nothing is ever
// cancelled, and a vertex whose turn comes looks again at how things stand.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "solve/gains.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/blossom_forest.hpp"
#include "solve/weighted/event_queue.hpp"

namespace matchstream {

template <class Units>
class PrimalDualSearch {
 public:
  using Forest = BlossomForest<Units>;

  /// Each is also the rate at which the vertex's price moves with the clock.
  enum Label : std::int8_t { kEven = -1, kUnlabelled = 0, kOdd = 1 };

  /// One vertex, the leader, stands for each outermost node. It lies in the largest child, so that shrinking and
  /// expanding touch only the others.
  struct State {
    Units price;  ///< A leader's, at time zero; any other vertex's, relative to its leader's.
    Units due;
    Vertex leader;
    Vertex mate;  ///< Kept up to date only at the bases of outermost nodes.
    Vertex from;  ///< The even vertex that set `due`; at an odd leader, its parent in the tree.
    Vertex queued_next;
    // The rest holds at leaders only.
    Node node;
    Vertex next;  ///< A tree's leaders form a ring.
    Vertex previous;
    Label label;
    bool marked;
  };

  static constexpr std::uint64_t kBytesPerVertex = sizeof(State) + EventQueue<Units, State>::kBytesPerVertex;

  static constexpr std::uint64_t kNoLimit = UINT64_MAX;

  static Array<State> load(Account& memory, std::span<const Units> prices, std::span<const Vertex> mates,
                           const Forest& forest);
  /// Mates inside blossoms are left stale.
  static void store(std::span<const State> states, std::span<Units> prices, std::span<Vertex> mates);

  PrimalDualSearch(Account& memory, const WeightedAdjacency& graph, const Gains& gains, Forest& forest,
                   std::span<State> states, const std::function<bool()>& stop)
      : graph_(graph), gains_(gains), forest_(forest), states_(states), events_(memory, states), stop_(stop) {}

  /// Gives each root in turn a search of its own, abandoned after so many `steps`. Most end close by, and in cache.
  /// Gives up, and returns false, once more than `most_abandoned` were.
  bool search_singly(std::uint64_t steps, std::uint64_t most_abandoned);
  /// Grows all the trees at once, which lets distant roots meet halfway, and returns whether no root is left.
  /// It gives up if many are left after so many `steps`. It may leave `spared` roots, and still call that solved.
  bool search_together(std::uint64_t steps, std::uint64_t spared = 0);

 private:
  static constexpr Units kNever = EventQueue<Units, State>::kNever;

  [[nodiscard]] Vertex leader(Vertex v) const { return states_[v].leader; }
  [[nodiscard]] Label label(Vertex v) const { return states_[leader(v)].label; }
  [[nodiscard]] Units price(Vertex v) const;
  [[nodiscard]] Vertex base(Vertex head) const;
  [[nodiscard]] Vertex entry(Vertex head) const;
  [[nodiscard]] Vertex even_parent(Vertex head) const;
  [[nodiscard]] bool is_root(Vertex v) const;

  void set_label(Vertex head, Label label);
  void match(Vertex v, Vertex mate);
  void join_tree(Vertex head, Vertex member);
  void leave_tree(Vertex head);
  void wake(Vertex head);
  void make_even(Vertex head, Vertex member);
  void make_odd(Vertex v, Vertex parent);

  void plant(Vertex root);
  void run(Units until, std::uint64_t last_step, std::uint64_t spared = 0);
  void prefetch_state(Vertex v) const;
  void prefetch_next_event(bool rows) const;
  void look_from_even(Vertex v);
  void look_from_unlabelled(Vertex v);
  void look_from_odd(Vertex v);

  void grow(Vertex even, Vertex v);
  void meet(Vertex u, Vertex v);
  void flip_path(Vertex v, Vertex mate);
  void fell(Vertex member);

  [[nodiscard]] Vertex common_ancestor(Vertex a, Vertex b);
  void link_cycle(Vertex u, Vertex v, Vertex ancestor);
  void shrink(Vertex u, Vertex v, Vertex ancestor);
  void release_children(Vertex head);
  void expand(Vertex head);

  const WeightedAdjacency& graph_;
  Gains gains_;
  Forest& forest_;
  std::span<State> states_;
  EventQueue<Units, State> events_;
  const std::function<bool()>& stop_;
  std::uint64_t trees_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t woken_ = 0;
  std::uint64_t next_poll_ = 0;
  bool stopped_ = false;
};

}  // namespace matchstream
