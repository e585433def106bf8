// How many pairs there can be, and about how many of them each vertex will have. Memory follows these, and not the
// capacities, which may be far larger.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "run.hpp"

namespace matchstream::goals {

class Shares {
 public:
  static constexpr std::uint64_t kBytesPerVertex = sizeof(std::uint32_t);

  explicit Shares(MatchRun& run) : run_(run), degrees_(run.memory(), run.graph().vertices, UINT32_MAX) {
    if (run.has_degrees()) {
      run.read_degrees([&](Vertex first, std::span<const std::uint32_t> degrees, unsigned) {
        std::ranges::copy(degrees, &degrees_[first]);
      });
    }
    for (Vertex v = 0; v < degrees_.size(); ++v) places_[side(v)] += places(v);
    pairs_ = std::min(run.graph().bipartite ? std::min(places_[0], places_[1]) : places_[1] / 2, run.graph().edges);
  }

  [[nodiscard]] std::uint64_t most_pairs() const { return pairs_; }
  /// Or more, if the stream does not store it.
  [[nodiscard]] std::uint32_t degree(Vertex v) const { return degrees_[v]; }
  /// They add up to at most twice the most pairs.
  [[nodiscard]] double of(Vertex v) const {
    const auto ends = static_cast<double>(pairs_ * (run_.graph().bipartite ? 1 : 2));
    return places(v) * ends / static_cast<double>(std::max<std::uint64_t>(places_[side(v)], 1));
  }

 private:
  [[nodiscard]] std::size_t side(Vertex v) const { return v < run_.graph().left_vertices ? 0 : 1; }
  [[nodiscard]] std::uint32_t places(Vertex v) const { return std::min(run_.capacities[v], degrees_[v]); }

  MatchRun& run_;
  Array<std::uint32_t> degrees_;
  std::array<std::uint64_t, 2> places_{};
  std::uint64_t pairs_ = 0;
};

}  // namespace matchstream::goals
