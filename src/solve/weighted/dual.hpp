// A solution of the matching dual: a price per vertex, and per set of a nested family.
//
// It covers an edge if the prices of both ends, and of every set that holds both, reach the weight. No matching of
// covered edges outweighs the total: all vertex prices, plus each set's price times half its size, rounded down.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "matchstream/memory.hpp"
#include "solve/weighted/blossom_forest.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

template <class Units>
class BasicDual {
 public:
  /// Sets are numbered from 1, parents first. Set 0 is the whole graph, at no price.
  using SetId = std::uint32_t;

  /// At most; without sets, only a price.
  static constexpr std::uint64_t kBytesPerVertex = sizeof(Units) == 8 ? 20 : 36;

  BasicDual() = default;
  explicit BasicDual(Array<Units> prices);
  /// The sets are the blossoms of positive price.
  BasicDual(Account& memory, std::span<const Units> prices, const BlossomForest<Units>& forest);

  [[nodiscard]] Int128 total() const { return total_; }
  [[nodiscard]] std::span<const Units> prices() const { return prices_.span(); }
  [[nodiscard]] SetId sets() const { return sets_.empty() ? 0 : static_cast<SetId>(sets_.size() - 1); }
  [[nodiscard]] SetId innermost_set(Vertex v) const { return sets_.empty() ? 0 : innermost_[v]; }
  [[nodiscard]] SetId parent(SetId set) const { return sets_[set].parent; }
  [[nodiscard]] Units set_price(SetId set) const { return sets_[set].nested_price - sets_[parent(set)].nested_price; }

  /// The prices of all the sets that hold both vertices, in O(log n) steps.
  [[nodiscard]] Units shared_price(Vertex u, Vertex v) const {
    if (sets_.empty()) return 0;
    SetId a = innermost_[u];
    SetId b = innermost_[v];
    while (a != 0 && b != 0 && sets_[a].head != sets_[b].head) {
      SetId& lower = sets_[a].head > sets_[b].head ? a : b;
      lower = sets_[sets_[lower].head].parent;
    }
    return sets_[std::min(a, b)].nested_price;
  }

  /// By how much an edge of this weight is not covered; zero or less if it is.
  [[nodiscard]] Units excess(Vertex u, Vertex v, Units weight) const {
    return weight - prices_[u] - prices_[v] - shared_price(u, v);
  }

  /// The same, or quickly any value up to `floor` if it is no more than that.
  [[nodiscard]] Units excess_above(Units floor, Vertex u, Vertex v, Units weight) const {
    const Units most = weight - prices_[u] - prices_[v];
    return most <= floor ? most : most - shared_price(u, v);
  }

  /// Gives vertex v the number `order[v]`.
  void renumber(std::span<const Vertex> order, Account& memory);
  void raise(Vertex v, Units by) {
    prices_[v] += by;
    total_ += by;
  }

 private:
  struct Set {
    Units nested_price;  // Its own and all its ancestors'.
    SetId parent;
    SetId head;  // The outermost set of its chain of largest children.
  };

  Array<Units> prices_;
  Array<SetId> innermost_;
  Array<Set> sets_;
  Int128 total_ = 0;
};

using Dual = BasicDual<Units>;

}  // namespace matchstream
