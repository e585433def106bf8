// How far prices may follow an auction that has seen only the candidates.
//
// A sample can leave a vertex far too cheap, and then all its neighbours would choose it next. So no price goes below
// its floor. Where floors hold some prices up while their neighbours' rise, a shorter step gives a lower total. And on
// two sides, the floors stay true if those of one rise by as much as the other's fall.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "common/weighted/candidates.hpp"

namespace matchstream {

/// Returns prices between `old`, which may be empty, and `auctioned(v)`, in the array of the `floors`.
template <class Auctioned>
Array<Candidates::Price> step_above_floors(std::span<const Candidates::Price> old, const Auctioned& auctioned,
                                           Array<Candidates::Price> floors, std::uint64_t left_vertices,
                                           SolveContext& context) {
  struct Step {
    int halvings = 0;
    std::int64_t shift = 0;
  };
  const auto price = [&](Vertex v, Step step) {
    const std::int64_t from = old.empty() ? auctioned(v) : old[v];
    const std::int64_t floor =
        floors[v] == Candidates::kNoFloor ? 0 : floors[v] + (v < left_vertices ? step.shift : -step.shift);
    // A price of the heaviest edge covers all by itself.
    return std::min<std::int64_t>(std::max(from + ((auctioned(v) - from) >> step.halvings), floor),
                                  Candidates::kHeaviest);
  };
  const auto some_total = [&, stride = floors.size() / 4096 + 1](Step step) {
    std::int64_t total = 0;
    for (std::size_t v = 0; v < floors.size(); v += stride) total += price(v, step);
    return total;
  };
  Step best;
  std::int64_t lowest = some_total(best);
  const auto improves = [&](Step step) {
    const std::int64_t total = some_total(step);
    if (total >= lowest) return false;
    best = step;
    lowest = total;
    return true;
  };
  for (std::int64_t move = Candidates::kHeaviest / 2; move != 0 && left_vertices != 0; move /= 2) {
    if (!improves({0, best.shift + move})) improves({0, best.shift - move});
  }
  for (int halvings = 1; halvings <= 4; ++halvings) improves({halvings, best.shift >> (halvings - best.halvings)});

  context.for_vertices(floors.size(), [&](Vertex v) { floors[v] = static_cast<Candidates::Price>(price(v, best)); });
  return floors;
}

}  // namespace matchstream
