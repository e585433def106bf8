// A seeded permutation of [0, size) that takes no memory: a Feistel network, repeated until it lands in range.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/random.hpp"

namespace matchstream {

class Permutation {
 public:
  Permutation(std::uint64_t size, std::uint64_t seed) : size_(size), seed_(mix(seed)) {
    const std::uint64_t bits = std::bit_width(std::max<std::uint64_t>(size, 4) - 1);
    low_ = (std::uint64_t{1} << (bits / 2)) - 1;
    high_ = ((std::uint64_t{1} << bits) - 1) ^ low_;
  }

  std::uint64_t operator()(std::uint64_t x) const {
    do {
      x = round(round(round(round(x, 0), 1), 2), 3);
    } while (x >= size_);
    return x;
  }

 private:
  /// Scrambles one half of the bits by the other, and so is its own inverse.
  [[nodiscard]] std::uint64_t round(std::uint64_t x, std::uint64_t number) const {
    const bool even = number % 2 == 0;
    return x ^ (mix((x & (even ? low_ : high_)) + seed_ + number * kGoldenRatio) & (even ? high_ : low_));
  }

  std::uint64_t size_;
  std::uint64_t seed_;
  std::uint64_t low_;
  std::uint64_t high_;
};

}  // namespace matchstream
