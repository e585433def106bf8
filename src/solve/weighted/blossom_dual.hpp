// The blossom solver's dual, in a form that tells quickly whether it covers an edge. solver.hpp defines the terms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/wide_integer.hpp"
#include "matchstream/memory.hpp"
#include "solve/weighted/blossom_forest.hpp"

namespace matchstream {

template <class Units>
class BlossomDual {
 public:
  /// Sets are numbered from 1, parents first. Set 0 is the whole graph, at no price.
  using SetId = std::uint32_t;

  /// At most; without sets, only a price.
  static constexpr std::uint64_t kBytesPerVertex = sizeof(Units) == 8 ? 20 : 36;

  BlossomDual() = default;
  /// The sets are the blossoms of positive price.
  BlossomDual(Account& memory, std::span<const Units> prices, const BlossomForest<Units>& forest);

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

  /// gain - p(u) - p(v) - the prices of the sets that hold both. The edge is covered if that is not positive.
  [[nodiscard]] Units excess(Vertex u, Vertex v, Units gain) const {
    return gain - prices_[u] - prices_[v] - shared_price(u, v);
  }

  /// The same if it is positive. Otherwise it is quicker, and gives any number that is not.
  [[nodiscard]] Units positive_excess(Vertex u, Vertex v, Units gain) const {
    const Units most = gain - prices_[u] - prices_[v];
    return most <= 0 ? most : most - shared_price(u, v);
  }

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

}  // namespace matchstream
