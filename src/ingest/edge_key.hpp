// An edge as one word, whose numeric order is the order asked for and in which repeats are equal.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/edge.hpp"
#include "core/random.hpp"

namespace matchstream {

/// The inverse of `mix`.
constexpr std::uint64_t unmix(std::uint64_t x) {
  x = (x ^ (x >> 31) ^ (x >> 62)) * 0x319642B2D24D8EC3ULL;
  x = (x ^ (x >> 27) ^ (x >> 54)) * 0x96DE1B173F119089ULL;
  return x ^ (x >> 30) ^ (x >> 60);
}
static_assert(unmix(mix(kGoldenRatio)) == kGoldenRatio);

/// For a random order, the key is a seeded bijection of the pair. So one sort both shuffles and merges repeats.
class EdgeKeys {
 public:
  EdgeKeys(std::uint64_t vertices, Order order, std::uint64_t seed)
      : vertices_(vertices),
        bits_(std::bit_width(std::max<std::uint64_t>(vertices, 1) - 1)),
        shuffled_(order == Order::random),
        // Salted, so that an algorithm that hashes edges under the same seed sees no pattern.
        inner_(hash(seed, 0x73687566666C6531)),
        outer_(hash(seed, 0x73687566666C6532)) {}

  [[nodiscard]] std::uint64_t max() const { return shuffled_ ? UINT64_MAX : vertices_ << bits_; }

  [[nodiscard]] std::uint64_t key(Vertex a, Vertex b) const {
    const std::uint64_t pair = std::min(std::uint64_t{a} << bits_ | b, std::uint64_t{b} << bits_ | a);
    return shuffled_ ? mix(mix(pair ^ inner_) + outer_) : pair;
  }

  [[nodiscard]] Edge edge(std::uint64_t key) const {
    const std::uint64_t pair = shuffled_ ? unmix(unmix(key) - outer_) ^ inner_ : key;
    return {static_cast<Vertex>(pair >> bits_), static_cast<Vertex>(pair & ((std::uint64_t{1} << bits_) - 1))};
  }

 private:
  std::uint64_t vertices_;
  std::uint64_t bits_;
  bool shuffled_;
  std::uint64_t inner_;
  std::uint64_t outer_;
};

}  // namespace matchstream
