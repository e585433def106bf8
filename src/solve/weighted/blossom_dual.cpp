// Flattens a solver's blossoms into a dual that answers for any edge quickly.
#include "solve/weighted/blossom_dual.hpp"

#include <numeric>

namespace matchstream {

template <class Units>
BlossomDual<Units>::BlossomDual(Account& memory, std::span<const Units> prices, const BlossomForest<Units>& forest)
    : prices_(memory, prices.size()), total_(std::accumulate(prices.begin(), prices.end(), Int128{0})) {
  std::ranges::copy(prices, prices_.begin());
  std::size_t priced = 0;
  forest.for_each_blossom([&](Node node) { priced += forest.blossom(node).price > 0 ? 1 : 0; });
  if (priced == 0) return;
  innermost_ = Array<SetId>(memory, prices.size());
  sets_ = Array<Set>(memory, priced + 1);

  SetId last = 0;
  SetId current = 0;
  bool on_chain = false;  // The walk has only gone down, to largest children, since it entered `current`.
  const auto enter = [&](Node node) {
    if (!forest.is_blossom(node)) {
      innermost_[node] = current;
      on_chain = false;
    } else if (const auto& blossom = forest.blossom(node); blossom.price > 0) {
      ++last;
      sets_[last] = {sets_[current].nested_price + blossom.price, current, on_chain ? sets_[current].head : last};
      total_ += Int128{blossom.price} * (blossom.size / 2);
      current = last;
      on_chain = true;
    }
  };
  const auto leave = [&](Node node) {
    if (forest.blossom(node).price > 0) current = sets_[current].parent;
  };
  forest.for_each_outermost_blossom([&](Node root) { forest.walk(root, enter, leave); });
}

template class BlossomDual<std::int64_t>;
template class BlossomDual<Int128>;

}  // namespace matchstream
