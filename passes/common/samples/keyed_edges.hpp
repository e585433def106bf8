// Edges whose ends are 64-bit keys: vertex ids in a stream file, and hashed labels on a pipe, which has no ids.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "run.hpp"

namespace matchstream {

using Key = std::uint64_t;
/// No vertex has this key.
inline constexpr Key kNoKey = UINT64_MAX;

/// What every block of a piped run really is. `u` and `v` hold the keys' low halves, in no particular order.
struct PipedBlock : EdgeBlock {
  std::span<const Vertex> u_high;
  std::span<const Vertex> v_high;
};

/// A view of a block's edges. Side 0 is `u`, and side 1 is `v`.
class KeyedEdges {
 public:
  KeyedEdges(const EstimateRun& run, const EdgeBlock& block) : low_{block.u, block.v} {
    if (run.piped) {
      const auto& piped = static_cast<const PipedBlock&>(block);
      high_ = {piped.u_high, piped.v_high};
    }
  }

  [[nodiscard]] std::size_t size() const { return low_[0].size(); }
  [[nodiscard]] std::span<const Vertex> low_halves(unsigned side) const { return low_[side]; }
  [[nodiscard]] bool has_high_halves() const { return !high_[0].empty(); }
  [[nodiscard]] Key key(std::size_t i, unsigned side) const {
    return low_[side][i] | (has_high_halves() ? Key{high_[side][i]} << 32 : 0);
  }

 private:
  std::array<std::span<const Vertex>, 2> low_;
  std::array<std::span<const Vertex>, 2> high_;
};

}  // namespace matchstream
