// Makes room in a kept subgraph. The slackest edges go, and ties go by lot.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "core/random.hpp"
#include "engine/excess_rank.hpp"
#include "solve/weighted/adjacency.hpp"

namespace matchstream::engine {

inline constexpr int kDigitBits = 11;

/// Leaves at most `room` edges, and fewer than the graph has. `slack_of(u, arc)` is the same from both ends, and is
/// negative for an edge that must stay.
template <class Slack>
void keep_tightest(WeightedAdjacency& graph, std::uint64_t room, const Slack& slack_of, std::uint64_t salt,
                   SolveContext& context) {
  const auto key = [&](Vertex u, const WeightedArc& arc) -> std::uint32_t {
    constexpr std::uint32_t kLotMask = (1U << 17) - 1;
    const auto slack = slack_of(u, arc);
    if (slack < 0) return 0;
    const std::uint64_t lot = mix((std::uint64_t{std::min(u, arc.to)} << 32 | std::max(u, arc.to)) ^ salt);
    const std::uint32_t coarse = slack == 0 ? 0 : (rank_of(slack) | kLotMask) + 1;
    return coarse | (lot & kLotMask) | 1;
  };
  std::uint32_t bar = 0;  // Lower keys stay. It is found digit by digit.
  for (int shift = 2 * kDigitBits; shift >= 0; shift -= kDigitBits) {
    std::vector<std::atomic<std::uint32_t>> counts(1 << kDigitBits);
    context.for_ranges(graph.vertices(), [&](Vertex first, Vertex last) {
      std::array<std::uint32_t, 1 << kDigitBits> own{};
      for (Vertex u = first; u < last; ++u) {
        for (const WeightedArc& arc : graph.arcs(u)) {
          const std::uint64_t digit = u < arc.to ? (std::uint64_t{key(u, arc)} - bar) >> shift : own.size();
          if (digit < own.size()) ++own[digit];
        }
      }
      for (std::size_t digit = 0; digit < own.size(); ++digit) counts[digit] += own[digit];
    });
    for (std::size_t digit = 0; counts[digit] <= room; ++digit, bar += 1U << shift) room -= counts[digit];
    if (bar != 0 && room <= graph.capacity() / 32) break;
  }
  graph.retain([&](Vertex u, const WeightedArc& arc) { return key(u, arc) < bar; }, context);
}

}  // namespace matchstream::engine
