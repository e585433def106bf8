// What is left of the graph when leaves have been peeled, numbered afresh. All later work is in proportion to it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "cardinality/certified/sampling/leaves.hpp"
#include "run.hpp"
#include "schedule/sieve.hpp"

namespace matchstream::certified {

/// Copies share their tables, which never change.
class Residual {
 public:
  Residual(const GraphInfo& whole, Account& memory) : whole_(&whole), memory_(&memory), graph_(whole) {}

  /// Its vertices and sides. `edges` is still that of the whole graph.
  [[nodiscard]] const GraphInfo& graph() const { return graph_; }
  [[nodiscard]] std::uint64_t settled_pairs() const { return settled_pairs_; }
  /// What it holds, with the copy that a certificate may hold.
  [[nodiscard]] std::uint64_t bytes() const;

  /// Drops the vertices that go, and returns `mate` without them.
  Array<Vertex> shrink(const Peeled& peeled, std::span<const Vertex> mate, Team& team);

  /// The edges of a slice of the stream that are left, in its own numbers.
  EdgeBlock edges_of(const EdgeBlock& slice, Sieve& sieve) const;
  /// Shows `visit` those of a whole block.
  template <class Visit>
  void for_each_slice(const EdgeBlock& block, const Visit& visit) const {
    Sieve sieve;
    matchstream::for_each_slice(block, [&](const EdgeBlock& some) { visit(edges_of(some, sieve)); });
  }

  /// These turn a matching of it, its edges, and a proof for it into those of the whole graph.
  [[nodiscard]] Array<Vertex> lift(Array<Vertex> mate, Team& team) const;
  void lift(std::span<const Vertex> mate, std::span<const Edge> edges, const EdgeCallback& pair,
            const EdgeCallback& edge) const;
  [[nodiscard]] Certificate lift(Certificate proof) const;

 private:
  /// Each vertex's number in the whole graph.
  class Originals;

  const GraphInfo* whole_;
  Account* memory_;
  GraphInfo graph_;
  std::shared_ptr<const RankedBits> left_;                 // Null while nothing is gone.
  std::vector<std::shared_ptr<const Array<Edge>>> pairs_;  // A leaf and the neighbour that it settled.
  std::uint64_t settled_pairs_ = 0;
};

/// `items` without those of the vertices that go, and changed by `convert`.
template <class T, class Convert = std::identity>
Array<T> of_those_staying(std::span<const T> items, const RankedBits& staying, SolveContext& context,
                          const Convert& convert = {}) {
  Array<T> kept(context.memory, staying.count());
  context.for_ranges(items.size(), [&](Vertex first, Vertex last) {
    T* next = kept.data() + staying.rank(first);
    staying.members().for_each(first, last, [&](Vertex v) { *next++ = convert(items[v]); });
  });
  return kept;
}

}  // namespace matchstream::certified
