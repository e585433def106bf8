// A vertex's own random order of its neighbours. A lot is a permutation of the ids, so it also names its neighbour.
#pragma once

#include <cstdint>

#include "matchstream/graph.hpp"

namespace matchstream {

class Lots {
 public:
  Lots(Vertex v, std::uint32_t seed) {
    const std::uint32_t bits = (v + seed) * 0x9E3779B1U;
    factor_ = (bits ^ bits >> 15) * 0x85EBCA6BU | 1;
  }

  /// Never 0, which is left for "none".
  [[nodiscard]] std::uint32_t of(Vertex neighbour) const { return (neighbour + 1) * factor_; }
  [[nodiscard]] Vertex neighbour(std::uint32_t lot) const {
    std::uint32_t inverse = 3 * factor_ ^ 2;  // Right in 5 bits, and each step of Newton's method doubles that.
    for (int step = 0; step < 3; ++step) inverse *= 2 - factor_ * inverse;
    return lot * inverse - 1;
  }

 private:
  std::uint32_t factor_;
};

}  // namespace matchstream
