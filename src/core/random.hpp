// Seeded randomness that is the same on every platform, which <random>'s distributions are not.
#pragma once

#include <cstdint>

#include "core/wide_integer.hpp"

namespace matchstream {

/// SplitMix64's finaliser: a bijection in which every bit affects every other.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31);
}

inline constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;

/// A random number that depends only on its arguments, so on no thread or visiting order.
constexpr std::uint64_t hash(std::uint64_t seed, std::uint64_t key) {
  return mix(mix(seed) + (key + 1) * kGoldenRatio);
}

/// Maps random bits to [0, bound).
constexpr std::uint64_t scale(std::uint64_t bits, std::uint64_t bound) {
  return static_cast<std::uint64_t>((static_cast<UInt128>(bits) * bound) >> 64);
}

/// Maps random bits to [0, 1).
constexpr double to_unit(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

class Random {
 public:
  explicit constexpr Random(std::uint64_t seed) : state_(mix(seed)) {}
  constexpr std::uint64_t next() { return mix(state_ += kGoldenRatio); }
  constexpr std::uint64_t below(std::uint64_t bound) { return scale(next(), bound); }
  constexpr double unit() { return to_unit(next()); }

 private:
  std::uint64_t state_;
};

}  // namespace matchstream
