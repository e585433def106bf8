// A matching with capacities and its prices, on a bipartite graph or on the double cover of any other. In the cover
// every vertex has a node on each side, and every edge can be taken in each direction. solver.hpp defines the terms.
//
// A node with one place is single: it knows its pair. Any other has a bit for each edge of its row.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bit_set.hpp"
#include "solve/flow/solver.hpp"

namespace matchstream::flow {

using Node = std::uint32_t;
inline constexpr Node kNoNode = kNoVertex;

template <class Units>
class Flow {
  struct State {
    Units held;          // The gain of a single node's pair.
    Node mate;           // Its partner, or kNoNode; kSeveral if the node is not single.
    std::int32_t spare;  // Its capacity less its load.
  };

 public:
  static constexpr std::uint64_t kBytesPerNode = sizeof(State) + sizeof(Units);

  /// An edge, as one of its ends sees it.
  struct Edge {
    Node other;
    std::uint32_t place;  ///< In that end's row. A single node needs none.
    Units gain;
  };

  /// `prices` count steps.
  Flow(const WeightedAdjacency& graph, const Network& network, Array<Units> prices, Account& memory)
      : price(std::move(prices)),
        graph_(graph),
        network_(network),
        gains_(network.gains),
        step_bits_(std::min(static_cast<int>(8 * sizeof(Units)) - 4 - bits_in(gains_.span()), 24)),
        reward_(static_cast<Units>(gains_.reward()) << step_bits_),
        first_right_(network.graph.bipartite ? network.graph.left_vertices : graph.vertices()),
        shift_(network.graph.bipartite ? 0 : graph.vertices()),
        right_arcs_(network.graph.bipartite ? 0 : 2 * graph.edges()),
        states_(memory, graph.vertices() + shift_),
        optional_(memory, reward_ != 0 ? nodes() : 0) {
    for (Node x = 0; x < nodes(); ++x) {
      const Load load = network.load(vertex(x));
      const std::int32_t most = capacity(load);
      states_[x] = {0, most == 1 && network.graph.bipartite ? kNoNode : kSeveral, most};
      all_single_ &= is_single(x);
      if (reward_ != 0) optional_[x] = load.least == 0 ? INT32_MAX : most - std::min<std::uint32_t>(load.least, most);
      price[x] <<= step_bits_;
    }
    if (!all_single_) taken_ = BitSet(memory, 2 * graph.edges() + right_arcs_);
    if (!graph.is_paged()) return;
    held_ = Array<WeightedArc>(memory, graph.vertices());
    starts_ = Array<std::uint64_t>(memory, all_single_ ? 0 : graph.vertices() + 1);
    for (Vertex v = 1; v < starts_.size(); ++v) starts_[v] = starts_[v - 1] + graph.arcs(v - 1).size();
  }

  /// A step of the gains has so many units, so that an auction can tell ties apart by their distance.
  [[nodiscard]] Units step() const { return Units{1} << step_bits_; }
  [[nodiscard, gnu::always_inline]] Units gain(double weight) const { return gains_.of<Units>(weight) << step_bits_; }
  [[nodiscard]] Node nodes() const { return states_.size(); }
  [[nodiscard]] Node first_right() const { return first_right_; }
  [[nodiscard]] bool is_right(Node x) const { return x >= first_right_; }
  [[nodiscard]] Vertex vertex(Node x) const { return is_right(x) ? x - shift_ : x; }
  /// In the cover, the other node of the same vertex.
  [[nodiscard]] Node twin(Node x) const { return is_right(x) ? x - shift_ : x + shift_; }
  [[nodiscard]] const WeightedAdjacency& graph() const { return graph_; }
  [[nodiscard]] bool all_are_single() const { return all_single_; }
  [[nodiscard]] bool is_single(Node x) const { return states_[x].mate != kSeveral; }
  /// These two are for a node that is not single.
  [[nodiscard]] std::uint64_t degree(Node x) const { return first_arc(vertex(x) + 1) - first_arc(vertex(x)); }
  [[nodiscard]] bool is_closed(Node x) const { return network_.load(vertex(x)).most == 0; }
  /// And this for one that is. Its `other` is kNoNode if there is none.
  [[nodiscard]] Edge pair_of(Node x) const { return {states_[x].mate, 0, states_[x].held}; }

  [[nodiscard]] std::int32_t spare(Node x) const { return states_[x].spare; }
  /// The floor of a place that a minimum asks for; any other's is 0.
  [[nodiscard]] Units lowest_price() const { return -reward_; }
  /// That of a node's first empty place, and that of its last filled one.
  [[nodiscard]] Units next_floor(Node x) const { return reward_ != 0 && missing(x) > 0 ? -reward_ : 0; }
  [[nodiscard]] Units last_floor(Node x) const { return reward_ != 0 && missing(x) >= 0 ? -reward_ : 0; }
  [[nodiscard]] bool is_hungry(Node x) const { return spare(x) > 0 && price[x] > next_floor(x); }
  /// How many more partners a hungry node wants at its price.
  [[nodiscard]] std::int64_t hunger(Node x) const { return price[x] > 0 ? spare(x) : missing(x); }
  /// How many more it may have at its price; negative if it is crowded.
  [[nodiscard]] std::int64_t room(Node x) const { return price[x] >= 0 ? spare(x) : missing(x); }
  /// What is left of an edge's gain once the other end is paid.
  [[nodiscard]] Units worth(const Edge& edge) const { return edge.gain - price[edge.other]; }

  /// Each calls `visit(edge)`, which may take and drop edges, but must not walk another node's.
  template <class Visit>
  [[gnu::always_inline]] void for_each_free(Node x, const Visit& visit) {
    if (!is_single(x)) return for_each_by_bit(x, false, visit);
    const Node mate = states_[x].mate;
    for (const WeightedArc& arc : row(x)) {
      if (arc.to != mate) visit(Edge{arc.to, 0, gain(arc.weight)});
    }
  }
  template <class Visit>
  [[gnu::always_inline]] void for_each_taken(Node x, const Visit& visit) {
    if (!is_single(x)) return for_each_by_bit(x, true, visit);
    if (states_[x].mate != kNoNode) visit(pair_of(x));
  }
  /// The edge from `x` to `y`; and whether it is taken.
  [[nodiscard]] Edge edge(Node x, Node y) const {
    const WeightedArc* const arc = graph_.find(vertex(x), vertex(y));
    return {y, static_cast<std::uint32_t>(arc - graph_.arcs(vertex(x)).data()), gain(arc->weight)};
  }
  [[nodiscard]] bool is_taken(Node x, const Edge& edge) const {
    return is_single(x) ? states_[x].mate == edge.other : taken_[first_bit(x) + edge.place];
  }

  /// A single node must have dropped its pair before it takes another.
  [[gnu::always_inline]] void set(Node x, const Edge& edge, bool taken) {
    set_end(x, edge, taken);
    set_end(edge.other, is_single(edge.other) ? Edge{x, 0, edge.gain} : this->edge(edge.other, x), taken);
  }

  /// Hints, for a node whose row comes up soon: each well before the next.
  [[gnu::always_inline]] void prefetch_node(Node x) const {
    __builtin_prefetch(&states_[x]);
    __builtin_prefetch(&price[x]);
    graph_.prefetch_start(vertex(x));
  }
  [[gnu::always_inline]] void prefetch_row(Node x) const { graph_.prefetch_row(vertex(x)); }
  [[gnu::always_inline]] void prefetch_prices(Node x) const {
    if (is_single(x)) graph_.prefetch_neighbours(x, price.data());
  }

  Array<Units> price;

 private:
  static constexpr Node kSeveral = kNoNode - 1;

  static std::int32_t capacity(Load load) { return std::min<std::uint32_t>(load.most, INT32_MAX - 1); }
  /// What a node lacks of its minimum.
  [[nodiscard]] std::int64_t missing(Node x) const { return std::int64_t{spare(x)} - optional_[x]; }
  [[nodiscard]] std::uint64_t first_arc(Vertex v) const { return graph_.is_paged() ? starts_[v] : graph_.first_arc(v); }
  [[nodiscard]] std::uint64_t first_bit(Node x) const { return first_arc(vertex(x)) + (is_right(x) ? right_arcs_ : 0); }

  /// A list from pages is copied, since `set` reads others.
  [[nodiscard, gnu::always_inline]] std::span<const WeightedArc> row(Node x) {
    return graph_.is_paged() ? copied_row(x) : graph_.arcs(vertex(x));
  }
  [[nodiscard, gnu::noinline]] std::span<const WeightedArc> copied_row(Node x) {
    return {held_.data(), std::ranges::copy(graph_.arcs(vertex(x)), held_.data()).out};
  }

  [[gnu::always_inline]] void set_end(Node x, const Edge& edge, bool taken) {
    if (is_single(x)) {
      states_[x] = {edge.gain, taken ? edge.other : kNoNode, taken ? 0 : 1};
    } else {
      taken_.assign(first_bit(x) + edge.place, taken);
      states_[x].spare += taken ? -1 : 1;
    }
  }

  template <class Visit>
  void for_each_by_bit(Node x, bool taken, const Visit& visit) {
    const std::span arcs = row(x);
    const std::span words = taken_.words();
    const Node shift = is_right(x) ? 0 : shift_;
    for (std::uint64_t first = 0, count = 0, bit = first_bit(x); first < arcs.size(); first += count, bit += count) {
      count = std::min<std::size_t>(arcs.size() - first, 64 - bit % 64);
      const std::uint64_t wanted =
          (taken ? words[bit / 64] : ~words[bit / 64]) >> bit % 64 & UINT64_MAX >> (64 - count);
      for (std::uint64_t rest = wanted; rest != 0; rest &= rest - 1)
        __builtin_prefetch(&price[arcs[first + std::countr_zero(rest)].to + shift]);
      for (std::uint64_t rest = wanted; rest != 0; rest &= rest - 1) {
        const auto place = static_cast<std::uint32_t>(first + std::countr_zero(rest));
        visit(Edge{arcs[place].to + shift, place, gain(arcs[place].weight)});
      }
    }
  }

  const WeightedAdjacency& graph_;
  const Network& network_;
  Gains gains_;
  int step_bits_;
  Units reward_;
  Node first_right_;
  Node shift_;
  std::uint64_t right_arcs_;  // Where the bits of the right nodes start.
  bool all_single_ = true;
  Array<State> states_;
  Array<std::int32_t> optional_;  // If there are minimums: the places beyond a node's, or INT32_MAX if it has none.
  BitSet taken_;
  Array<std::uint64_t> starts_;  // These two are for lists on pages.
  Array<WeightedArc> held_;
};

}  // namespace matchstream::flow
