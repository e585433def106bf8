// An excess of weight over price, or a slack, in 32 bits that keep their order.
#pragma once

#include <bit>
#include <cstdint>

#include "solve/weighted/units.hpp"

namespace matchstream::certified_weighted {

inline constexpr int kMantissaBits = 25;

/// Like a float, rounded up. `amount` is not negative.
inline std::uint32_t rank_of(Units amount) {
  const auto size = static_cast<std::uint64_t>(amount);
  const int shift = 63 - kMantissaBits - std::countl_zero(size | std::uint64_t{1} << kMantissaBits);
  return (static_cast<std::uint32_t>(shift) << kMantissaBits) + ((size + (std::uint64_t{1} << shift) - 1) >> shift);
}

/// At least the amount that was given this rank.
inline Units amount_at_most(std::uint32_t rank) {
  const std::uint32_t shift = rank >> kMantissaBits == 0 ? 0 : (rank >> kMantissaBits) - 1;
  return Units{rank - (shift << kMantissaBits)} << shift;
}

}  // namespace matchstream::certified_weighted
