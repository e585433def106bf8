// The few edges that each vertex may bid on: those whose gain exceeds the neighbour's price most, and random ones.
//
// Gains and prices are counted in 32 bits. If that rounds no weight, a candidate takes 8 bytes; else 16, with its exact
// weight.
#pragma once

#include <cstdint>
#include <span>

#include "common/weighted/edge_slots.hpp"
#include "common/weighted/fixed_point.hpp"
#include "core/spool.hpp"

namespace matchstream {

class Candidates {
 public:
  using Price = std::int32_t;
  /// No edge gains more.
  static constexpr Price kHeaviest = 1 << FixedPoint::kCoarseBits;
  /// That of a vertex that turned no edge away. Other floors may be negative.
  static constexpr Price kNoFloor = INT32_MIN;

  /// Sets `shape.weights` if the gains need it.
  static SlotShape fitted(SlotShape shape, const Gains& gains) {
    shape.weights |= !FixedPoint(gains, FixedPoint::kCoarseBits).is_exact();
    return shape;
  }

  Candidates(MeteredScanner& scanner, const Gains& gains, SlotShape shape);

  /// One pass. Empty `prices` are all 0.
  Task scan(std::span<const Price> prices, bool& complete);
  /// In the place of a pass: one edge at no prices; or, if the shape has `weights`, edges at prices that only rise.
  void offer(const WeightedEdge& edge);
  void offer(std::span<const EdgeSlots::WeightedOffer> offers) { slots_.take(offers); }
  static std::uint32_t rank_of(Price worth) { return (std::uint32_t{1} << 31) + worth; }
  /// What a vertex has seen, where an edge's worth is its gain less the neighbour's price.
  struct Seen {
    Price worth;  ///< The greatest, or 0.
    Price floor;  ///< Two prices that keep above their floors cover any edge that both ends turned away.
  };
  /// Ends the offers, which were made at these prices. The functions below need it.
  void finish(std::span<const Price> prices, const std::function<void(Vertex, Seen)>& note, SolveContext context);

  /// Each end of these pairs takes its pair in the place of its last candidate, unless it has it already.
  void adopt(const EdgeSpool& pairs, SolveContext& context);
  /// Leaves an edge that both ends hold with the one that ranks it higher, and returns how many edges there are.
  std::uint64_t drop_repeats(SolveContext& context);
  /// Leaves each vertex only its first so many.
  void narrow(unsigned width) { width_ = width; }

  [[nodiscard]] Vertex vertices() const { return slots_.rows(); }
  [[nodiscard]] const FixedPoint& scale() const { return scale_; }
  [[nodiscard]] const SlotShape& shape() const { return slots_.shape(); }
  /// An empty slot leads to the vertex itself, at no gain.
  template <class Visit>
  [[gnu::always_inline]] void for_each_arc(Vertex v, const Visit& visit) const {
    for (const std::uint64_t word : std::span(slots_.row(v), width_)) visit(to_in(word), gain_in(word));
  }
  /// The pairs of a matching of candidates, with their exact weights.
  [[nodiscard]] PairList pairs(std::span<const Vertex> mates) const;
  /// It is quicker if an edge that both ends hold may come twice.
  [[nodiscard]] WeightedEdgeList edges(bool each_once = true) const;

  static void request(std::span<const Vertex> /*coming*/) {}
  static void prefetch_start(Vertex /*v*/) {}
  [[gnu::always_inline]] void prefetch_row(Vertex v) const {
    __builtin_prefetch(slots_.row(v));
    __builtin_prefetch(slots_.row(v) + width_ - 1);
  }
  template <class State>
  [[gnu::always_inline]] void prefetch_neighbours(Vertex v, const State* state) const {
    for (const std::uint64_t word : std::span(slots_.row(v), width_)) __builtin_prefetch(state + to_in(word));
  }

 private:
  static Vertex to_in(std::uint64_t word) { return static_cast<Vertex>(word); }
  static Price gain_in(std::uint64_t word) { return static_cast<Price>(word >> 32); }
  static std::uint64_t word_of(Vertex to, Price gain) { return static_cast<std::uint64_t>(gain) << 32 | to; }

  template <class Message>
  Task scan_with(std::span<const Price> prices, bool& complete);
  /// Where `u` holds its edge to `v`; `width_` if nowhere.
  [[nodiscard]] unsigned slot_of(Vertex u, Vertex v) const;
  [[nodiscard]] double weight_in(Vertex v, unsigned slot) const;

  MeteredScanner* scanner_;
  FixedPoint scale_;
  EdgeSlots slots_;
  unsigned width_;
  bool has_repeats_ = true;
};

}  // namespace matchstream
