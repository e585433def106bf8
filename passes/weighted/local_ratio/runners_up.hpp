// What local-ratio keeps beside its stack: the edges that came close to it, a few for each vertex, and their auction.
#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <span>

#include "common/weighted/candidates.hpp"
#include "common/weighted/incumbent.hpp"

namespace matchstream::local_ratio {

using Units = std::int64_t;

class RunnersUp {
 public:
  /// An edge comes close if it outweighs this fraction of its ends' potentials.
  static constexpr double kCloseFraction = 0.65;
  /// With the part of the auction that the freed stack cannot pay for.
  static std::uint64_t bytes_for(const GraphInfo& graph, unsigned per_vertex);

  RunnersUp(MatchRun& run, unsigned per_vertex);

  /// In the order of the stream: edge `i` of the block came close, at these potentials of its ends.
  void note(const EdgeBlock& block, std::size_t i, Units weight, Units at_u, Units at_v) {
    Notes& notes = notes_[std::min<std::size_t>(block.worker, kShared)];
    notes.items[notes.count++] = {static_cast<std::uint32_t>(i), rank(weight, at_v), rank(weight, at_u)};
  }
  /// The notes of a block are filed by the first of these two, or if it can wait, by the second, which may come
  /// beside the next block's notes.
  void end_block(const EdgeBlock& block);
  void file_later(const EdgeBlock& block);

  /// After a whole pass, from the final potentials.
  void set_floors(std::span<const Units> potentials);
  /// Offers `best` a matching and a proof, unless the run is stopped.
  void improve(Incumbent& best);

 private:
  using Price = Candidates::Price;
  static constexpr std::size_t kShared = 2;  // So many workers have notes of their own.

  struct Note {
    std::uint32_t edge;
    std::uint32_t rank_at_u;
    std::uint32_t rank_at_v;
  };
  struct alignas(64) Notes {
    Array<Note> items;
    std::size_t count = 0;
  };

  /// Half of a potential is about a fair price.
  [[nodiscard]] std::uint32_t rank(Units weight, Units potential) const {
    return Candidates::rank_of(static_cast<Price>(((weight - potential / 2) >> to_coarse_) + 1));
  }
  void file(const EdgeBlock& block, Notes& notes);

  MatchRun& run_;
  Gains gains_ = Gains::of_weights(run_.graph());
  int to_coarse_ =
      FixedPoint(gains_, FixedPoint::kCoarseBits).unit() - FixedPoint(gains_, FixedPoint::kFineBits).unit();
  Candidates candidates_;
  std::mutex filing_;
  std::array<Notes, kShared + 1> notes_;
  Array<Price> floors_;
};

}  // namespace matchstream::local_ratio
