// Gains in as many bits as an approximate method has room for: fewer than they have, or more, for fractional prices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "solve/gains.hpp"

namespace matchstream {

class FixedPoint {
 public:
  /// For prices in 32 bits, and for those that are multiplied by fractions.
  static constexpr int kCoarseBits = 30;
  static constexpr int kFineBits = 59;

  /// No edge gets more than 2^`bits` units. The gains are narrow.
  FixedPoint(const Gains& given, int bits)
      : gains(given),
        up_(std::clamp(bits - bits_in(given.most()), 0, given.step() - kLeastExponent)),
        down_(std::max(bits_in(given.most()) - bits, 0)) {}

  /// A unit is 2^`unit()` steps of the gains.
  [[nodiscard]] int unit() const { return down_ - up_; }
  /// The gain, rounded up. It is positive if and only if the gain is.
  [[nodiscard]] std::int64_t units(double weight) const { return -(-gains.of<std::int64_t>(weight) << up_ >> down_); }
  [[nodiscard]] bool is_exact() const { return gains.are_exact() && down_ == 0; }
  /// The inverse of `units`, if it `is_exact`.
  [[nodiscard]] double weight(std::int64_t units) const { return gains.weight(units >> up_); }

  /// A fine price times a factor, rounded up past any error of doubles. It stops at a price that covers every edge.
  [[nodiscard]] static std::int64_t times(std::int64_t price, double factor) {
    return static_cast<std::int64_t>(std::ceil(std::min(static_cast<double>(price) * factor * (1 + 0x1p-49), 0x1p59)));
  }

  Gains gains;

 private:
  static constexpr int kLeastExponent = -1100;  // That a certificate allows.

  int up_;
  int down_;
};

}  // namespace matchstream
